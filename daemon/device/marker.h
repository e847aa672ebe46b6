/*
 * On I2C the display sends nothing unless it is read. A reply waits in a 16-byte buffer, and a read
 * that comes too early gets 00 or a key. So a query goes between two markers: FE 37 FE 36, whose
 * replies are known once the display has been identified.
 *
 *   RECOVERING              only after a timeout: waits for late replies, and discards 16 bytes
 *   SYNCING     a marker    what comes before its reply is keys; measures how late replies are
 *   ASKING      the query   its reply is read after that delay
 *   FLUSHING    a marker    what comes before its reply is left over from the query, and dropped
 */
#pragma once

#include "daemon/device/query.h"
#include "daemon/device/trace.h"

struct marker {
	uint8_t reply[2];   /* the display's type and version; 0 until they are known */
	bool half_read;     /* the first of those has come */
	size_t read_size;   /* to read once the outbox has been written, and `read_at` has come */
	usec_t read_at;     /* USEC_NEVER until the write has ended */
	usec_t written_at;  /* when this stage's write ended; 0 until then */
	usec_t reply_delay; /* from a write to its reply */
	usec_t dirty_until; /* if not 0, a late reply may reach the buffer until this time */
};

void marker_begin(struct marker *marker, struct query *query);
/* The query has its reply, or has timed out. */
void marker_flush(struct marker *marker, struct query *query);
/* Any stage has reached its deadline. */
void marker_time_out(struct marker *marker, const struct query *query, usec_t now);

/* A transfer has ended. The first is called before its bytes are sorted, the second after. */
void marker_note_transfer(struct marker *marker, const struct query *query, usec_t now);
void marker_plan_read(struct marker *marker, const struct query *query);
/* Returns false for a byte that has nothing to do with a marker. */
bool marker_take(struct marker *marker, struct query *query, uint8_t byte, enum byte_kind *kind,
		 usec_t now);

/* When `read_size` bytes should be read. */
usec_t marker_read_due(const struct marker *marker, const struct query *query);

/*
 * Sorts what a display sends into keys, flow control and replies, and leads the outstanding query
 * through its stages. It does no I/O: the channel feeds it, and watches `query.stage`.
 */
#pragma once

#include "daemon/device/fence.h"
#include "daemon/device/marker.h"

struct exchange {
	bool polled; /* the link is I2C, which uses `marker`; the others use `fence` */
	struct query query;
	struct fence fence;
	struct marker marker;
	usec_t last_input;
};

/* Starts a job that expects a reply. The outbox is empty. */
void exchange_begin(struct exchange *exchange, struct job *job, usec_t now);
/* The outbox has been written, so the stage's deadline can be set. */
void exchange_sent(struct exchange *exchange, usec_t now);
/* Acts on the deadline, if it has passed. */
void exchange_advance(struct exchange *exchange, usec_t now);
enum byte_kind exchange_feed(struct exchange *exchange, uint8_t byte, usec_t now);

/* How many more bytes of a 1-Wire packet are likely to be on their way; 0 outside a packet. */
size_t exchange_packet_remainder(const struct exchange *exchange);

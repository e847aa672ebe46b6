/*
 * The one command whose reply the channel is waiting for: its stage, its deadline and what has come
 * so far. Steps before and after it keep the reply apart from key codes; see fence.h and marker.h.
 */
#pragma once

#include "daemon/device/job.h"
#include "daemon/link/link.h"
#include "lib/protocol/pacer.h"
#include "lib/protocol/reply.h"

enum { MAX_ANSWER_SIZE = 512 };

enum stage {
	STAGE_IDLE,
	STAGE_FENCING,
	STAGE_SETTLING,
	STAGE_RECOVERING,
	STAGE_SYNCING,
	STAGE_ASKING,
	STAGE_DRAINING,
	STAGE_FLUSHING,
	STAGE_ENDED, /* the channel has yet to give the job its answer */
};

struct query {
	usec_t timeout; /* the link's, for a reply */
	const struct pacer *pacer;
	struct message *outbox; /* what a stage puts here is written next */

	struct job *job; /* NULL while idle */
	enum stage stage;
	usec_t deadline;
	bool deadline_extended; /* once, so that the loop could read input that was waiting */
	bool timed_out;
	struct reply_parser parser;
	uint8_t bytes[MAX_ANSWER_SIZE];
	size_t size;
};

static inline bool query_expects(const struct query *query, enum expectation expectation)
{
	return query->stage == STAGE_ASKING && query->job->expects == expectation;
}

/* Returns the outbox. The stage has no deadline until that has been written. */
struct message *query_enter(struct query *query, enum stage stage);
/* Enters STAGE_ASKING, with the job's own command. */
void query_ask(struct query *query);

/* Sets the deadline to `wait` after the bytes on the wire have left. */
void query_wait(struct query *query, usec_t wait, usec_t now);
/* Long enough for a byte that is on its way, through a USB adapter or a network. */
usec_t query_settling_time(const struct query *query);
bool query_is_overdue(struct query *query, usec_t now);

/* Adds to the answer, as far as there is room. */
void query_store(struct query *query, const uint8_t *bytes, size_t size);

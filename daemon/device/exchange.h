/*
 * All that a display sends, and the one query that may be outstanding.
 *
 * A bare reply looks like a key, so a query for one is fenced:
 *
 *   FENCING   FE 4F FE 26   keys are held back from here on; a 00 shows that none is in flight
 *   SETTLING                only if keys came meanwhile, and so more polls may be answered yet
 *   ASKING    the query     what comes now is the reply
 *   DRAINING  FE 26         collects the keys that were held back
 *             FE 26 FE 41   and one that came during that round trip
 *             FE 26         or between those two, if polls are answered once keys are sent again
 *
 * If one of those last polls says that more keys wait, another fence follows to collect them.
 */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/device/job.h"
#include "lib/protocol/reply.h"

enum { MAX_ANSWER_SIZE = 512 };

enum stage {
	STAGE_IDLE,
	STAGE_FENCING,
	STAGE_SETTLING,
	STAGE_ASKING,
	STAGE_FLUSHING, /* on I2C, of the stump of a packet that did not fit the display's buffer */
	STAGE_DRAINING,
};

struct exchange {
	struct reply_parser parser;
	usec_t last_heard;

	enum stage stage;
	struct job *job;
	struct timer deadline;
	bool graced; /* the loop has looked for input once since the deadline */
	uint8_t polls, zeros;
	usec_t began, round_trip; /* from then to the fence's first 00 */
	uint8_t bytes[MAX_ANSWER_SIZE];
	size_t size;
	bool timed_out;

	bool answers_polls;     /* it has, since the link was opened */
	uint8_t polls_open;     /* of the last two of a query, those that no 00 has answered */
	usec_t poll_open_until; /* they may be answered until then */
	size_t owed;            /* bytes of a late reply, which must not pass for keys */
};

void exchange_init(struct device *device);
void exchange_finish(struct device *device);

/* Runs a job that expects a reply, by way of the queue's outbox, up to queue_answered(). */
void exchange_begin(struct device *device, struct job *job, usec_t now);

/* The outbox has been written. */
void exchange_sent(struct device *device);

void exchange_receive(struct device *device, const uint8_t *bytes, size_t size, usec_t now);

/* Drops the query under way without a word. */
void exchange_reset(struct device *device);

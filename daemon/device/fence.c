#include "daemon/device/fence.h"

enum { MAX_POLLS = 16 }; /* the display holds ten keys */

/* A key may have been the answer to a poll, and some firmware ignores polls outside a fence. */
static bool expects_every_zero(const struct fence *fence)
{
	return !fence->saw_key && !fence->ignores_polls;
}

/*
 * A 00 that came after the query would be taken for its reply, so each is waited for. One that may
 * never come gets only as long as the first one took.
 */
usec_t fence_settling_time(const struct fence *fence, const struct query *query)
{
	if (expects_every_zero(fence))
		return query->timeout;
	return MIN(fence->round_trip, query->timeout) + query_settling_time(query);
}

static void poll_keys(struct fence *fence, struct query *query, enum stage stage)
{
	fence->polls++;
	message_add0(query_enter(query, stage), CMD_POLL_KEY);
}

void fence_begin(struct fence *fence, struct query *query, usec_t now)
{
	fence->polls = now < fence->open_polls_until ? fence->open_polls : 0;
	fence->zeros = 0;
	fence->began = now;
	if (fence->polls == 0) /* otherwise the first 00 may be the last fence's, and seem quick */
		fence->round_trip = 0;
	message_add0(query->outbox, CMD_AUTO_TRANSMIT_OFF);
	poll_keys(fence, query, STAGE_FENCING);
}

static void end(struct fence *fence, struct query *query, usec_t now)
{
	struct message *outbox = query_enter(query, STAGE_ENDED);

	message_add0(outbox, CMD_POLL_KEY);
	message_add0(outbox, CMD_AUTO_TRANSMIT_ON);
	message_add0(outbox, CMD_POLL_KEY);
	fence->saw_key = false;
	fence->open_polls = 2;
	fence->open_polls_until = now + query->timeout;
}

void fence_lift(struct fence *fence, struct query *query, usec_t now)
{
	fence->polls = 0;
	if (fence->answers_polls)
		poll_keys(fence, query, STAGE_DRAINING);
	else
		end(fence, query, now);
}

/* No manual promises that every model answers polls, so only one that has done so counts as silent.
 */
void fence_time_out(struct fence *fence, struct query *query, usec_t now)
{
	if (query->stage == STAGE_FENCING)
		query->timed_out = fence->answers_polls;
	else if (query->stage == STAGE_SETTLING)
		fence->ignores_polls |= expects_every_zero(fence);
	if (query->stage == STAGE_DRAINING || query->timed_out)
		end(fence, query, now);
	else
		query_ask(query);
}

void fence_take_key(struct fence *fence, struct query *query, uint8_t code, usec_t now)
{
	const bool may_poll = fence->polls < MAX_POLLS;

	fence->saw_key = true;
	if (query->stage == STAGE_FENCING && may_poll)
		poll_keys(fence, query, STAGE_FENCING);
	else if (query->stage == STAGE_SETTLING && query->outbox->size == 0)
		query->deadline = MIN(query->deadline, now + fence_settling_time(fence, query));
	else if (query->stage == STAGE_DRAINING && (code & MORE_KEYS) && may_poll)
		poll_keys(fence, query, STAGE_DRAINING);
	else if (query->stage == STAGE_DRAINING)
		end(fence, query, now);
}

void fence_take_no_key(struct fence *fence, struct query *query, usec_t now)
{
	const bool is_first = query->stage == STAGE_FENCING;

	fence->late_bytes = 0;
	if (fence->open_polls == 1)
		fence->open_polls_until = 0;
	if (fence->open_polls > 0)
		fence->open_polls--;
	if (query->stage == STAGE_DRAINING && query->outbox->size == 0)
		end(fence, query, now);
	if (!is_first && query->stage != STAGE_SETTLING)
		return;
	if (is_first)
		fence->round_trip = MAX(fence->round_trip, now - fence->began);
	fence->answers_polls = query->job->fence_answered = true;
	fence->zeros++;
	query->stage = STAGE_SETTLING;
	if (query->outbox->size > 0) /* a poll has yet to be written */
		return;
	if (fence->zeros >= fence->polls)
		query_ask(query);
	else if (is_first)
		query_wait(query, fence_settling_time(fence, query), now);
}

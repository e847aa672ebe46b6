#include "daemon/device/query.h"

#include <string.h>

#define GRACE MSEC(3)

struct message *query_enter(struct query *query, enum stage stage)
{
	query->stage = stage;
	query->deadline = USEC_NEVER;
	query->deadline_extended = false;
	return query->outbox;
}

void query_ask(struct query *query)
{
	*query_enter(query, STAGE_ASKING) = query->job->message;
	reply_abandon(&query->parser);
	if (query->job->expects == EXPECT_BARE)
		reply_expect(&query->parser, query->job->reply_size);
}

void query_wait(struct query *query, usec_t wait, usec_t now)
{
	query->deadline = MAX(query->pacer->done_at, now) + wait;
	query->deadline_extended = false;
}

usec_t query_settling_time(const struct query *query)
{
	return query->timeout / 10 + 4 * query->pacer->byte_time;
}

/* The daemon itself may be late, and timers run before input is read. Hence the grace. */
bool query_is_overdue(struct query *query, usec_t now)
{
	if (now < query->deadline || query->deadline_extended)
		return now >= query->deadline;
	query->deadline = now + GRACE;
	query->deadline_extended = true;
	return false;
}

void query_store(struct query *query, const uint8_t *bytes, size_t size)
{
	const size_t stored = MIN(size, sizeof(query->bytes) - query->size);

	memcpy(&query->bytes[query->size], bytes, stored);
	query->size += stored;
}

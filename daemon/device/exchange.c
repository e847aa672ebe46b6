#include "daemon/device/exchange.h"

#define PACKET_GAP MSEC(100) /* an unsolicited packet that pauses this long is noise */

enum { USUAL_PACKET_SIZE = 15 }; /* with a scratchpad */

void exchange_begin(struct exchange *exchange, struct job *job, usec_t now)
{
	struct query *query = &exchange->query;

	query->job = job;
	query->size = 0;
	query->timed_out = false;
	if (job->fenced)
		fence_begin(&exchange->fence, query, now);
	else if (exchange->polled)
		marker_begin(&exchange->marker, query);
	else
		query_ask(query);
}

void exchange_sent(struct exchange *exchange, usec_t now)
{
	struct query *query = &exchange->query;
	const usec_t wait = query->timeout + exchange->marker.reply_delay +
			    query->job->reply_size * query->pacer->byte_time;

	if (query->stage == STAGE_SETTLING)
		query_wait(query, fence_settling_time(&exchange->fence, query), now);
	else if (query_expects(query, EXPECT_ANYTHING)) /* identification soon tries again */
		query_wait(query, wait * 5 / 8, now);
	else if (query->stage != STAGE_RECOVERING) /* whose one read cannot time out */
		query_wait(query, wait, now);
}

/* The reply is complete, or will not come. Only a link that is polled has a marker to send. */
static void conclude(struct exchange *exchange, usec_t now)
{
	if (exchange->query.job->fenced)
		fence_lift(&exchange->fence, &exchange->query, now);
	else if (exchange->polled)
		marker_flush(&exchange->marker, &exchange->query);
	else
		query_enter(&exchange->query, STAGE_ENDED);
}

void exchange_advance(struct exchange *exchange, usec_t now)
{
	struct query *query = &exchange->query;

	if (!query_is_overdue(query, now))
		return;
	if (exchange->polled)
		marker_time_out(&exchange->marker, query, now);
	if (query->job->fenced && query->stage != STAGE_ASKING) {
		fence_time_out(&exchange->fence, query, now);
		return;
	}
	query->timed_out = query->stage != STAGE_FLUSHING && query->job->expects != EXPECT_ANYTHING;
	if (query->job->fenced)
		exchange->fence.late_bytes = reply_missing(&query->parser);
	reply_abandon(&query->parser);
	conclude(exchange, now);
}

/* For EXPECT_ANYTHING, which ends when the line has been quiet. */
static void take_anything(struct exchange *exchange, uint8_t byte, usec_t now)
{
	struct query *query = &exchange->query;

	/* An earlier program may have left flow control on. Its bytes are no type and no key. */
	if (!exchange->polled && (byte == ALMOST_FULL || byte == ALMOST_EMPTY))
		return;
	query_store(query, &byte, 1);
	if (query->size == query->job->reply_size)
		conclude(exchange, now);
	else if (query->size < MAX_ANSWER_SIZE)
		query_wait(query, query_settling_time(query), now);
}

static void take_bare_reply(struct exchange *exchange, usec_t now)
{
	struct query *query = &exchange->query;

	if (query->stage == STAGE_RECOVERING) {
		marker_begin(&exchange->marker, query);
		return;
	}
	query_store(query, query->parser.data, query->parser.size);
	conclude(exchange, now);
}

static void take_packet(struct exchange *exchange, usec_t now)
{
	struct query *query = &exchange->query;
	const struct reply_parser *packet = &query->parser;

	if (!query_expects(query, EXPECT_PACKETS) || packet->type != PACKET_ONEWIRE)
		return;
	query_store(query, packet->data, packet->size);
	if (query->job->packet)
		query->job->packet(query->job, packet->data, packet->size);
	if (!packet->more || exchange->polled) /* on I2C only the first is sure to fit the buffer */
		conclude(exchange, now);
	else if (query->size < MAX_ANSWER_SIZE) /* a display that never ends must time out */
		query_wait(query, query->timeout, now);
}

static enum byte_kind take_key(struct exchange *exchange, uint8_t byte, usec_t now)
{
	struct fence *fence = &exchange->fence;
	const struct job *job = exchange->query.job;
	const bool answers_poll =
		exchange->polled || (job && job->fenced) || now < fence->open_polls_until;

	if (fence->late_bytes > 0) {
		fence->late_bytes--;
		return BYTE_REPLY;
	}
	fence_take_key(fence, &exchange->query, byte, now);
	return answers_poll || !(byte & MORE_KEYS) ? BYTE_KEY : BYTE_NOISE;
}

enum byte_kind exchange_feed(struct exchange *exchange, uint8_t byte, usec_t now)
{
	struct query *query = &exchange->query;
	const bool reading = query->stage == STAGE_ASKING || query->stage == STAGE_RECOVERING;
	enum byte_kind kind;

	if (!reading && now - exchange->last_input > PACKET_GAP)
		reply_abandon(&query->parser);
	exchange->last_input = now;
	if (exchange->polled && marker_take(&exchange->marker, query, byte, &kind, now))
		return kind;
	if (query_expects(query, EXPECT_ANYTHING)) {
		take_anything(exchange, byte, now);
		return BYTE_REPLY;
	}
	switch (reply_feed(&query->parser, byte)) {
	case REPLY_NOTHING_YET:
		break;
	case REPLY_KEY:
		return take_key(exchange, byte, now);
	case REPLY_NO_KEY:
		fence_take_no_key(&exchange->fence, query, now);
		return BYTE_NO_KEY;
	case REPLY_FULL:
		return BYTE_ALMOST_FULL;
	case REPLY_EMPTY:
		return BYTE_ALMOST_EMPTY;
	case REPLY_BARE:
		take_bare_reply(exchange, now);
		return BYTE_REPLY;
	case REPLY_PACKET:
		take_packet(exchange, now);
		return BYTE_PACKET;
	}
	return query->parser.state == IN_BARE ? BYTE_REPLY : BYTE_PACKET;
}

size_t exchange_packet_remainder(const struct exchange *exchange)
{
	const struct reply_parser *parser = &exchange->query.parser;

	if (!query_expects(&exchange->query, EXPECT_PACKETS) || parser->state == AT_REST)
		return 0;
	return parser->state == IN_PAYLOAD ? reply_missing(parser) : USUAL_PACKET_SIZE;
}

#include "daemon/device/marker.h"

#define DELAY_MARGIN MSEC(8) /* added to the age of the last read that came too early */

static const enum command_id marker_commands[] = { CMD_READ_MODULE_TYPE, CMD_READ_VERSION };

static void read_after_write(struct marker *marker, size_t size)
{
	marker->read_size = size;
	marker->read_at = marker->reply_delay > 0 ? USEC_NEVER : 0;
	marker->written_at = 0;
}

static void ask(struct marker *marker, struct query *query)
{
	query_ask(query);
	read_after_write(marker, MAX(query->job->reply_size, 1));
}

static void send_marker(struct marker *marker, struct query *query, enum stage stage)
{
	struct message *outbox = query_enter(query, stage);

	for (size_t i = 0; i < ARRAY_SIZE(marker_commands); i++)
		message_add0(outbox, marker_commands[i]);
	marker->half_read = false;
	read_after_write(marker, sizeof(marker->reply));
}

static bool is_usable(const struct marker *marker, const struct query *query)
{
	return marker->reply[0] != 0 && !query->job->polls_key;
}

static bool awaits_marker(const struct query *query)
{
	return query->stage == STAGE_SYNCING || query->stage == STAGE_FLUSHING;
}

void marker_begin(struct marker *marker, struct query *query)
{
	if (marker->dirty_until > 0) {
		query_enter(query, STAGE_RECOVERING);
		reply_expect(&query->parser, I2C_REPLY_BUFFER_SIZE);
		marker->read_size = I2C_REPLY_BUFFER_SIZE;
		marker->read_at = marker->dirty_until;
		marker->dirty_until = 0;
	} else if (is_usable(marker, query)) {
		marker->reply_delay = 0;
		send_marker(marker, query, STAGE_SYNCING);
	} else {
		ask(marker, query);
	}
}

void marker_flush(struct marker *marker, struct query *query)
{
	if (query->stage == STAGE_ASKING && is_usable(marker, query) && !query->timed_out)
		send_marker(marker, query, STAGE_FLUSHING);
	else
		query_enter(query, STAGE_ENDED);
}

void marker_time_out(struct marker *marker, const struct query *query, usec_t now)
{
	marker->read_size = 0;
	marker->reply_delay = 0;
	marker->dirty_until = now + query->timeout;
}

/* The marker's reply already answers a query for the type or the version. */
static void on_synced(struct marker *marker, struct query *query)
{
	for (size_t i = 0; i < ARRAY_SIZE(marker_commands); i++) {
		if (query->job->message.bytes[1] ==
		    (uint8_t)commands[marker_commands[i]].opcode[0]) {
			query_store(query, &marker->reply[i], 1);
			query_enter(query, STAGE_ENDED);
			return;
		}
	}
	ask(marker, query);
}

/* Keys may come before the marker's bytes, and between them. */
static enum byte_kind take_syncing(struct marker *marker, struct query *query, uint8_t byte)
{
	if (byte != marker->reply[marker->half_read])
		return BYTE_KEY;
	if (marker->half_read)
		on_synced(marker, query);
	else
		marker->half_read = true;
	return BYTE_REPLY;
}

/* The rest of a 1-Wire search can hold any bytes, so here the marker's must be adjacent. */
static enum byte_kind take_flushing(struct marker *marker, struct query *query, uint8_t byte)
{
	if (marker->half_read && byte == marker->reply[1])
		query_enter(query, STAGE_ENDED);
	else
		marker->half_read = byte == marker->reply[0];
	return marker->half_read ? BYTE_REPLY : BYTE_NOISE;
}

bool marker_take(struct marker *marker, struct query *query, uint8_t byte, enum byte_kind *kind,
		 usec_t now)
{
	const bool identifying = marker->reply[0] == 0 && query_expects(query, EXPECT_BARE) &&
				 !query->job->polls_key;

	if (byte == 0 && (awaits_marker(query) || identifying)) { /* no type or version is 00 */
		if (query->stage != STAGE_FLUSHING) /* which may wait for the end of a search */
			marker->reply_delay = now - marker->written_at + DELAY_MARGIN;
		*kind = BYTE_NO_KEY;
	} else if (query->stage == STAGE_SYNCING) {
		*kind = take_syncing(marker, query, byte);
	} else if (query->stage == STAGE_FLUSHING) {
		*kind = take_flushing(marker, query, byte);
	} else {
		return false;
	}
	return true;
}

void marker_note_transfer(struct marker *marker, const struct query *query, usec_t now)
{
	if (marker->written_at > 0 || query->outbox->size > 0)
		return;
	marker->written_at = now;
	if (marker->read_at == USEC_NEVER)
		marker->read_at = now + marker->reply_delay;
}

/* Reading on past the deadline would keep the link busy, and so put the timeout off. */
void marker_plan_read(struct marker *marker, const struct query *query)
{
	if (!query->job || marker->read_size > 0 || query->deadline_extended)
		return;
	if (awaits_marker(query))
		marker->read_size = sizeof(marker->reply) - marker->half_read;
	else
		marker->read_size = CLAMP(reply_missing(&query->parser), 1, MAX_TRANSFER);
}

usec_t marker_read_due(const struct marker *marker, const struct query *query)
{
	return marker->read_size > 0 && query->outbox->size == 0 ? marker->read_at : USEC_NEVER;
}

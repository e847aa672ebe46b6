#include "lib/protocol/reply.h"

#include <assert.h>

enum { PREAMBLE_FIRST = 0x23, PREAMBLE_SECOND = 0x2A };
enum { MORE_PACKETS = 0x80 };

void reply_expect(struct reply_parser *parser, size_t size)
{
	assert(size > 0 && size <= sizeof(parser->data));
	parser->state = IN_BARE;
	parser->size = 0;
	parser->wanted = size;
}

void reply_abandon(struct reply_parser *parser)
{
	parser->state = AT_REST;
}

static enum reply_kind feed_at_rest(struct reply_parser *parser, uint8_t byte)
{
	parser->state = byte == PREAMBLE_FIRST ? AT_PREAMBLE : AT_REST;
	switch (byte) {
	case PREAMBLE_FIRST:
		return REPLY_NOTHING_YET;
	case ALMOST_FULL:
		return REPLY_FULL;
	case ALMOST_EMPTY:
		return REPLY_EMPTY;
	case 0:
		return REPLY_NO_KEY;
	default:
		return REPLY_KEY;
	}
}

static enum reply_kind feed_data(struct reply_parser *parser, uint8_t byte, enum reply_kind whole)
{
	parser->data[parser->size++] = byte;
	if (parser->size < parser->wanted)
		return REPLY_NOTHING_YET;
	parser->state = AT_REST;
	return whole;
}

enum reply_kind reply_feed(struct reply_parser *parser, uint8_t byte)
{
	switch (parser->state) {
	case AT_REST:
		return feed_at_rest(parser, byte);
	case AT_PREAMBLE:
		if (byte != PREAMBLE_SECOND)
			return feed_at_rest(parser, byte);
		parser->state = AT_LENGTH;
		break;
	case AT_LENGTH:
		parser->more = byte & MORE_PACKETS;
		parser->size = 0;
		parser->wanted = byte & (MORE_PACKETS - 1);
		parser->state = AT_TYPE;
		break;
	case AT_TYPE:
		parser->type = byte;
		/* The type of an empty packet must not pass for a key. */
		parser->state = parser->wanted > 0 ? IN_PAYLOAD : AT_REST;
		break;
	case IN_PAYLOAD:
		return feed_data(parser, byte, REPLY_PACKET);
	case IN_BARE:
		return feed_data(parser, byte, REPLY_BARE);
	}
	return REPLY_NOTHING_YET;
}

size_t reply_missing(const struct reply_parser *parser)
{
	switch (parser->state) {
	case AT_REST:
		return 0;
	case AT_PREAMBLE:
	case AT_LENGTH:
	case AT_TYPE:
		return 1;
	case IN_PAYLOAD:
	case IN_BARE:
		break;
	}
	return parser->wanted - parser->size;
}

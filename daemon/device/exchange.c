#include "daemon/device/exchange.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

#define GRACE MSEC(3)        /* after a deadline, for the loop to look for input */
#define PACKET_GAP MSEC(100) /* an unasked packet that pauses so long is noise */

enum { MAX_POLLS = 16 }; /* the display holds ten keys */

static usec_t patience(const struct device *device)
{
	return device->link->ops->patience;
}

/* Long enough for a byte that is on its way, through a USB adapter or a network. */
static usec_t settling_time(const struct device *device)
{
	return patience(device) / 10 + 4 * device->queue.pacer.byte_time;
}

/* The last poll's answer may take as long as the first one's did. */
static usec_t fence_settling_time(const struct device *device)
{
	return MIN(device->exchange.round_trip, patience(device)) + settling_time(device);
}

static bool is_polled(const struct device *device)
{
	return device->link->ops->polled;
}

static void wait_until(struct exchange *exchange, usec_t deadline)
{
	exchange->graced = false;
	timer_set(&exchange->deadline, deadline);
}

/* The deadline runs from when the outbox has been written. */
static struct message *enter(struct device *device, enum stage stage)
{
	device->exchange.stage = stage;
	wait_until(&device->exchange, USEC_NEVER);
	queue_kick(device);
	return &device->queue.outbox;
}

static void poll_keys(struct device *device, enum stage stage)
{
	device->exchange.polls++;
	message_add0(enter(device, stage), CMD_POLL_KEY);
}

static void ask(struct device *device)
{
	struct exchange *exchange = &device->exchange;
	const struct job *job = exchange->job;

	*enter(device, STAGE_ASKING) = job->message;
	reply_abandon(&exchange->parser);
	if (job->expects == EXPECT_BARE)
		reply_expect(&exchange->parser, job->reply_size);
	if (is_polled(device))
		device->queue.read_size = MAX(job->reply_size, 1);
}

static void end(struct device *device)
{
	struct exchange *exchange = &device->exchange;
	struct message *outbox = enter(device, STAGE_IDLE);
	struct answer answer = { .bytes = exchange->bytes, .size = exchange->size };
	struct fault fault;

	if (exchange->job->fenced) {
		message_add0(outbox, CMD_POLL_KEY);
		message_add0(outbox, CMD_AUTO_TRANSMIT_ON);
		message_add0(outbox, CMD_POLL_KEY);
		exchange->polls_open = 2;
		exchange->poll_open_until = clock_now() + patience(device);
	}
	if (exchange->timed_out) {
		fault_set(&fault, FAULT_TIMEOUT, "the display did not answer");
		answer.fault = &fault;
		device->counters.timeouts++;
	}
	exchange->job = NULL;
	queue_answered(device, &answer);
}

static void on_asked(struct device *device)
{
	struct exchange *exchange = &device->exchange;

	exchange->polls = 0;
	if (exchange->job->fenced && exchange->answers_polls)
		poll_keys(device, STAGE_DRAINING);
	else
		end(device);
}

static void keep(struct exchange *exchange, const uint8_t *bytes, size_t size)
{
	const size_t kept = MIN(size, sizeof(exchange->bytes) - exchange->size);

	memcpy(&exchange->bytes[exchange->size], bytes, kept);
	exchange->size += kept;
}

static bool is_asking_for(const struct exchange *exchange, enum expectation expectation)
{
	return exchange->stage == STAGE_ASKING && exchange->job->expects == expectation;
}

static void on_packet(struct device *device, usec_t now)
{
	struct exchange *exchange = &device->exchange;
	struct reply_parser *parser = &exchange->parser;
	const size_t size = PACKET_HEADER_SIZE + parser->size;

	if (!is_asking_for(exchange, EXPECT_PACKETS) || parser->type != PACKET_ONEWIRE)
		return;
	keep(exchange, parser->data, parser->size);
	if (exchange->job->packet)
		exchange->job->packet(exchange->job, parser->data, parser->size);
	if (parser->more && !is_polled(device)) {
		if (exchange->size < MAX_ANSWER_SIZE) /* a display that never ends must time out */
			wait_until(exchange, now + patience(device));
	} else if (parser->more && size < I2C_REPLY_BUFFER_SIZE) {
		exchange->stage = STAGE_FLUSHING;
		reply_expect(parser, I2C_REPLY_BUFFER_SIZE - size);
	} else {
		on_asked(device);
	}
}

static void on_bare(struct device *device)
{
	struct exchange *exchange = &device->exchange;

	if (exchange->stage == STAGE_ASKING)
		keep(exchange, exchange->parser.data, exchange->parser.size);
	on_asked(device);
}

static void on_no_key(struct device *device, usec_t now)
{
	struct exchange *exchange = &device->exchange;
	const bool fencing = exchange->stage == STAGE_FENCING;

	exchange->owed = 0;
	if (exchange->polls_open > 0 && --exchange->polls_open == 0)
		exchange->poll_open_until = 0;
	if (exchange->stage == STAGE_DRAINING && device->queue.outbox.size == 0) {
		end(device);
	} else if (fencing || exchange->stage == STAGE_SETTLING) {
		if (fencing)
			exchange->round_trip = MAX(exchange->round_trip, now - exchange->began);
		exchange->answers_polls = true;
		exchange->stage = STAGE_SETTLING;
		exchange->zeros++;
		if (device->queue.outbox.size > 0)
			return;
		if (exchange->zeros >= exchange->polls)
			ask(device);
		else if (fencing)
			wait_until(exchange, MAX(now, device->queue.pacer.done_at) +
						     fence_settling_time(device));
	}
}

static void on_key(struct device *device, uint8_t byte, usec_t now)
{
	struct exchange *exchange = &device->exchange;
	const bool fenced = exchange->job && exchange->job->fenced;
	const bool polled = fenced || is_polled(device) || now < exchange->poll_open_until;
	const bool may_poll = exchange->polls < MAX_POLLS;

	if (exchange->owed > 0) {
		exchange->owed--;
		return;
	}
	if (polled || !(byte & MORE_KEYS))
		keypad_receive(device, byte, now);
	if (exchange->stage == STAGE_FENCING && may_poll)
		poll_keys(device, STAGE_FENCING);
	else if (exchange->stage == STAGE_DRAINING && (byte & MORE_KEYS) && may_poll)
		poll_keys(device, STAGE_DRAINING);
	else if (exchange->stage == STAGE_DRAINING)
		end(device);
	else if (polled && !fenced && (byte & MORE_KEYS))
		keypad_collect(device);
}

static void on_anything(struct device *device, uint8_t byte, usec_t now)
{
	struct exchange *exchange = &device->exchange;

	/* Flow control may be on from before, and neither of its bytes is a type or a key. */
	if (!is_polled(device) && (byte == ALMOST_FULL || byte == ALMOST_EMPTY))
		return;
	keep(exchange, &byte, 1);
	if (exchange->size == exchange->job->reply_size)
		on_asked(device);
	else if (exchange->size < MAX_ANSWER_SIZE)
		wait_until(exchange, MAX(now, device->queue.pacer.done_at) + settling_time(device));
}

static void feed(struct device *device, uint8_t byte, usec_t now)
{
	struct exchange *exchange = &device->exchange;

	if (is_asking_for(exchange, EXPECT_ANYTHING)) {
		on_anything(device, byte, now);
		return;
	}

	const enum reply_kind kind = reply_feed(&exchange->parser, byte);

	switch (kind) {
	case REPLY_NOTHING_YET:
		break;
	case REPLY_KEY:
		on_key(device, byte, now);
		break;
	case REPLY_NO_KEY:
		on_no_key(device, now);
		break;
	case REPLY_FULL:
	case REPLY_EMPTY:
		if (device->setup.flow_control)
			queue_throttle(device, kind == REPLY_FULL, now);
		break;
	case REPLY_BARE:
		on_bare(device);
		break;
	case REPLY_PACKET:
		on_packet(device, now);
		break;
	}
}

void exchange_receive(struct device *device, const uint8_t *bytes, size_t size, usec_t now)
{
	struct exchange *exchange = &device->exchange;
	const bool asking = exchange->stage == STAGE_ASKING || exchange->stage == STAGE_FLUSHING;

	if (!asking && now - exchange->last_heard > PACKET_GAP)
		reply_abandon(&exchange->parser);
	exchange->last_heard = now;
	for (size_t i = 0; i < size; i++)
		feed(device, bytes[i], now);
	/* Reading on past the deadline would keep the link busy, and so put the deadline off. */
	if (is_polled(device) && asking && exchange->job && !exchange->graced &&
	    device->queue.outbox.size == 0 && device->queue.read_size == 0)
		device->queue.read_size = CLAMP(reply_missing(&exchange->parser), 1, MAX_TRANSFER);
}

static void on_silence(struct device *device)
{
	struct exchange *exchange = &device->exchange;

	switch (exchange->stage) {
	case STAGE_FENCING: /* no manual promises that polls are answered on every model */
		exchange->timed_out = exchange->answers_polls;
		if (exchange->timed_out)
			end(device);
		else
			ask(device);
		break;
	case STAGE_SETTLING:
		ask(device);
		break;
	case STAGE_ASKING:
	case STAGE_FLUSHING:
		exchange->timed_out = exchange->job->expects != EXPECT_ANYTHING;
		if (exchange->job->fenced)
			exchange->owed = reply_missing(&exchange->parser);
		device->queue.read_size = 0;
		reply_abandon(&exchange->parser);
		on_asked(device);
		break;
	case STAGE_DRAINING:
		end(device);
		break;
	case STAGE_IDLE:
		break;
	}
}

static void on_deadline(struct timer *timer, usec_t now)
{
	struct device *device = container_of(timer, struct device, exchange.deadline);
	struct exchange *exchange = &device->exchange;

	/* It may be we who were late: timers run before input is read. */
	if (!exchange->graced || link_is_busy(device->link) || device->queue.stopped_until > now) {
		exchange->graced = true;
		timer_set(timer, now + GRACE);
	} else {
		on_silence(device);
	}
}

void exchange_init(struct device *device)
{
	timer_init(&device->exchange.deadline, &device->core->loop, on_deadline);
}

void exchange_finish(struct device *device)
{
	timer_finish(&device->exchange.deadline);
}

void exchange_begin(struct device *device, struct job *job, usec_t now)
{
	struct exchange *exchange = &device->exchange;

	exchange->job = job;
	exchange->size = exchange->zeros = 0;
	exchange->timed_out = false;
	exchange->polls = now < exchange->poll_open_until ? exchange->polls_open : 0;
	exchange->began = now;
	if (exchange->polls == 0) /* or the first 00 may be the last query's, and seem quick */
		exchange->round_trip = 0;
	if (presence_is_up(device)) /* until then the model is in doubt, and the job must say */
		job->fenced = job->expects == EXPECT_BARE && keypad_is_live(device);
	if (job->fenced) {
		message_add0(&device->queue.outbox, CMD_AUTO_TRANSMIT_OFF);
		poll_keys(device, STAGE_FENCING);
	} else {
		ask(device);
	}
}

void exchange_sent(struct device *device)
{
	struct exchange *exchange = &device->exchange;
	const struct pacer *pacer = &device->queue.pacer;
	const usec_t now = clock_now();
	usec_t wait = patience(device) + exchange->job->reply_size * pacer->byte_time;

	if (exchange->stage == STAGE_SETTLING)
		wait = fence_settling_time(device);
	else if (is_asking_for(exchange, EXPECT_ANYTHING))
		wait = wait * 5 / 8; /* while looking for a display, the next try is not far off */
	wait_until(exchange, MAX(pacer->done_at, now) + wait);
}

void exchange_reset(struct device *device)
{
	struct exchange *exchange = &device->exchange;

	wait_until(exchange, USEC_NEVER);
	*exchange = (struct exchange){ .deadline = exchange->deadline };
}

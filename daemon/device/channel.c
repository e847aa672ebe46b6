#include "daemon/device/channel.h"

#include <assert.h>
#include <stdlib.h>

#include "daemon/base/clock.h"
#include "lib/base/alloc.h"

#define FLOW_TIMEOUT SECONDS(1) /* after which the display's FF is taken for lost */
#define MAX_INPUT_PAUSE MSEC(10)

static void wake(struct channel *channel)
{
	timer_set_by(&channel->timer, 0);
}

static void finish_job(struct channel *channel, struct job *job, const struct answer *answer)
{
	list_remove(&job->link);
	if (channel->current == job)
		channel->current = NULL;
	channel->count--;
	job->queued = false;
	if (job->done)
		job->done(job, answer);
}

static void finish_query_if_ended(struct channel *channel)
{
	struct query *query = &channel->exchange.query;
	struct job *job = query->job;
	struct answer answer = { .bytes = query->bytes, .size = query->size };
	struct fault fault;

	if (query->stage != STAGE_ENDED)
		return;
	query->stage = STAGE_IDLE;
	query->job = NULL;
	if (query->timed_out) { /* firmware that lacks a command prints its arguments */
		fault_set(&fault, FAULT_TIMEOUT, "the display did not answer");
		answer.fault = &fault;
		channel->counters.timeouts++;
		channel->ops->misprinted(channel->owner);
	}
	finish_job(channel, job, &answer);
}

/* Writes, and on I2C reads, what is due. Returns when to call it again. */
static usec_t transfer(struct channel *channel, usec_t now)
{
	struct exchange *exchange = &channel->exchange;
	struct marker *marker = &exchange->marker;
	struct message batch;

	if (channel->stopped_until > now)
		return channel->stopped_until;
	if (channel->stopped_until > 0) {
		channel->stopped_until = 0;
		channel->ops->suspect(channel->owner,
				      "it never said that its buffer had room again");
	}
	exchange_advance(exchange, now);
	finish_query_if_ended(channel);
	batch.size = 0;

	const usec_t next = sender_fill(channel, &batch, now);
	const size_t read_size =
		marker_read_due(marker, &exchange->query) <= now ? marker->read_size : 0;

	marker->read_size -= read_size;
	channel->counters.bytes_sent += batch.size;
	if (batch.size > 0 || read_size > 0)
		link_transfer(channel->link, batch.bytes, batch.size, read_size);
	return MIN(MIN(next, exchange->query.deadline), marker_read_due(marker, &exchange->query));
}

/* Sleeping through the rest of a packet saves a wake-up for each of its bytes. */
static void pause_input(struct channel *channel, size_t bytes, usec_t now)
{
	if (!channel->link->ops->pause || (bytes == 0 && channel->paused_until == USEC_NEVER))
		return;
	channel->paused_until =
		usec_after(now, MIN((usec_t)bytes * channel->pacer.byte_time, MAX_INPUT_PAUSE));
	channel->link->ops->pause(channel->link, bytes > 0);
}

/*
 * All writing starts here. It ends the jobs whose bytes have left, applies new link parameters and
 * writes what is due. A busy link calls on_received() when it is free, which sets the timer again.
 */
static void on_timer(struct timer *timer, usec_t now)
{
	struct channel *channel = container_of(timer, struct channel, timer);
	struct job *job;

	if (!channel_is_open(channel) || link_is_busy(channel->link))
		return;
	if (channel->paused_until <= now)
		pause_input(channel, 0, now);
	timer_set_by(timer, channel->paused_until);
	while ((job = first_job(&channel->leaving)) && job->left_at <= now)
		finish_job(channel, job, &(struct answer){ 0 });
	if (channel->state == CHANNEL_RETUNING && channel->pacer.done_at <= now) {
		channel->state = CHANNEL_OPEN;
		link_set_params(channel->link, channel->params);
		channel_set_max_rate(channel, channel->max_rate);
		if (link_is_busy(channel->link))
			return;
	}
	timer_set_by(timer, transfer(channel, now));
	if ((job = first_job(&channel->leaving)))
		timer_set_by(timer, job->left_at);
}

static void reset_exchange(struct channel *channel)
{
	channel->exchange = (struct exchange){
		.polled = channel->link->ops->polled,
		.query = { .timeout = channel->link->ops->timeout,
			   .pacer = &channel->pacer,
			   .outbox = &channel->outbox,
			   .deadline = USEC_NEVER },
	};
}

static void on_opened(struct link_listener *listener)
{
	struct channel *channel = container_of(listener, struct channel, link_listener);

	channel->state = CHANNEL_OPEN;
	channel->paused_until = USEC_NEVER;
	reset_exchange(channel);
	channel_set_max_rate(channel, channel->max_rate);
	channel->ops->opened(channel->owner);
}

static enum byte_kind take_byte(struct channel *channel, uint8_t byte, usec_t now)
{
	const enum byte_kind kind = exchange_feed(&channel->exchange, byte, now);
	const bool fenced = channel->current && channel->current->fenced; /* a fence polls itself */

	if (kind == BYTE_KEY) {
		channel->ops->key(channel->owner, byte, (byte & MORE_KEYS) && !fenced);
	} else if (kind == BYTE_ALMOST_FULL && channel->flow_control) {
		channel->counters.flow_stops++;
		channel->stopped_until = now + FLOW_TIMEOUT;
	} else if (kind == BYTE_ALMOST_EMPTY && channel->flow_control) {
		channel->stopped_until = 0;
	}
	finish_query_if_ended(channel);
	return kind;
}

static void on_received(struct link_listener *listener, const uint8_t *bytes, size_t size)
{
	struct channel *channel = container_of(listener, struct channel, link_listener);
	struct exchange *exchange = &channel->exchange;
	enum byte_kind kinds[MAX_RECEIVE] = { BYTE_NOISE };
	const struct trace trace = { .bytes = bytes, .size = size, .kinds = kinds };
	const usec_t now = clock_now();

	assert(size <= MAX_RECEIVE);
	channel->counters.bytes_received += size;
	marker_note_transfer(&exchange->marker, &exchange->query, now);
	for (size_t i = 0; i < size && channel->reads_input; i++)
		kinds[i] = take_byte(channel, bytes[i], now);
	if (exchange->polled)
		marker_plan_read(&exchange->marker, &exchange->query);
	if (size > 0)
		channel->ops->traffic(channel->owner, trace);
	pause_input(channel, exchange_packet_remainder(exchange), now);
	if (link_take_byte_lost(channel->link))
		channel->ops->suspect(channel->owner, "it refused a byte");
	wake(channel);
}

static void on_failed(struct link_listener *listener, const struct fault *fault)
{
	struct channel *channel = container_of(listener, struct channel, link_listener);

	channel->ops->failed(channel->owner, fault);
}

void channel_init(struct channel *channel, struct core *core, const struct channel_ops *ops,
		  struct device *owner)
{
	*channel = (struct channel){
		.ops = ops,
		.owner = owner,
		.link_listener = { on_opened, on_received, on_failed },
		.frame_due = USEC_NEVER,
		.save_deadline = USEC_NEVER,
	};
	timer_init(&channel->timer, &core->loop, on_timer);
	list_init(&channel->waiting);
	list_init(&channel->syncing);
	list_init(&channel->leaving);
}

void channel_finish(struct channel *channel)
{
	assert(channel->state == CHANNEL_CLOSED && channel->count == 0);
	timer_finish(&channel->timer);
}

void channel_open(struct channel *channel, struct core *core, const struct link_config *config,
		  struct link_params params)
{
	struct link_config actual = *config;

	assert(channel->state == CHANNEL_CLOSED);
	actual.baud = params.baud;
	actual.i2c_address = params.i2c_address;
	channel->state = CHANNEL_OPENING;
	channel->params = params;
	channel->link = link_open(core, &actual, &channel->link_listener);
}

static void fail_all(struct channel *channel, struct list *jobs, const struct fault *fault)
{
	for (struct job *job; (job = first_job(jobs));)
		finish_job(channel, job, &(struct answer){ .fault = fault });
}

void channel_cancel(struct channel *channel, const struct fault *fault)
{
	struct list cancelled;

	list_init(&cancelled);
	list_for_each_safe (struct job, job, &channel->waiting, link) {
		if (!job->urgent) {
			list_remove(&job->link);
			list_append(&cancelled, &job->link);
		}
	}
	fail_all(channel, &cancelled, fault);
}

void channel_reset(struct channel *channel, const struct fault *fault)
{
	if (channel->link)
		reset_exchange(channel);
	fail_all(channel, &channel->leaving, fault);
	if (channel->current)
		finish_job(channel, channel->current, &(struct answer){ .fault = fault });
	fail_all(channel, &channel->syncing, fault);
	fail_all(channel, &channel->waiting, fault);
	channel->outbox.size = channel->outbox_sent = channel->outbox_traced = 0;
	channel->frame_due = USEC_NEVER;
	channel->stopped_until = 0;
}

void channel_close(struct channel *channel, const struct fault *fault)
{
	link_close(channel->link);
	channel->link = NULL;
	channel->state = CHANNEL_CLOSED;
	channel_reset(channel, fault);
}

void channel_add(struct channel *channel, struct job *job)
{
	assert(channel_is_open(channel) && !job->queued);
	job->queued = true;
	job->frame = channel->frames_begun + channel->frame_wanted;
	list_append(job->urgent ? channel->waiting.next : &channel->waiting, &job->link);
	channel->count++;
	wake(channel);
}

struct sync {
	struct job job;
	struct waiter *waiter;
};

static void on_synced(struct job *job, const struct answer *answer)
{
	struct sync *sync = container_of(job, struct sync, job);

	sync->waiter->done(sync->waiter, answer);
	free(sync);
}

void channel_sync(struct channel *channel, struct waiter *waiter)
{
	struct sync *sync = xnew(struct sync);

	*sync = (struct sync){ { .after_frame = true, .done = on_synced }, waiter };
	channel_add(channel, &sync->job);
}

void channel_enable_frames(struct channel *channel, bool enable)
{
	channel->frames_enabled = enable;
	channel->frames_finished = channel->frames_begun;
	wake(channel);
}

void channel_request_frame(struct channel *channel)
{
	if (!channel->frame_wanted)
		wake(channel);
	channel->frame_wanted = true;
}

void channel_set_params(struct channel *channel, struct link_params params)
{
	if (link_params_equal(params, channel->params))
		return;
	channel->params = params;
	if (channel_is_open(channel))
		channel->state = CHANNEL_RETUNING;
	wake(channel);
}

void channel_set_max_rate(struct channel *channel, uint32_t max_rate)
{
	channel->max_rate = max_rate;
	if (channel_is_open(channel))
		pacer_set_speed(&channel->pacer, link_speed(channel->link), max_rate);
}

void channel_set_save_deadline(struct channel *channel, usec_t deadline)
{
	if (deadline > channel->save_deadline)
		wake(channel);
	channel->save_deadline = deadline;
}

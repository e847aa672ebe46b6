/*
 * Chooses the channel's next bytes. Only a few are ever ahead of the wire, so that a job can go in
 * at the next command boundary, and a frame holds the newest content.
 */

#include "daemon/device/channel.h"

#define LONGEST_BLOCK SECONDS(3) /* at a very low `max_rate`, a stop must still end */
#define MAX_FRAME_DELAY MSEC(50)

enum { PREPARED_SIZE = 9 }; /* assumed of a message that `prepare` has yet to make */

static bool is_in_frame(const struct channel *channel)
{
	return channel->frames_begun > channel->frames_finished;
}

bool channel_has_frame(const struct channel *channel)
{
	return channel->frames_enabled && (channel->frame_wanted || is_in_frame(channel));
}

static usec_t saving_time(const struct channel *channel, size_t bytes)
{
	return (usec_t)bytes * (channel->pacer.byte_time + SAVE_TIME_PER_BYTE);
}

usec_t channel_saving_until(const struct channel *channel, usec_t now)
{
	if (!channel->current || !channel->current->saves)
		return now;
	return MAX(MAX(channel->pacer.done_at, channel->stopped_until), now) +
	       saving_time(channel, channel->outbox.size - channel->outbox_sent);
}

usec_t channel_blocked_until(const struct channel *channel, usec_t now)
{
	const usec_t free_at = MAX(channel->pacer.done_at, channel->stopped_until);

	return MAX(channel_saving_until(channel, now), MIN(free_at, now + LONGEST_BLOCK));
}

/* Reports the bytes of `message` from `start` on. */
static void trace_sent(struct channel *channel, const struct message *message, size_t start)
{
	const struct trace trace = { .bytes = &message->bytes[start],
				     .size = message->size - start };

	if (trace.size > 0)
		channel->ops->traffic(channel->owner, trace);
}

static void mark_written(struct channel *channel, struct job *job)
{
	list_remove(&job->link);
	list_append(&channel->leaving, &job->link);
	job->left_at = channel->pacer.done_at;
	if (job->may_misprint)
		channel->ops->misprinted(channel->owner);
}

static void on_outbox_sent(struct channel *channel, usec_t now)
{
	struct job *job = channel->current;

	channel->outbox.size = channel->outbox_sent = channel->outbox_traced = 0;
	if (job && job->expects != EXPECT_NOTHING) {
		exchange_sent(&channel->exchange, now);
	} else if (job) {
		mark_written(channel, job);
		if (!job->alone && !job->saves)
			channel->current = NULL;
	}
}

/* A short message is written whole. Returns false when there is no room. */
static bool send_outbox(struct channel *channel, struct message *batch, usec_t now)
{
	const size_t left = channel->outbox.size - channel->outbox_sent;
	const size_t size = MIN(left, pacer_room(&channel->pacer, now));
	const bool saves = channel->current && channel->current->saves;

	if (size < MIN(left, PACER_BURST))
		return false;
	trace_sent(channel, &channel->outbox, channel->outbox_traced);
	channel->outbox_traced = channel->outbox.size;
	message_append(batch, &channel->outbox.bytes[channel->outbox_sent], size);
	channel->outbox_sent += size;
	pacer_spend(&channel->pacer, size, saves ? (usec_t)size * SAVE_TIME_PER_BYTE : 0, now);
	if (size == left)
		on_outbox_sent(channel, now);
	return true;
}

static bool is_sync(const struct job *job)
{
	return job->after_frame && job->message.size == 0;
}

/* Jobs go ahead of a frame, but for no longer than MAX_FRAME_DELAY. */
static bool may_begin(const struct channel *channel, const struct job *job, usec_t now)
{
	const size_t size = job->message.size > 0 ? job->message.size : PREPARED_SIZE;

	if (job->saves &&
	    channel->save_deadline < MAX(channel->pacer.done_at, now) + saving_time(channel, size))
		return false;
	if (job->urgent || !channel_has_frame(channel))
		return true;
	if (job->after_frame && !is_sync(job) && job->frame > channel->frames_finished)
		return false;
	return !channel->jobs_held && now < channel->frame_due;
}

static void begin_job(struct channel *channel, struct job *job, usec_t now)
{
	list_remove(&job->link);
	if (is_sync(job)) {
		list_append(&channel->syncing, &job->link);
		return;
	}
	if (channel_has_frame(channel))
		channel->frame_due = MIN(channel->frame_due, now + MAX_FRAME_DELAY);
	channel->current = job;
	channel->counters.commands++;
	if (job->prepare)
		job->prepare(job);
	job->fenced |= job->expects == EXPECT_BARE && channel->keys_live;
	if (job->expects == EXPECT_NOTHING)
		channel->outbox = job->message;
	else
		exchange_begin(&channel->exchange, job, now);
	if (channel->outbox.size == 0)
		on_outbox_sent(channel, now);
}

/* A query to a silent display takes long to time out, and the end of a pulse cannot wait for that.
 */
static bool may_interrupt(const struct job *current, const struct job *job)
{
	return current && current->expects != EXPECT_NOTHING && !current->saves &&
	       !current->exclusive && job && job->urgent && job->expects == EXPECT_NOTHING &&
	       !job->prepare;
}

/* Returns false when there is no room. */
static bool interrupt(struct channel *channel, struct job *job, struct message *batch, usec_t now)
{
	if (pacer_room(&channel->pacer, now) < job->message.size)
		return false;
	channel->counters.commands++;
	trace_sent(channel, &job->message, 0);
	message_append(batch, job->message.bytes, job->message.size);
	pacer_spend(&channel->pacer, job->message.size, 0, now);
	mark_written(channel, job);
	return true;
}

static void release_syncs(struct channel *channel)
{
	for (struct job *job; (job = first_job(&channel->syncing)) &&
			      (job->frame <= channel->frames_finished || !channel->frames_enabled);)
		mark_written(channel, job);
}

/* Returns whether the frame is complete. */
static bool send_frame(struct channel *channel, struct message *batch, usec_t now)
{
	const size_t before = batch->size;
	usec_t extra = 0;

	if (!is_in_frame(channel)) {
		channel->ops->begin_frame(channel->owner);
		channel->frames_begun++;
		channel->frame_wanted = false;
	}
	if (channel->ops->write_frame(channel->owner, batch,
				      before + pacer_room(&channel->pacer, now), &extra))
		channel->frames_finished++;
	trace_sent(channel, batch, before);
	pacer_spend(&channel->pacer, batch->size - before, extra, now);
	if (!is_in_frame(channel) || list_empty(&channel->waiting))
		channel->frame_due = USEC_NEVER;
	return !is_in_frame(channel);
}

/* In order of precedence: the rest of the outbox, the next job, an urgent job, the frame. */
usec_t sender_fill(struct channel *channel, struct message *batch, usec_t now)
{
	const struct pacer *pacer = &channel->pacer;

	while (channel->state == CHANNEL_OPEN) {
		struct job *job = first_job(&channel->waiting);
		const size_t left = channel->outbox.size - channel->outbox_sent;
		const usec_t nearly_free_at = pacer_down_to(pacer, pacer->low_water / 2);

		release_syncs(channel);
		if (left > 0) {
			if (!send_outbox(channel, batch, now))
				return pacer_down_to(pacer, pacer->low_water + PACER_BURST -
								    MIN(left, PACER_BURST));
		} else if (!channel->current && job && may_begin(channel, job, now)) {
			begin_job(channel, job, now);
		} else if (may_interrupt(channel->current, job)) {
			if (!interrupt(channel, job, batch, now))
				return pacer_down_to(pacer, pacer->low_water);
		} else if (channel->current || !channel_has_frame(channel)) {
			return USEC_NEVER;
		} else if (!is_in_frame(channel) && nearly_free_at > now) {
			return nearly_free_at;
		} else if (!send_frame(channel, batch, now)) {
			return pacer_down_to(pacer, pacer->low_water);
		}
	}
	return pacer->done_at;
}

#include "daemon/device/queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/device/device.h"
#include "lib/base/alloc.h"

#define LOST_EMPTY_TIME SECONDS(1) /* after which the FF is taken for lost */
#define FRAME_PATIENCE MSEC(50)

/* A frame is planned as late as can be, so that it holds the newest content. */
enum { PLANNING_BACKLOG = 4 };

static struct job *first_job(struct list *list)
{
	return list_empty(list) ? NULL : container_of(list->next, struct job, link);
}

static void finish_job(struct job *job, const struct answer *answer)
{
	struct queue *queue = &job->device->queue;

	list_remove(&job->link);
	if (queue->current == job)
		queue->current = NULL;
	queue->count--;
	job->queued = false;
	job->done(job, answer);
}

void queue_answered(struct device *device, const struct answer *answer)
{
	finish_job(device->queue.current, answer);
	queue_kick(device);
}

static void see_off(struct queue *queue, struct job *job)
{
	list_remove(&job->link);
	list_append(&queue->leaving, &job->link);
	job->left_at = queue->pacer.done_at;
}

static void on_outbox_sent(struct device *device)
{
	struct queue *queue = &device->queue;
	struct job *job = queue->current;

	queue->outbox.size = queue->outbox_sent = 0;
	if (job && job->expects != EXPECT_NOTHING) {
		exchange_sent(device);
	} else if (job) {
		see_off(queue, job);
		if (!job->alone && !job->saves)
			queue->current = NULL;
	}
}

/* A message goes whole if it is short enough ever to fit. Returns false when there is no room. */
static bool send_outbox(struct device *device, struct message *batch, usec_t now)
{
	struct queue *queue = &device->queue;
	const size_t left = queue->outbox.size - queue->outbox_sent;
	const size_t room = pacer_room(&queue->pacer, now);
	const size_t size = MIN(left, room);
	const bool saves = queue->current && queue->current->saves;

	if (size < MIN(left, PACER_BURST))
		return false;
	memcpy(&batch->bytes[batch->size], &queue->outbox.bytes[queue->outbox_sent], size);
	batch->size += size;
	queue->outbox_sent += size;
	pacer_spend(&queue->pacer, size, saves ? (usec_t)size * SAVE_TIME_PER_BYTE : 0, now);
	if (size == left)
		on_outbox_sent(device);
	return true;
}

static bool is_sync(const struct job *job)
{
	return job->after_frame && job->message.size == 0;
}

static usec_t saving_time(const struct queue *queue, size_t bytes)
{
	return (usec_t)bytes * (queue->pacer.byte_time + SAVE_TIME_PER_BYTE);
}

static bool may_begin(const struct device *device, const struct job *job, usec_t now)
{
	/* A save cannot be interrupted, and would keep a relay on past its time. */
	if (job->saves &&
	    outputs_end_before(device, now + saving_time(&device->queue, job->message.size)))
		return false;
	if (!painter_has_work(device))
		return true;
	if (!device->setup.complete)
		return false;
	if (job->after_frame && !is_sync(job) && job->frame > device->painter.finished)
		return false;
	return job->urgent || now < device->queue.frame_due;
}

static void begin_job(struct device *device, struct job *job, usec_t now)
{
	struct queue *queue = &device->queue;

	list_remove(&job->link);
	if (is_sync(job)) {
		list_append(&queue->syncing, &job->link);
		return;
	}
	if (painter_has_work(device))
		queue->frame_due = MIN(queue->frame_due, now + FRAME_PATIENCE);
	queue->current = job;
	device->counters.commands++;
	if (job->prepare)
		job->prepare(job);
	if (job->expects == EXPECT_NOTHING)
		queue->outbox = job->message;
	else
		exchange_begin(device, job, now);
	if (queue->outbox.size == 0)
		on_outbox_sent(device);
}

static void release_syncs(struct device *device)
{
	struct queue *queue = &device->queue;

	for (struct job *job;
	     (job = first_job(&queue->syncing)) && job->frame <= device->painter.finished;)
		see_off(queue, job);
}

/* Returns whether the frame came to its end. */
static bool send_frame(struct device *device, struct message *batch, usec_t now)
{
	struct queue *queue = &device->queue;
	const size_t before = batch->size;
	usec_t extra = 0;
	const bool ended =
		painter_write(device, batch, before + pacer_room(&queue->pacer, now), &extra);

	pacer_spend(&queue->pacer, batch->size - before, extra, now);
	if (ended || list_empty(&queue->waiting))
		queue->frame_due = USEC_NEVER;
	return ended;
}

/* Adds all that may go now. Returns when there will be room for what comes next. */
static usec_t fill(struct device *device, struct message *batch, usec_t now)
{
	struct queue *queue = &device->queue;

	for (;;) {
		struct job *job = first_job(&queue->waiting);
		const size_t left = queue->outbox.size - queue->outbox_sent;

		release_syncs(device);
		if (left > 0) {
			if (!send_outbox(device, batch, now))
				return pacer_down_to(&queue->pacer,
						     PACER_LEAD - MIN(left, PACER_BURST));
		} else if (!queue->current && job && may_begin(device, job, now)) {
			begin_job(device, job, now);
		} else if (queue->current || !painter_has_work(device)) {
			return USEC_NEVER;
		} else if (!painter_is_midway(device) &&
			   pacer_down_to(&queue->pacer, PLANNING_BACKLOG) > now) {
			return pacer_down_to(&queue->pacer, PLANNING_BACKLOG);
		} else if (!send_frame(device, batch, now)) {
			return pacer_down_to(&queue->pacer, PACER_LOW_WATER);
		}
	}
}

static usec_t write_some(struct device *device, usec_t now)
{
	struct queue *queue = &device->queue;
	struct message batch;

	if (queue->stopped_until > now)
		return queue->stopped_until;
	if (queue->stopped_until > 0) {
		queue->stopped_until = 0;
		presence_suspect(device, "it never said that its buffer had room again");
	}
	batch.size = 0;

	const usec_t next = fill(device, &batch, now);
	const size_t read_size = queue->outbox.size == 0 ? queue->read_size : 0;

	queue->read_size -= read_size;
	device->counters.bytes_sent += batch.size;
	if (batch.size > 0 || read_size > 0)
		link_transfer(device->link, batch.bytes, batch.size, read_size);
	return next;
}

/* The end of a busy link's work kicks the queue again. */
static void pump(struct timer *timer, usec_t now)
{
	struct device *device = container_of(timer, struct device, queue.timer);
	struct queue *queue = &device->queue;
	struct job *job;

	if (!presence_has_link(device) || link_is_busy(device->link))
		return;
	while ((job = first_job(&queue->leaving)) && job->left_at <= now)
		finish_job(job, &(struct answer){ 0 });
	if (queue->retuning) {
		queue->retuning = false;
		link_retune(device->link, device->tuning.baud, device->tuning.i2c_address);
		pacer_set_speed(&queue->pacer, link_speed(device->link), device->config.max_rate);
		if (link_is_busy(device->link))
			return;
	}
	timer_set_by(timer, write_some(device, now));
	if ((job = first_job(&queue->leaving)))
		timer_set_by(timer, job->left_at);
}

void queue_init(struct device *device)
{
	struct queue *queue = &device->queue;

	timer_init(&queue->timer, &device->core->loop, pump);
	list_init(&queue->waiting);
	list_init(&queue->syncing);
	list_init(&queue->leaving);
	queue->frame_due = USEC_NEVER;
}

void queue_finish(struct device *device)
{
	assert(device->queue.count == 0);
	timer_finish(&device->queue.timer);
}

void queue_add(struct device *device, struct job *job)
{
	struct queue *queue = &device->queue;

	assert(presence_has_link(device) && !job->queued);
	job->device = device;
	job->queued = true;
	job->frame = painter_next_frame(device);
	list_append(job->urgent ? queue->waiting.next : &queue->waiting, &job->link);
	queue->count++;
	queue_kick(device);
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

void queue_sync(struct device *device, struct waiter *waiter)
{
	struct sync *sync = xnew(struct sync);

	*sync = (struct sync){ { .after_frame = true, .done = on_synced }, waiter };
	queue_add(device, &sync->job);
}

void queue_kick(struct device *device)
{
	timer_set_by(&device->queue.timer, 0);
}

void queue_retune(struct device *device)
{
	device->queue.retuning = true;
	queue_kick(device);
}

void queue_throttle(struct device *device, bool full, usec_t now)
{
	device->counters.flow_stops += full;
	device->queue.stopped_until = full ? now + LOST_EMPTY_TIME : 0;
	queue_kick(device);
}

usec_t queue_saving_until(const struct device *device, usec_t now)
{
	const struct queue *queue = &device->queue;

	if (!queue->current || !queue->current->saves)
		return now;
	return MAX(queue->pacer.done_at, now) +
	       saving_time(queue, queue->outbox.size - queue->outbox_sent);
}

static void fail_all(struct list *jobs, const struct fault *fault)
{
	for (struct job *job; (job = first_job(jobs));)
		finish_job(job, &(struct answer){ .fault = fault });
}

void queue_cancel(struct device *device, const struct fault *fault)
{
	fail_all(&device->queue.waiting, fault);
}

void queue_reset(struct device *device, const struct fault *fault)
{
	struct queue *queue = &device->queue;

	exchange_reset(device);
	fail_all(&queue->leaving, fault);
	if (queue->current)
		finish_job(queue->current, &(struct answer){ .fault = fault });
	fail_all(&queue->syncing, fault);
	fail_all(&queue->waiting, fault);
	queue->outbox.size = queue->outbox_sent = queue->read_size = 0;
	queue->frame_due = USEC_NEVER;
	queue->stopped_until = 0;
}

/*
 * All that is written to a display. Jobs go in order, and ahead of the frame at the next command
 * boundary. Only a few bytes are ever ahead of the wire.
 */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/device/job.h"
#include "lib/protocol/pacer.h"

enum { MAX_JOBS = 256 };

struct queue {
	struct timer timer;
	struct pacer pacer;

	struct list waiting;
	struct list syncing; /* for a frame to end */
	struct list leaving; /* written, and on the wire until `left_at` */
	struct job *current; /* being written or answered, or else `alone` and leaving */
	size_t count;

	/* Goes before all else. */
	struct message outbox;
	size_t outbox_sent;
	size_t read_size; /* to be read after it, on a polled link */

	usec_t frame_due;     /* when jobs have kept a frame waiting for long enough */
	usec_t stopped_until; /* by flow control; 0 if it is not stopped */
	bool retuning;
};

void queue_init(struct device *device);
void queue_finish(struct device *device);

/* The link must be open. */
void queue_add(struct device *device, struct job *job);

/* The waiter hears when all that was accepted before has left. The display must be online. */
void queue_sync(struct device *device, struct waiter *waiter);

/* There may be something to write. */
void queue_kick(struct device *device);

/* Moves the link to the device's `tuning` before more is written. */
void queue_retune(struct device *device);

/* The query under way has ended, in a reply or a time-out. */
void queue_answered(struct device *device, const struct answer *answer);

/* The display said that its buffer is almost full, or almost empty. */
void queue_throttle(struct device *device, bool full, usec_t now);

/*
 * When the save that is under way will be done, or `now` if there is none. A display whose save is
 * cut short takes whatever comes next for the rest of it.
 */
usec_t queue_saving_until(const struct device *device, usec_t now);

/* Fails the jobs that have not begun. */
void queue_cancel(struct device *device, const struct fault *fault);

/* Fails every job, and forgets what was half written. */
void queue_reset(struct device *device, const struct fault *fault);

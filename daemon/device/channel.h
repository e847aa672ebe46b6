/*
 * The only way to a display's link. It knows no part of the device, and carries two kinds of work:
 * jobs, which go in order, and frames, which fill the time in between. A job moves from `waiting`
 * to `current` to `leaving`, and is done when its bytes have crossed the wire or its reply has
 * come. channel.c has the queue and the link's events, and sender.c chooses the next bytes to
 * write.
 */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/device/exchange.h"

struct device; /* its owner, which it only passes to `ops` */

enum { MAX_JOBS = 256 };

/*
 * Of these only `failed` may close or reset the channel. The `done` of a job that expects a reply
 * may reset it too.
 */
struct channel_ops {
	void (*opened)(struct device *owner);
	void (*failed)(struct device *owner, const struct fault *fault);
	/* `more` means that the display holds further keys, which need a poll. */
	void (*key)(struct device *owner, uint8_t code, bool more);
	/* The display may have lost bytes or been reset. `sign` is the evidence, for the log. */
	void (*suspect)(struct device *owner, const char *sign);
	/* The display may have printed a part of a command as text. */
	void (*misprinted)(struct device *owner);
	/* Bytes are about to be written, or have been received and handled. */
	void (*traffic)(struct device *owner, struct trace trace);

	void (*begin_frame)(struct device *owner);
	/*
	 * Adds whole commands to `out` until it holds `limit` bytes, and to `extra` the time that
	 * saves among them take. Returns whether the frame is complete.
	 */
	bool (*write_frame)(struct device *owner, struct message *out, size_t limit, usec_t *extra);
};

struct channel_counters {
	uint64_t bytes_sent, bytes_received, commands, timeouts, flow_stops;
};

enum channel_state {
	CHANNEL_CLOSED,
	CHANNEL_OPENING,
	CHANNEL_OPEN,
	CHANNEL_RETUNING, /* `params` is applied once the bytes on the wire have left */
};

struct channel {
	/* The owner may set these at any time. */
	bool reads_input;  /* if false, all input is dropped */
	bool keys_live;    /* a key may come at any moment, so a bare reply needs a fence */
	bool flow_control; /* FE and FF from the display mean "stop" and "go on" */
	bool jobs_held;    /* a frame goes ahead of all jobs but the urgent ones */

	const struct channel_ops *ops;
	struct device *owner;
	enum channel_state state;
	struct link *link;
	struct link_listener link_listener;
	struct link_params params;
	uint32_t max_rate;
	struct timer timer;
	struct pacer pacer;
	struct exchange exchange;
	struct channel_counters counters;

	struct list waiting;
	struct job *current; /* being written or answered, or else `alone` and leaving */
	struct list syncing; /* has no bytes, and waits for the end of a frame */
	struct list leaving; /* written, and on the wire until `left_at` */
	size_t count;        /* of all these jobs */

	struct message outbox; /* the current job's bytes; written before anything else */
	size_t outbox_sent, outbox_traced;
	usec_t paused_until;  /* USEC_NEVER if input is not paused */
	usec_t stopped_until; /* by flow control; 0 if output is not stopped */
	usec_t save_deadline;

	uint64_t frames_begun, frames_finished;
	bool frames_enabled, frame_wanted;
	usec_t frame_due; /* when jobs will have kept the frame waiting for long enough */
};

void channel_init(struct channel *channel, struct core *core, const struct channel_ops *ops,
		  struct device *owner);
void channel_finish(struct channel *channel);

/* Ends in `opened` or `failed`. `params` overrule those in `config`. */
void channel_open(struct channel *channel, struct core *core, const struct link_config *config,
		  struct link_params params);

/* Fails the waiting jobs, except the urgent ones. */
void channel_cancel(struct channel *channel, const struct fault *fault);
/* Fails every job, and drops a message that is half written. The link stays open. */
void channel_reset(struct channel *channel, const struct fault *fault);
/* Resets the channel and closes the link, if there is one. */
void channel_close(struct channel *channel, const struct fault *fault);

static inline bool channel_is_open(const struct channel *channel)
{
	return channel->state == CHANNEL_OPEN || channel->state == CHANNEL_RETUNING;
}

/* The channel must be open. */
void channel_add(struct channel *channel, struct job *job);
/* The waiter is called when the jobs queued so far, and the pending frame, have left. */
void channel_sync(struct channel *channel, struct waiter *waiter);

/* Abandons the frame under way. While frames are disabled, only jobs are written. */
void channel_enable_frames(struct channel *channel, bool enable);
/* Asks for a new frame, to begin when the wire is nearly free. */
void channel_request_frame(struct channel *channel);
bool channel_has_frame(const struct channel *channel);

/* Nothing more is written until the link has these parameters. */
void channel_set_params(struct channel *channel, struct link_params params);
/* In bytes a second, or 0 for the speed of the wire. */
void channel_set_max_rate(struct channel *channel, uint32_t max_rate);
/* A save cannot be interrupted, so none begins that would still be running at this time. */
void channel_set_save_deadline(struct channel *channel, usec_t deadline);

/* When the save that is under way will be done, or `now` if there is none. */
usec_t channel_saving_until(const struct channel *channel, usec_t now);
/*
 * The latest time at which an urgent job can begin: after flow control's stop, and after a save,
 * since a display whose save is cut short takes the next bytes for the rest of that save.
 */
usec_t channel_blocked_until(const struct channel *channel, usec_t now);

/* For channel.c: adds to `batch` all that may be written now. Returns when more may be. */
usec_t sender_fill(struct channel *channel, struct message *batch, usec_t now);

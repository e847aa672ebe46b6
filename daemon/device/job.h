/* A command's trip through the queue, and who waits for its end. */
#pragma once

#include "lib/base/fault.h"
#include "lib/base/list.h"
#include "lib/protocol/command.h"

struct device;

/* Borrowed for the length of the call. */
struct answer {
	const struct fault *fault; /* NULL if all went well */
	const uint8_t *bytes;      /* a bare reply, or the payloads of all packets */
	size_t size;
};

/* Once accepted, a waiter hears `done` exactly once, never from inside the call that took it. */
struct waiter {
	struct list link;
	void (*done)(struct waiter *waiter, const struct answer *answer);
};

enum expectation {
	EXPECT_NOTHING,
	EXPECT_BARE,     /* `reply_size` bytes, with nothing to tell them from keys */
	EXPECT_PACKETS,  /* 23 2A packets, up to the last */
	EXPECT_ANYTHING, /* whatever comes until the line is quiet */
};

/* Embedded in its owner, who keeps it alive until `done`. */
struct job {
	struct list link;
	struct device *device;
	struct message message;
	enum expectation expects;
	uint8_t reply_size;
	bool fenced;      /* key transmission is turned off around it */
	bool saves;       /* it is paced for the non-volatile memory, and is `alone` */
	bool alone;       /* nothing follows it until it is done */
	bool urgent;      /* it goes to the front */
	bool after_frame; /* what was drawn before it goes first; with no message, this is a sync */

	void (*prepare)(struct job *job); /* when its turn comes; may be NULL */
	void (*packet)(struct job *job, const uint8_t *payload, size_t size); /* may be NULL */
	/* It may free the job, or add it again. */
	void (*done)(struct job *job, const struct answer *answer);

	/* The queue's. */
	bool queued;
	uint64_t frame;
	usec_t left_at;
};

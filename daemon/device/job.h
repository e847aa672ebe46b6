/* A command in the channel's queue, and the caller that waits for its result. */
#pragma once

#include "lib/base/fault.h"
#include "lib/base/list.h"
#include "lib/protocol/command.h"

/* Borrowed for the length of the call. */
struct answer {
	const struct fault *fault; /* NULL on success */
	const uint8_t *bytes;      /* a bare reply, or the payloads of all packets */
	size_t size;
};

/* Once a waiter is accepted, `done` is called exactly once, never from the accepting call. */
struct waiter {
	struct list link;
	void (*done)(struct waiter *waiter, const struct answer *answer);
};

enum expectation {
	EXPECT_NOTHING,
	EXPECT_BARE,     /* `reply_size` bytes, with no framing to tell them from key codes */
	EXPECT_PACKETS,  /* 23 2A packets, up to the last */
	EXPECT_ANYTHING, /* whatever comes until the line is quiet */
};

/* Embedded in its owner, which keeps it alive until `done`. */
struct job {
	struct message message;
	enum expectation expects;
	uint8_t reply_size;
	bool polls_key;    /* any byte is a valid reply, so on I2C it needs no markers */
	bool fenced;       /* turn key transmission off around it; the channel may also set this */
	bool saves;        /* pace it for the non-volatile memory; implies `alone` */
	bool alone;        /* write nothing after it until `done` has been called */
	bool urgent;       /* ahead of all else, and even during a query if it expects nothing */
	bool exclusive;    /* a query that no urgent job may interrupt */
	bool may_misprint; /* some firmware prints a part of it */
	bool after_frame;  /* send the pending frame first; with no message, the job is a sync */

	/* Each of these may be NULL. */
	void (*prepare)(struct job *job); /* called just before it is written */
	void (*packet)(struct job *job, const uint8_t *payload, size_t size);
	void (*done)(struct job *job, const struct answer *answer); /* may free or re-add the job */

	/* Written by the channel. */
	struct list link;
	bool queued;
	bool fence_answered; /* the display answered a poll, even if the query timed out */
	uint64_t frame;      /* the number of the frame that was pending when it was added */
	usec_t left_at;
};

static inline struct job *first_job(struct list *list)
{
	return list_empty(list) ? NULL : container_of(list->next, struct job, link);
}

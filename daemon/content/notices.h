/* Notifications: one covers the pages, and the rest wait their turn. The time is passed in. */
#pragma once

#include "lib/render/field.h"

enum { MAX_WAITING_NOTICES = 32 };

struct notice {
	struct field field;
	usec_t duration; /* USEC_NEVER to hold it */
	int32_t priority;
	bool flash;
};

/* A zeroed struct has none. */
struct notices {
	/* The first is showing, since its field's `since`. */
	struct notice all[1 + MAX_WAITING_NOTICES];
	size_t count;
};

void notices_finish(struct notices *notices);

/*
 * Takes the notice's field over, unless it is refused. One of a higher priority pushes the one
 * showing back, to be shown again in full.
 */
bool notices_add(struct notices *notices, const struct notice *notice, usec_t now,
		 struct fault *fault);

/* Ends the one showing. Returns false if there is none. */
bool notices_dismiss(struct notices *notices, usec_t now);

/* Returns when it must be called again, or USEC_NEVER. */
usec_t notices_advance(struct notices *notices, usec_t now);

/* Whether the one showing is in a dark phase of its flashing. */
bool notices_blink(const struct notices *notices, usec_t now);

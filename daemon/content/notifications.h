/* A display's notifications: the first is showing, and the rest wait. The time is passed in. */
#pragma once

#include "lib/render/field.h"

enum { MAX_WAITING_NOTIFICATIONS = 32, TAG_SIZE = 128 };

struct notification {
	struct field field;
	char tag[TAG_SIZE]; /* "" for none */
	usec_t duration;    /* USEC_NEVER to hold it */
	int32_t priority;
	bool flash;
};

/* A zeroed struct has none. */
struct notifications {
	struct notification all[1 + MAX_WAITING_NOTIFICATIONS];
	size_t count;
	usec_t shown_at; /* when the time of the first began */
	bool lowered;    /* they stay behind the menu until another notification arrives */
	bool dark;       /* the first is flashing, and the light is off for now */
};

void notifications_finish(struct notifications *notifications);

/* The notification with this tag, or NULL. The empty tag matches none. */
const struct notification *notifications_find(const struct notifications *notifications,
					      const char *tag);

/*
 * Takes the notification's field over, unless it is refused. It replaces the notification with the
 * same tag. A higher priority pushes back the notification that is showing, which later shows again
 * in full.
 */
bool notifications_add(struct notifications *notifications, const struct notification *added,
		       usec_t now, struct fault *fault);

/* Ends the notification with `tag`, or for NULL the first. Returns false if there is none. */
bool notifications_dismiss(struct notifications *notifications, const char *tag, usec_t now);

struct usage notifications_usage(const struct notifications *notifications);

/* Ends the first once its time is over. Returns when to call again, or USEC_NEVER. */
usec_t notifications_advance(struct notifications *notifications, usec_t now);

static inline bool notifications_are_visible(const struct notifications *notifications)
{
	return notifications->count > 0 && !notifications->lowered;
}

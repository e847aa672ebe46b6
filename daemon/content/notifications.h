/* The overlay of notifications: the first is showing, and the rest wait. The time is passed in. */
#pragma once

#include "daemon/content/overlay.h"
#include "lib/render/field.h"

enum { MAX_WAITING_NOTIFICATIONS = 32, TAG_SIZE = 128 };

struct notification {
	struct field field;
	char tag[TAG_SIZE]; /* "" for none */
	usec_t duration;    /* USEC_NEVER to hold it */
	int32_t priority;
	bool flash;
};

struct notifications {
	struct overlay overlay;
	struct notification all[1 + MAX_WAITING_NOTIFICATIONS];
	size_t count;
	usec_t shown_at; /* when the time of the first began */
	bool lowered;    /* they stay behind the menu until another notification arrives */
};

void notifications_init(struct notifications *notifications);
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

/* What one display publishes. It lives only as long as the connection, so nothing piles up. */
#pragma once

#include "daemon/content/display.h"
#include "daemon/mqtt/retained.h"

struct mirror {
	struct list link;
	struct retained *retained;
	struct display *display;
	struct list shelf;
	struct throttle state, screen, image, discovery;
	uint64_t still_cells; /* a hash of what does not scroll */
};

/* Publishes all that there is to say, and puts itself on the list. */
void mirror_create(struct list *mirrors, struct retained *retained, struct display *display);
void mirror_destroy(struct mirror *mirror);

/* Takes an event of its display. */
void mirror_hear(struct mirror *mirror, const struct event *event);

/* Publishes the state and the screen now, if they have changed. */
void mirror_flush(struct mirror *mirror);

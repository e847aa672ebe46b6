/* What one display publishes. It lives only as long as the connection, so nothing piles up. */
#pragma once

#include "daemon/broker/outbox.h"
#include "daemon/homeassistant/announcement.h"
#include "daemon/mqtt/retained.h"

struct publisher {
	struct list link;
	struct retained *retained;
	struct display *display;
	char *prefix; /* of the display's topics, with the last slash */
	char *discovery_topic;
	usec_t since;                            /* the wall time of its creation */
	struct throttle state, image, discovery; /* `state` is for the screen too */
	struct announcement announcement;
	bool announced;       /* a new discovery message has gone, and is not yet confirmed */
	uint32_t settings;    /* those in the last `state`, packed */
	uint64_t still_cells; /* a hash of what does not scroll */
	int request_mid;      /* of the last publisher_send(), until it is acknowledged; or 0 */
};

/* Adds the publisher to the list. It publishes everything. */
void publisher_create(struct list *publishers, struct retained *retained, struct display *display);
void publisher_destroy(struct publisher *publisher);

/* Whether this is a retained topic that the display should have. */
bool publisher_owns(const struct publisher *publisher, const char *topic);

/* As `send` in outbox.h. */
bool publisher_send(struct publisher *publisher, const struct outgoing *message);

/* Takes an event of its display, or a value's. */
void publisher_handle_event(struct publisher *publisher, const struct event *event);
void publisher_handle_ack(struct publisher *publisher, const struct ack *ack);
/* The connection has ended. Emits EVENT_PUBLISH_FAILED if a message was not acknowledged. */
void publisher_handle_loss(struct publisher *publisher);

/* Publishes the state and the screen now, if they have changed. */
void publisher_flush(struct publisher *publisher);

/* After a reload. It also sends the discovery message again, for a device that was deleted. */
void publisher_announce(struct publisher *publisher);

/* How lower layers report upwards: an event goes to every subscriber, and its source knows none. */
#pragma once

#include <stdint.h>

#include "lib/base/list.h"

struct cJSON;
struct device;
struct probe;
struct sources;
struct trace;

enum event_kind {
	/* Clients can subscribe to these. */
	EVENT_KEY,
	EVENT_GPO,
	EVENT_PROBE,
	EVENT_SCREEN,
	EVENT_ONLINE,
	EVENT_PAGE,
	EVENT_STATE,
	EVENT_MENU,
	/* The same, but these have no device, and a client gets them only if it names them. */
	EVENT_BROKER, /* the connection to the broker came or went, or has a new problem */
	EVENT_VALUE,
	EVENT_RELOAD,

	/* Only a client that has called `trace` or `claim_keys` gets these. */
	EVENT_TRACE,
	EVENT_CLAIMED_KEY,

	EVENT_RAW_KEY,        /* for the display, which emits EVENT_KEY unless the key is kept */
	EVENT_PUBLISH_FAILED, /* the broker did not take a message from the outbox */
	EVENT_DEVICE_CHANGED, /* its model, its settings or the reason why it is offline */
	EVENT_PROBE_READ,     /* it has had a reading, even an equal one */
	EVENT_PROBE_REMOVED,
	EVENT_SAVE_SOON,    /* something that the state file holds has changed */
	EVENT_SAVE_NOW,     /* the same, for a change that a crash must not lose */
	EVENT_ADDED,        /* to the display list, by a start or a reload */
	EVENT_RECONFIGURED, /* by a reload; the old configuration is freed afterwards */
	EVENT_REMOVED,

	/* These have no device. */
	EVENT_SOURCE,       /* something that a placeholder can show has changed */
	EVENT_DISCONNECTED, /* the client `owner` has gone, and what it owns must go too */
};

#define DISPLAY_EVENT_COUNT (EVENT_MENU + 1)
#define CLIENT_EVENT_COUNT (EVENT_RELOAD + 1)

enum key_action { KEY_PRESS, KEY_HOLD, KEY_RELEASE };

/* Identifies a client's connection. No number is used twice. */
typedef uint64_t owner_t;

#define NO_OWNER ((owner_t)0)

/* Borrowed, with all that it points to, for the length of the call. */
struct event {
	enum event_kind kind;
	struct device *device;
	owner_t owner; /* if set, no other client gets the event, and this one need not subscribe */
	uint8_t index; /* of the key, the output or the [value], from 0 */
	enum key_action action;
	const struct probe *probe;
	const struct sources *sources; /* EVENT_BROKER and EVENT_VALUE */
	const struct trace *trace;
	const struct cJSON
		*choice; /* EVENT_MENU: the event's parameters, such as "id" and "value" */
};

struct subscriber {
	struct list link; /* list_remove() ends the subscription, but not from inside `notify` */
	void (*notify)(struct subscriber *subscriber, const struct event *event);
};

struct events {
	struct list subscribers;
};

static inline void events_subscribe(struct events *events, struct subscriber *subscriber,
				    void (*notify)(struct subscriber *, const struct event *))
{
	subscriber->notify = notify;
	list_append(&events->subscribers, &subscriber->link);
}

static inline void events_emit(struct events *events, const struct event *event)
{
	list_for_each (struct subscriber, subscriber, &events->subscribers, link)
		subscriber->notify(subscriber, event);
}

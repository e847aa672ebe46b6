/* The daemon on a broker: what is done when the connection comes and goes, and at a reload. */
#pragma once

#include "daemon/broker/outbox.h"
#include "daemon/mqtt/inbox.h"
#include "daemon/mqtt/retained.h"
#include "daemon/mqtt/subscriptions.h"

enum mqtt_state {
	MQTT_OFFLINE,     /* the broker is away, or there is none */
	MQTT_SUBSCRIBING, /* "online" waits until commands can reach us */
	MQTT_ONLINE,
	MQTT_PURGING,    /* this outlasts a lost connection */
	MQTT_PURGED,     /* off the broker until a reload */
	MQTT_RESTARTING, /* the session is stopping, and will start again with `wanted` */
	MQTT_STOPPING,
};

struct mqtt {
	struct display_list *displays;
	struct mqtt_config wanted; /* the session may still be stopping with an older one */
	enum mqtt_state state;
	char status_topic[SETTING_SIZE + sizeof("/status")];
	struct session session;
	struct session_listener listener;
	struct subscriber subscriber;
	struct subscriptions subscriptions;
	struct inbox inbox;
	struct outbox outbox;
	struct retained retained;
	struct list publishers, peeks;
	struct timer republish_timer;
	struct timer restart_timer; /* lets the answer to a reload go first */
	uint32_t echoes;            /* of our own "online", that have yet to come back */
	uint32_t refusals;          /* of publications, since the last connect, reload or purge */
	struct log_limit log_limit;
	struct waiter *purge_waiter; /* or NULL */
	void (*stopped)(struct mqtt *mqtt);
};

void mqtt_init(struct mqtt *mqtt, struct api *api, struct store *store);
void mqtt_finish(struct mqtt *mqtt);

/* Follows the display list's configuration. It reconnects only if that is needed. */
void mqtt_configure(struct mqtt *mqtt);

/*
 * Clears all that we have retained, and leaves the broker until mqtt_configure(). Unless the purge
 * is refused, the waiter is called when the broker has cleared the topics.
 */
bool mqtt_purge(struct mqtt *mqtt, size_t *topics, struct waiter *waiter, struct fault *fault);

/*
 * Publishes "offline" and disconnects. `stopped` is called from the loop, within half a second, and
 * sooner if `deadline` is near.
 */
void mqtt_stop(struct mqtt *mqtt, usec_t deadline, void (*stopped)(struct mqtt *));

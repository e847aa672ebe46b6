/* One connection to the broker, on the event loop. The blocking connect runs on a thread. */
#pragma once

#include "daemon/base/core.h"
#include "daemon/base/watch.h"
#include "daemon/base/work.h"
#include "daemon/broker/connection.h"
#include "daemon/config/config.h"

struct transport_listener {
	struct broker_listener broker;
	void (*opened)(struct transport_listener *listener); /* TCP is up; may be NULL */
	void (*failed)(struct transport_listener *listener); /* it must destroy the transport */
};

struct transport {
	struct broker_connection connection; /* the thread's, until `opened` or `failed` */
	struct transport_listener *listener; /* NULL once it has been abandoned */
	struct core *core;
	struct mqtt_config config;
	struct work work;
	struct watch watch;
};

/* Without a base topic, the connection has no will. */
struct transport *transport_create(struct core *core, const struct mqtt_config *config,
				   struct broker_features features,
				   struct transport_listener *listener);

/* The listener is not called again. Never call it from a `broker` callback. */
void transport_destroy(struct transport *transport);

/* Has the loop write what was queued on the connection. */
void transport_flush(struct transport *transport);

/* Sends a ping if one is due. It may call `failed`. */
void transport_keep_alive(struct transport *transport);

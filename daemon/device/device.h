/*
 * One display as a piece of hardware, whether it is there or not. Each part has a file of its own,
 * and its functions take the whole device.
 */
#pragma once

#include "daemon/config/config.h"
#include "daemon/device/exchange.h"
#include "daemon/device/identify.h"
#include "daemon/device/keypad.h"
#include "daemon/device/memory.h"
#include "daemon/device/outputs.h"
#include "daemon/device/painter.h"
#include "daemon/device/presence.h"
#include "daemon/device/probes.h"
#include "daemon/device/queue.h"
#include "daemon/device/settings.h"
#include "daemon/device/setup.h"

struct counters {
	uint64_t bytes_sent, bytes_received, frames, commands, keys, timeouts, flow_stops,
		connections;
};

struct device {
	struct core *core;
	struct device_config config;
	struct log_limit log_limit;
	bool muted; /* it is being made or removed, so nobody is told of it */

	/* Until it is known, a model that can do nothing, of the configured or the largest size. */
	struct model model;
	bool model_known;
	bool size_certain;
	bool remember; /* a client's commands are to be saved */

	struct link *link;
	struct tuning tuning;
	struct memory memory;
	struct counters counters;

	struct presence presence;
	struct identify identify;
	struct queue queue;
	struct exchange exchange;
	struct painter painter;
	struct setup setup;
	struct settings settings;
	struct keypad keypad;
	struct outputs outputs;
	struct probes probes;
};

/* It opens its link once the loop runs, so there is time to restore its state. */
void device_init(struct device *device, struct core *core, const struct device_config *config,
		 struct frame_source *source);
/* Every waiter is told that the display is offline. To end pulses, use presence_stop() first. */
void device_finish(struct device *device);

/* Applies only what has changed. */
void device_reconfigure(struct device *device, const struct device_config *config);

/* Works out `model` from the configuration and `memory`. */
void device_choose_model(struct device *device);

/* What we remember, or else what is configured. */
struct tuning device_likeliest_tuning(const struct device *device);

/* The fault for whoever wanted it while it is not online. */
void device_explain_absence(const struct device *device, struct fault *fault);
/* Refuses, with that fault, unless it is online. */
bool device_is_reachable(const struct device *device, struct fault *fault);

/* Whether it can be asked anything. One of which we know nothing is assumed to. */
bool device_answers(const struct device *device);

static inline bool device_is_on_i2c(const struct device *device)
{
	return device->config.link.kind == LINK_I2C;
}

/* Tells the subscribers, as an event of this device. */
void device_tell(struct device *device, struct event event);

static inline void device_emit(struct device *device, enum event_kind kind)
{
	device_tell(device, (struct event){ .kind = kind });
}

/* A line that begins with its name. Such lines are rationed, since a bad cable can cause them. */
void device_log(struct device *device, int priority, const char *format, ...) PRINTF_LIKE(3, 4);

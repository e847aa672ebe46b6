/*
 * The device's state machine. It opens the link, starts the parts once the display has answered,
 * stops them when it is lost, and keeps trying to get it back.
 *
 *   CLOSED -> OPENING -> IDENTIFYING <-> ONLINE
 *                            |            |
 *                            +-> LEAVING <+
 *
 * Any of these ends in CLOSED when the link fails or is to be reopened, or in STOPPED at a stop.
 */
#pragma once

#include "daemon/device/channel.h"

enum presence_state {
	PRESENCE_CLOSED,
	PRESENCE_OPENING,
	PRESENCE_IDENTIFYING,
	PRESENCE_ONLINE,
	PRESENCE_LEAVING, /* the last commands are on their way out */
	PRESENCE_STOPPED,
};

struct presence {
	enum presence_state state;
	struct timer timer;    /* for the state's next step */
	uint32_t failed_opens; /* in a row */
	uint64_t connections;
	struct fault problem; /* its message is "" while all is well */
	struct waiter flushed;
	struct waiter *stopper;
};

/* Leaves as device_stop() does, and opens the link anew. `new_link` drops the old problem. */
void presence_restart(struct device *device, bool new_link);

/* Works out `model` anew, from the configuration and the saved identity. */
void presence_choose_model(struct device *device);

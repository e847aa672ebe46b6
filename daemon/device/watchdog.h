/*
 * A serial display gives no sign when it loses power, so it is asked for its version at intervals.
 */
#pragma once

#include "daemon/device/channel.h"

struct watchdog {
	void (*expired)(struct device *device); /* after three misses in a row */

	enum {
		WATCHDOG_STOPPED,
		WATCHDOG_UNPROVEN, /* no check has been answered since the start */
		WATCHDOG_PROVEN,
	} state;
	uint8_t misses;
	struct timer timer;
	struct job check;
};

void watchdog_init(struct device *device, void (*expired)(struct device *));

void watchdog_start(struct device *device);
void watchdog_stop(struct device *device);

/* Starts `check_interval` anew. */
void watchdog_schedule(struct device *device);

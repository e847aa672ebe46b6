/* A display's input devices, as a source of its keys. Each is opened again whenever it returns. */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/config/device_config.h"
#include "daemon/link/link.h"

struct input_device {
	struct inputs *owner;
	struct link_listener listener;
	struct link *link; /* NULL while it is away */
	struct fault problem;
	bool retried;  /* it has failed to open at least once since it was last open */
	uint32_t down; /* its keys that are, with bit 0 for A */
};

struct inputs {
	struct core *core;
	void (*key)(struct inputs *inputs, uint8_t index, bool down);
	char name[NAME_SIZE]; /* the display's, for the log */
	struct input_config config;
	struct input_device all[MAX_INPUTS];
	struct timer timer; /* for the next try at those that are away */
	struct log_limit log_limit;
};

/* `key` gets an up for every down, also when a device is lost or no longer configured. */
void inputs_init(struct inputs *inputs, struct core *core,
		 void (*key)(struct inputs *, uint8_t index, bool down));
/* For the start and each reload. A device that keeps its place in the list stays open. */
void inputs_configure(struct inputs *inputs, const struct device_config *config);
/* `key` is not called. */
void inputs_finish(struct inputs *inputs);

/* Why one of the devices is not open, or NULL. */
const char *inputs_problem(const struct inputs *inputs);

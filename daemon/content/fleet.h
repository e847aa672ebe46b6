/* All displays, as the configuration has them. */
#pragma once

#include "daemon/content/display.h"

struct fleet {
	struct core *core;
	struct config *config;
	struct sources sources;
	struct subscriber subscriber;

	struct display *displays[MAX_DISPLAYS]; /* in the configuration's order */
	size_t count;

	size_t stopping; /* displays that are on their way out, in the fleet or not */
	void (*stopped)(struct fleet *fleet);
};

void fleet_init(struct fleet *fleet, struct core *core);

/* Only after `stopped`, or if it was never configured. */
void fleet_finish(struct fleet *fleet);

/* Takes `config` over. Displays come and go; the others keep their port, content and outputs. */
void fleet_configure(struct fleet *fleet, struct config *config);

/* Ends pulses and closes every link. `stopped` is called in the time that presence_stop() has. */
void fleet_stop(struct fleet *fleet, void (*stopped)(struct fleet *));

/* NULL if there is none. */
struct display *fleet_find(const struct fleet *fleet, const char *name);

/* All displays, as the configuration has them. */
#pragma once

#include "daemon/content/display.h"

struct display_list {
	struct core *core;
	struct config *config;
	struct sources sources;
	struct subscriber subscriber;

	struct display *all[MAX_DISPLAYS]; /* in the configuration's order */
	size_t count;
	struct budget budget;

	size_t stopping; /* displays that are closing their links, removed ones included */
	void (*stopped)(struct display_list *displays);
};

void display_list_init(struct display_list *displays, struct core *core);

/* Only after `stopped`, or if it was never configured. */
void display_list_finish(struct display_list *displays);

/* Takes `config` over. Displays come and go; the others keep their port, content and outputs. */
void display_list_configure(struct display_list *displays, struct config *config);

/* Ends pulses and closes every link. `stopped` is called in the time that device_stop() has. */
void display_list_stop(struct display_list *displays, void (*stopped)(struct display_list *));

/* NULL if there is none. */
struct display *display_list_find(const struct display_list *displays, const char *name);

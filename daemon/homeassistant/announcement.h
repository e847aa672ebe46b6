/*
 * What Home Assistant has been told of one display, and what to tell it next. Two changes take two
 * messages each, so the first step is kept in `saved`, which is MQTT's section of the state file:
 * - A component that is merely left out would linger, so it is first sent with only its platform.
 * - A page must be among the select's options before it can be the select's state.
 */
#pragma once

#include "daemon/content/display_list.h"
#include "daemon/homeassistant/discovery.h"

struct announcement {
	const struct display *display;
	/* In `saved`: */
	cJSON *options;    /* maps each to whether Home Assistant is known to have it */
	cJSON *components; /* maps the key of each that has been sent to its platform */

	char selected[NAME_SIZE]; /* the select's state */
	usec_t spent_until;       /* limits how often new pages cause a message */
	usec_t add_at, prune_at;  /* when options are due to be added or dropped; or USEC_NEVER */
	bool saved_changed;       /* for the caller to clear */
};

void announcement_init(struct announcement *announcement, const struct display *display,
		       cJSON *saved);

/* The discovery message, for the caller to delete. Build again at `add_at` and `prune_at`. */
cJSON *announcement_build(struct announcement *announcement, const struct mqtt_config *config,
			  usec_t now);

/* Home Assistant has had time to apply `message`. Takes the removals out of it. */
void announcement_confirm(struct announcement *announcement, cJSON *message);

/* Updates `selected`. It does not follow rotation, since Home Assistant records each change. */
void announcement_select(struct announcement *announcement);

/* Drops what is saved of displays that are not in the list, or of all if that is NULL. */
void announcement_forget(cJSON *saved, const struct display_list *kept);

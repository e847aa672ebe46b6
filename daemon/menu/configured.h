/* The menu of the configuration's [item] sections, or else the default menu. */
#pragma once

#include "daemon/menu/dialogs.h"

/*
 * A zeroed struct is a menu that has never been opened. Its tree is a copy of the configuration's,
 * with the state that the items show, and is made anew when either may have changed.
 */
struct configured_menu {
	struct dialog dialog;
	usec_t stale_at;
	const struct display_config *config; /* that the tree was made from; NULL after a reload */
};

void configured_menu_open(struct configured_menu *configured, struct dialog_queue *queue);

/* Follows a reload, and the events that change what an item shows. */
void configured_menu_handle_event(struct configured_menu *configured, const struct event *event);

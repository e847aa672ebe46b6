/* What the keypads of all displays do: dialogs, the entry of codes, and the actions of keys. */
#pragma once

#include "daemon/menu/dialogs.h"

enum {
	MAX_DIALOGS = 8, /* showing or waiting on one display */
	MAX_TOTAL_DIALOGS = 64,
};

struct menus {
	struct subscriber subscriber;
	struct list keypads;
	struct lost_code lost; /* on a removed display, which may come back under another name */
};

/* Follows the displays that are added from now on. */
void menus_init(struct menus *menus, struct core *core);
/* Closes every dialog. It comes before the displays stop, so that they stop on their pages. */
void menus_finish(struct menus *menus);

/* The display's dialogs, provided that a dialog with this tree may be added to it. Else NULL. */
struct dialog_queue *menus_admit(struct menus *menus, struct display *display,
				 const struct item *root, struct fault *fault);

/* NULL after menus_finish(). */
struct dialog_queue *menus_queue(const struct menus *menus, const struct display *display);

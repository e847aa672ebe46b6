/* What a key is called, and what it stands for. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/menu/key.h"

enum key_binding {
	BOUND_NOTHING,
	BOUND_NEXT_PAGE,
	BOUND_PREVIOUS_PAGE,
	BOUND_DISMISS,
	BOUND_BACKLIGHT,
	BOUND_MENU,
};

/* For a key's effective label and role, see key_meaning(). */
struct key_config {
	char name[NAME_SIZE]; /* its letter, unless configured; no two keys share one */
	enum key_binding action;
	char label[KEY_LABEL_SIZE]; /* from `keypad`, or "" */
	int32_t role;               /* an enum key_role, or NOT_SET */
	uint16_t code;              /* the input device's key that presses it, or 0 */
};

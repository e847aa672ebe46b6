/* One display's entry in the state file. docs/state.md has the format. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/display.h"

/* A moment on both clocks. Only the wall clock means anything after a restart. */
struct moment {
	usec_t now, wall;
};

cJSON *snapshot_take(const struct display *display, struct moment moment);

/*
 * Gives a display that has just been made what `entry` has, which may be anything. Returns false,
 * with the first cause, if some of it had to be left out.
 */
bool snapshot_restore(struct display *display, const cJSON *entry, struct moment moment,
		      struct fault *fault);

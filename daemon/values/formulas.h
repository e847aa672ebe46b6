/* The values that follow others, by a `formula` or an `available_when`. */
#pragma once

#include "daemon/values/placeholders.h"

/* The context of this moment, for an expression that belongs to the display with this name. */
struct context formulas_context(const struct sources *sources, const char *display);

/*
 * Evaluates those that are due, or that read one of `stirred` or another such, and adds what that
 * changes to `changed`. Returns when the next is due.
 */
usec_t formulas_update(struct sources *sources, struct input_set stirred, struct input_set *changed,
		       usec_t now);

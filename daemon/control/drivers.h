/* Tells the gate what `on_when` and the thermostats demand. The gate has all state and timing. */
#pragma once

#include "daemon/content/display.h"

/* All that the display's drivers depend on. */
struct input_set drivers_inputs(const struct display_config *config);

/* Returns when a demand may change with no event. */
usec_t drivers_update(struct display *display, usec_t now);

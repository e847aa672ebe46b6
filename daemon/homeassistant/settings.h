/* The entities of a display's settings, announced values and thermostats. */
#pragma once

#include "daemon/content/display.h"
#include "daemon/homeassistant/builder.h"

/* Whether it is retained on value/NAME below this display. */
bool value_is_published_on(const struct value_config *value, const struct display *display);

void settings_add_entities(struct builder *b, const struct display *display);

/* A display as one device of Home Assistant's (2024.11 or later). */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/display.h"

/* The caller frees it. */
char *discovery_topic(const struct mqtt_config *config, const struct display *display);

/* The display's model must be known. */
cJSON *discovery_describe(const struct mqtt_config *config, const struct display *display);

/*
 * A component that is merely left out would linger, so it is first sent with only its platform.
 * `known` maps the keys of the components last sent to their platforms, and is brought up to date.
 * Returns whether it changed; if so, the description should be sent once more after a pause.
 */
bool discovery_add_removals(cJSON *description, cJSON *known);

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
 * `known` maps the keys of the components that have been sent to their platforms. This adds new
 * ones to it, and those that have gone to the description. Returns whether there were any.
 */
bool discovery_add_removals(cJSON *description, cJSON *known);

/* Takes the removals out of both, once they have been sent. Returns whether there were any. */
bool discovery_drop_removals(cJSON *description, cJSON *known);

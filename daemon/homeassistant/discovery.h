/* A display as one device of Home Assistant's (2024.11 or later). */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/display.h"

/* The display's topic for what only Home Assistant's entities need. */
#define HOME_ASSISTANT_LEAF "home_assistant"

/* The caller frees the topic. */
char *discovery_topic(const struct mqtt_config *config, const struct device *device);

/* Whether discovery_topic() could have returned this, under any configuration. */
bool discovery_is_topic(const char *topic);

/* Whether the value is retained on value/NAME below this display. */
bool value_is_published_on(const struct value_config *value, const struct display *display);

/* The model must be known. The names of the members of `pages` are the select's options. */
cJSON *discovery_describe(const struct mqtt_config *config, const struct display *display,
			  const cJSON *pages);

/*
 * The payload for HOME_ASSISTANT_LEAF. `since` is the wall time of the connect. It tells the
 * blueprints of a reconnect that Home Assistant, being away from the broker too, did not see.
 */
cJSON *discovery_describe_state(const struct mqtt_config *config, const struct device *device,
				const char *selected_page, usec_t since);

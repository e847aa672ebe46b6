/* Adds components to a discovery message. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/device/device.h"

struct builder {
	const struct device *device;
	const char *base; /* the daemon's */
	char *id;
	cJSON *components;
	char item[NAME_SIZE]; /* the row, output, value or the like whose entity is being added */
};

/* What is NULL is left out. In all but the name, a * stands for the builder's `item`. */
struct entity {
	const char *platform, *key, *name;
	const char *command, *state; /* topics, below the display's */
	const char *value;           /* the template for the state's payload */
	const char *device_class, *category, *icon;
	/*
	 * Home Assistant drops an action on an unavailable entity, so whatever the daemon accepts
	 * while the display is away needs only the daemon.
	 */
	bool needs_display;
	bool disabled; /* until the user enables it */
};

/* A member with "topic" in its name is a topic below the display's. NULL adds nothing. */
void builder_put(const struct builder *b, cJSON *object, const char *name, const char *text);

/* Available while the daemon is. Returns the list, for more topics that must all be online. */
cJSON *builder_put_availability(const struct builder *b, cJSON *object);

/* Both return the component, for more members. A * can be only at the end of a key. */
cJSON *builder_add_component(const struct builder *b, const char *platform, const char *key);
cJSON *builder_add(const struct builder *b, struct entity entity);

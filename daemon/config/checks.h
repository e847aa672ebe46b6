/* Checks of settings that are each valid alone, but conflict or need one another. */
#pragma once

#include "daemon/config/sections.h"

/* False if the file does not say, and only the display can. */
bool known_model(const struct device_config *device, struct model *model);

bool probe_is_named(const struct device_config *device, const char *name);

/* Reports "key: why" at the key's line, or at the heading if the section lacks the key. */
void mistake_in_key(struct parser *parser, const struct section *section, const char *key,
		    const char *why);

/* These report `key` if it is given without the key `needed`, or without [mqtt]. */
void check_needs(struct parser *parser, const struct section *section, const char *key,
		 const char *needed);
void check_needs_broker(struct parser *parser, const struct section *section, const char *key);

/* Refuses an output that the model is known to lack. */
bool check_output(const struct device_config *device, int32_t number, struct fault *fault);

void check_mqtt(struct parser *parser, const struct section *section);

/* Checks config->displays[index] in itself and against those before it. */
void check_display(struct parser *parser, size_t index);

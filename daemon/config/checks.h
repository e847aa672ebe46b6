/* Mistakes that lie between settings, each of which is fine by itself. */
#pragma once

#include "daemon/config/sections.h"

/* The model, where the file tells it. */
bool known_model(const struct device_config *device, struct model *model);

bool probe_is_named(const struct device_config *device, const char *name);

/* The place of a keypad's letter from A, or -1. */
int32_t key_index(const char *letter);

void check_mqtt(struct parser *parser, const struct section *section);

/* Checks config->displays[index] in itself and against those before it. */
void check_display(struct parser *parser, size_t index);

/* Once every section is read, because two keys may swap their letters. */
void check_key_names(struct parser *parser, const struct outline *outline);

/* Refuses a template that names what is not there, or a field that lies off the display. */
bool check_field(const struct config *config, const struct device_config *device,
		 const struct field_config *field, struct fault *fault);

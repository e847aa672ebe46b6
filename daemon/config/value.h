/* For the sections that make values: [value], and others such as [thermostat]. */
#pragma once

#include "daemon/config/sections.h"

/* A value as a section with no key would make it, but for the name. */
struct value_config value_config_default(void);

/*
 * Takes the value over, or else reports why not and finishes it. Its expressions are checked once
 * all sections have been read.
 */
bool config_add_value(struct parser *parser, const struct section *section,
		      struct value_config *value);

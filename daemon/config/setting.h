/* What is particular to a [value] that is a setting. See also setting_accept(). */
#pragma once

#include "daemon/config/sections.h"

/* Reads a choice's names into a NULL-ended list. The caller frees it and them, whatever the result.
 */
bool options_read(const char *text, char ***options, size_t *count, struct fault *fault);

/* Checks its range, its options and its default, and fills in those that the section leaves out. */
void check_setting(struct parser *parser, const struct section *section,
		   struct value_config *setting);

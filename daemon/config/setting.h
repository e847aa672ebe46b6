/* What is particular to a [value] that is a setting. See also setting_accept(). */
#pragma once

#include "daemon/config/sections.h"

key_reader read_setting_options; /* its member is the whole struct value_config */

/* Checks its range, its options and its default, and fills in those that the section leaves out. */
void check_setting(struct parser *parser, const struct section *section,
		   struct value_config *setting);

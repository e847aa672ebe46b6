/* What is said of a key or a section that does not exist. */
#pragma once

#include "daemon/config/sections.h"

/* These take all the kinds of section, NULL-ended. */
void unknown_refuse_section(const struct section_kind *const *kinds, const struct section *section,
			    struct mistakes *mistakes);
void unknown_refuse_keys(const struct section_kind *const *kinds, const struct section_kind *kind,
			 const struct section *section, struct mistakes *mistakes);

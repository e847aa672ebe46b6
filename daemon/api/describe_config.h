/* The configuration's files as JSON. These add to a list. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/config/files.h"
#include "lib/base/param.h"

extern const struct param section_members[], mistake_members[];

/* Each section as it was written, less the secrets of all files but managed.conf. */
void describe_sections(cJSON *list, const struct config_files *files);

/* Either the warnings, or the others. */
void describe_mistakes(cJSON *list, const struct config_files *files,
		       const struct mistakes *mistakes, bool warnings);

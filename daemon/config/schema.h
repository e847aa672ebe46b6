/* Rows of the description as JSON Schema. The caller deletes what these return. */
#pragma once

#include "daemon/base/json.h"
#include "lib/base/param.h"

/*
 * A table that has a name is described once, as a member of `named`, and is referred to as
 * #/components/schemas/NAME. With NULL for `named`, it is described in place.
 */
cJSON *schema_of_param(const struct param *param, cJSON *named);

/* An object with these members. A result has all of its own but the occasional ones. */
cJSON *schema_of_table(const struct param *table, bool is_result, cJSON *named);

/* The configuration's sections and keys. */
cJSON *schema_of_config(void);

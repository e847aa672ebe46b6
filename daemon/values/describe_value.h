/* A [value] as JSON. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/values/sources.h"
#include "lib/base/param.h"

extern const struct param value_members[];

/* Adds those to `object`, for the value with this index. */
void describe_value(cJSON *object, const struct sources *sources, size_t index);

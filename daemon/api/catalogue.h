/* The list of all methods, and the document that describes them. */
#pragma once

#include "daemon/api/methods.h"
#include "daemon/base/json.h"

/* The method after `method`, or the first for NULL. NULL after the last. */
const struct method *catalogue_next(const struct method *method);

/* NULL if there is none of that name. */
const struct method *catalogue_find(const char *name);

/* The OpenRPC document that `rpc.discover` returns. The caller deletes it. */
cJSON *catalogue_describe(void);

/* The parameters that a method takes besides its own: `display`, and for some `page`. */
const struct param *catalogue_common_params(const struct method *method);

/* Makes fields that can be drawn out of fields that are templates. */
#pragma once

#include "daemon/values/placeholders.h"
#include "lib/render/layer.h"

/*
 * Appends a copy of each field of `source` to `filled`, with its placeholders filled in. Returns
 * when that may change without an event, or USEC_NEVER.
 */
usec_t fill_layer(struct layer *filled, const struct layer *source, const struct context *context);

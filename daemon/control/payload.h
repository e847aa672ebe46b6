/* Expands a `payload_template`. In JSON, what a placeholder inserts stays one value. */
#pragma once

#include "daemon/values/placeholders.h"

void payload_add(struct buffer *out, const char *template, const struct context *context);

/* A fault as a JSON-RPC error object, {"code", "message", "data": {"kind"}}, and back. */
#pragma once

#include "daemon/base/json.h"

void rpc_add_error(struct buffer *out, const struct fault *fault);

/* The same, with the members of `details` in "data" too. It may be NULL. */
void rpc_add_detailed_error(struct buffer *out, const struct fault *fault, const cJSON *details);

void rpc_read_error(const cJSON *error, struct fault *fault);

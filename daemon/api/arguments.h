/* The `args` of the method `command`. */
#pragma once

#include "daemon/base/json.h"
#include "lib/protocol/encode.h"

/*
 * Spreads `args` out into the values of an invocation whose id is set. A block may be given as so
 * many numbers, as a list of them, or as a string. Ranges are left for command_encode() to check.
 */
bool arguments_read(const struct model *model, const cJSON *args, struct invocation *invocation,
		    struct fault *fault);

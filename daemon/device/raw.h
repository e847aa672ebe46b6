/* The display's own commands, run for a client. The daemon stays in step with what they change. */
#pragma once

#include "daemon/device/job.h"
#include "lib/protocol/encode.h"

/* Whether the command can go over this display's link, and be answered if it has an answer. */
bool raw_is_possible(const struct device *device, enum command_id id, struct fault *fault);

/* The display must be online. Unless it is refused, the waiter hears the reply. */
bool raw_run(struct device *device, const struct invocation *invocation, bool confirmed,
	     struct waiter *waiter, struct fault *fault);

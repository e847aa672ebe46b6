#pragma once

#include "daemon/ctl/channel.h"
#include "daemon/ctl/order.h"
#include "daemon/ctl/output.h"

/* Follows a display on an open channel until a signal ends it, and waits out a daemon's absence. */
enum exit_status watch_run(struct channel *channel, const struct order *order);

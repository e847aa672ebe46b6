/*
 * Fetches one message from the broker, for the method `peek`. Each has a connection of its own, so
 * that a filter cannot replay a command, double one, or get the daemon's subscriptions refused.
 */
#pragma once

#include "daemon/api/api.h"
#include "daemon/mqtt/session.h"

/* Unless it is refused, it joins `peeks` until it has filled the result and called the waiter. */
bool peek_start(struct list *peeks, const struct session *session,
		const struct display_list *displays, const struct peek_request *request,
		struct fault *fault);

void peek_cancel_all(struct list *peeks);

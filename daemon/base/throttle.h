/* Rate-limits a callback: it runs at once if it has been idle, and at most once per interval. */
#pragma once

#include "daemon/base/core.h"
#include "daemon/base/timer.h"

struct throttle {
	struct timer timer;
	usec_t interval, last;
	void (*fire)(struct throttle *throttle);
};

void throttle_init(struct throttle *throttle, struct core *core, usec_t interval,
		   void (*fire)(struct throttle *));
void throttle_finish(struct throttle *throttle);
void throttle_request(struct throttle *throttle);

#include "daemon/base/throttle.h"

static void on_timer(struct timer *timer, usec_t now)
{
	struct throttle *throttle = container_of(timer, struct throttle, timer);

	throttle->last = now;
	throttle->fire(throttle);
}

void throttle_init(struct throttle *throttle, struct core *core, usec_t interval,
		   void (*fire)(struct throttle *))
{
	*throttle = (struct throttle){ .interval = interval, .last = -interval, .fire = fire };
	timer_init(&throttle->timer, &core->loop, on_timer);
}

void throttle_finish(struct throttle *throttle)
{
	timer_finish(&throttle->timer);
}

void throttle_request(struct throttle *throttle)
{
	timer_set_by(&throttle->timer, throttle->last + throttle->interval);
}

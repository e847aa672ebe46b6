#include "daemon/control/control.h"

#include "daemon/base/clock.h"
#include "daemon/control/drivers.h"

static void update_drivers(struct control *control, size_t index, usec_t now)
{
	control->drivers[index].due = drivers_update(control->displays->all[index], now);
	timer_set_by(&control->timer, control->drivers[index].due);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct control *control = container_of(timer, struct control, timer);

	if (!control->config)
		return;
	for (size_t i = 0; i < control->displays->count; i++) {
		if (control->drivers[i].due <= now)
			update_drivers(control, i, now);
		timer_set_by(timer, control->drivers[i].due);
	}
	timer_set_by(timer, rules_handle_time(&control->rules, now));
}

static void configure(struct control *control)
{
	const struct display_list *displays = control->displays;

	control->driver_inputs = (struct input_set){ 0 };
	for (size_t i = 0; i < displays->count; i++) {
		control->drivers[i].inputs = drivers_inputs(displays->all[i]->config);
		control->drivers[i].due = 0;
		input_set_add(&control->driver_inputs, &control->drivers[i].inputs);
	}
	rules_configure(&control->rules, displays);
	control->config = displays->config;
	on_timer(&control->timer, clock_now());
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct control *control = container_of(subscriber, struct control, subscriber);
	const struct sources *sources = &control->displays->sources;

	if (event->kind == EVENT_REMOVED || control->config != sources->config)
		control->config = NULL;
	if (event->kind == EVENT_RELOAD)
		configure(control);
	if (!control->config)
		return;
	if (sources_event_affects(sources, event, &control->driver_inputs))
		for (size_t i = 0; i < control->displays->count; i++)
			if (sources_event_affects(sources, event, &control->drivers[i].inputs))
				update_drivers(control, i, clock_now());
	timer_set_by(&control->timer, rules_handle_event(&control->rules, sources, event));
}

void control_init(struct control *control, struct display_list *displays)
{
	*control = (struct control){ .displays = displays };
	timer_init(&control->timer, &displays->core->loop, on_timer);
	events_subscribe(&displays->core->events, &control->subscriber, on_event);
	configure(control);
}

void control_finish(struct control *control)
{
	list_remove(&control->subscriber.link);
	timer_finish(&control->timer);
	rules_finish(&control->rules);
}

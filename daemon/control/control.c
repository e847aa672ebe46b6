#include "daemon/control/control.h"

#include <math.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/config/gpo.h"
#include "daemon/content/templates.h"
#include "lib/base/words.h"

static void follow_conditions(struct display *display, size_t index, const struct context *context,
			      usec_t *until)
{
	const struct drive_config *drive = &display->config->control.drives[index];
	const enum truth start = placeholders_decide(drive->on_when, context, until);
	enum truth stop = start == TRUTH_TRUE ? TRUTH_FALSE : TRUTH_TRUE;

	if (drive->off_when)
		stop = placeholders_decide(drive->off_when, context, until);
	device_drive_output(&display->device, index,
			    start == TRUTH_UNKNOWN || stop == TRUTH_UNKNOWN
				    ? DEMAND_UNKNOWN
				    : demand_latch(device_output_demand(&display->device, index),
						   start == TRUTH_TRUE, stop == TRUTH_TRUE));
}

static const struct value *value_of(const struct display *display,
				    const struct thermostat_config *thermostat,
				    enum thermostat_value which)
{
	return &display->sources->values.all[thermostat->first_value + which];
}

static enum thermostat_mode mode_of(const struct display *display,
				    const struct thermostat_config *thermostat)
{
	return (enum thermostat_mode)
		word_index(value_of(display, thermostat, THERMOSTAT_MODE)->input,
			   thermostat_mode_names);
}

/* Returns whether the output for that direction is on. */
static bool regulate(struct display *display, const struct thermostat_config *thermostat,
		     enum direction_of_heat direction, usec_t now)
{
	struct device *device = &display->device;
	const uint8_t number = direction == HEATS ? thermostat->heat : thermostat->cool;
	const double reading = value_number(value_of(display, thermostat, THERMOSTAT_READING), now);
	const double target = value_number(value_of(display, thermostat, THERMOSTAT_TARGET), now);
	enum demand demand;

	if (number == 0)
		return false;
	if (!(mode_of(display, thermostat) & (direction == HEATS ? MODE_HEAT : MODE_COOL)))
		demand = DEMAND_OFF;
	else if (isnan(reading))
		demand = DEMAND_UNKNOWN;
	else
		demand = demand_for_target(device_output_demand(device, number - 1U), direction,
					   reading, target, thermostat->hysteresis);
	device_drive_output(device, number - 1U, demand);
	return device_output_is_on(device, number - 1U);
}

static void report(struct display *display, const struct thermostat_config *thermostat,
		   enum thermostat_value which, const char *text)
{
	struct fault fault;

	if (strcmp(value_of(display, thermostat, which)->input, text) != 0)
		sources_set_value(display->sources, thermostat->first_value + which, text,
				  strlen(text), &fault);
}

static void follow_thermostat(struct display *display, const struct thermostat_config *thermostat,
			      usec_t now)
{
	const bool heating = regulate(display, thermostat, HEATS, now);
	const bool cooling = regulate(display, thermostat, COOLS, now);
	const char *at_rest = mode_of(display, thermostat) == MODE_OFF ? "off" : "idle";

	report(display, thermostat, THERMOSTAT_OUTPUT, heating ? "1" : cooling ? "-1" : "0");
	report(display, thermostat, THERMOSTAT_ACTION,
	       heating   ? "heating"
	       : cooling ? "cooling"
			 : at_rest);
}

/* Tells the gate what a display's `on_when`s and thermostats demand. It has all state and timing.
 */
static void update_drivers(struct control *control, size_t index)
{
	struct display *display = control->displays->all[index];
	const struct control_config *config = &display->config->control;
	const struct context context = display_context(display, clock_now());
	usec_t until = USEC_NEVER;

	for (size_t i = 0; i < MAX_OUTPUTS; i++)
		if (config->drives[i].on_when)
			follow_conditions(display, i, &context, &until);
	for (size_t i = 0; i < config->thermostat_count; i++)
		follow_thermostat(display, &config->thermostats[i], context.now);
	control->drivers[index].due = until;
	timer_set_by(&control->timer, until);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct control *control = container_of(timer, struct control, timer);

	if (!control->config)
		return;
	for (size_t i = 0; i < control->displays->count; i++) {
		if (control->drivers[i].due <= now)
			update_drivers(control, i);
		timer_set_by(timer, control->drivers[i].due);
	}
	timer_set_by(timer, rules_handle_time(&control->rules, now));
}

static void configure(struct control *control)
{
	const struct display_list *displays = control->displays;

	control->driver_inputs = (struct input_set){ 0 };
	for (size_t i = 0; i < displays->count; i++) {
		control->drivers[i].inputs = gpo_driver_inputs(&displays->all[i]->config->control);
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
				update_drivers(control, i);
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

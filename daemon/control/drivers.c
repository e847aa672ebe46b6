#include "daemon/control/drivers.h"

#include <math.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/values/placeholders.h"
#include "lib/base/words.h"

struct input_set drivers_inputs(const struct display_config *config)
{
	const struct control_config *control = &config->control;
	struct input_set inputs = { 0 };

	for (size_t i = 0; i < MAX_OUTPUTS; i++) {
		if (control->drives[i].on_when)
			input_set_add(&inputs, &control->drives[i].on_when->inputs);
		if (control->drives[i].off_when)
			input_set_add(&inputs, &control->drives[i].off_when->inputs);
	}
	for (size_t i = 0; i < control->thermostat_count; i++) {
		const size_t first = control->thermostats[i].first_value;

		input_set_add_value(&inputs, first + THERMOSTAT_TARGET);
		input_set_add_value(&inputs, first + THERMOSTAT_MODE);
		input_set_add_value(&inputs, first + THERMOSTAT_READING);
		inputs.kinds |= INPUT_KIND(PART_GPO); /* for its action */
	}
	return inputs;
}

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

usec_t drivers_update(struct display *display, usec_t now)
{
	const struct control_config *control = &display->config->control;
	const struct context context = { .sources = display->sources,
					 .device = &display->device,
					 .now = now,
					 .wall = clock_wall() };
	usec_t until = USEC_NEVER;

	for (size_t i = 0; i < MAX_OUTPUTS; i++)
		if (control->drives[i].on_when)
			follow_conditions(display, i, &context, &until);
	for (size_t i = 0; i < control->thermostat_count; i++)
		follow_thermostat(display, &control->thermostats[i], now);
	return until;
}

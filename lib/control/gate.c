#include "lib/control/gate.h"

#include "lib/base/macros.h"

#define LONG_AGO (INT64_MIN / 2)

/* In binary, 18 - 17.7 is not quite 0.3. */
#define ROUNDING_ERROR 1e-9

_Static_assert(MAX_OUTPUTS <= 8, "a set of outputs is one byte");

enum demand demand_latch(enum demand before, bool start, bool stop)
{
	return !stop && (start || before == DEMAND_ON) ? DEMAND_ON : DEMAND_MET;
}

enum demand demand_for_target(enum demand before, enum direction_of_heat direction, double reading,
			      double target, double hysteresis)
{
	const double shortfall = direction == HEATS ? target - reading : reading - target;

	return demand_latch(before, shortfall >= hysteresis - ROUNDING_ERROR,
			    shortfall <= ROUNDING_ERROR);
}

void gate_reset_output(struct gate *gate, size_t index, bool on)
{
	gate->all[index] = (struct gate_output){ .demand = on ? DEMAND_ON : DEMAND_OFF,
						 .pin = on ? PIN_ON : PIN_OFF,
						 .since = LONG_AGO,
						 .pulse_end = USEC_NEVER };
}

static struct verdict off_because(enum gate_reason reason)
{
	return (struct verdict){ .reason = reason, .until = USEC_NEVER };
}

static struct verdict off_because_of(size_t other)
{
	return (struct verdict){ .reason = REASON_INTERLOCK, .until = USEC_NEVER, .other = other };
}

static usec_t max_on_ends(const struct gate_output *output)
{
	return usec_after(output->since, output->limits.max_on);
}

static struct verdict decide_to_stay_on(const struct gate *gate, size_t index, usec_t now)
{
	const struct gate_output *output = &gate->all[index];
	const usec_t latest_end = MIN(max_on_ends(output), output->pulse_end);
	const usec_t earliest_end = output->since + output->limits.min_on;

	if (output->demand == DEMAND_OFF || now >= output->pulse_end)
		return off_because(REASON_DEMAND);
	if (now >= latest_end)
		return off_because(REASON_MAX_ON);
	/* A new configuration can interlock two outputs that are both on. */
	for (size_t other = 0; other < MAX_OUTPUTS; other++)
		if ((output->limits.interlock & 1U << other) && gate->all[other].pin == PIN_ON)
			return off_because_of(other);
	if (output->demand == DEMAND_ON)
		return (struct verdict){ .on = true, .reason = REASON_DEMAND, .until = latest_end };
	if (now >= earliest_end)
		return off_because(REASON_DEMAND);
	return (struct verdict){ .on = true,
				 .reason = REASON_MIN_ON,
				 .until = MIN(earliest_end, latest_end) };
}

static struct verdict decide_to_start(const struct gate *gate, size_t index, usec_t now)
{
	const struct gate_output *output = &gate->all[index];
	struct verdict wait = { .reason = REASON_MIN_OFF,
				.until = output->since + output->limits.min_off };

	if (output->demand != DEMAND_ON)
		return off_because(REASON_DEMAND);
	if (output->spent)
		return off_because(REASON_MAX_ON);
	if (index >= gate->reachable || output->pin == PIN_GOING_OFF)
		return off_because(REASON_UNREACHABLE);
	for (size_t other = 0; other < MAX_OUTPUTS; other++) {
		const struct gate_output *partner = &gate->all[other];
		const usec_t changed_over = partner->since + output->limits.changeover;

		if ((output->limits.interlock & 1U << other) && partner->pin != PIN_OFF)
			return off_because_of(other);
		if ((output->limits.opposite & 1U << other) && partner->ran_last &&
		    changed_over > wait.until)
			wait = (struct verdict){ .reason = REASON_CHANGEOVER,
						 .until = changed_over };
	}
	if (now < wait.until)
		return wait;
	return (struct verdict){ .on = true, .reason = REASON_DEMAND, .until = USEC_NEVER };
}

struct verdict gate_decide(const struct gate *gate, size_t index, usec_t now)
{
	const struct gate_output *output = &gate->all[index];

	if (output->demand == DEMAND_UNKNOWN)
		return off_because(REASON_UNKNOWN);
	return output->pin == PIN_ON ? decide_to_stay_on(gate, index, now)
				     : decide_to_start(gate, index, now);
}

usec_t gate_rest_left(const struct gate *gate, size_t index, usec_t now)
{
	const struct gate_output *output = &gate->all[index];
	const usec_t off_since = output->pin == PIN_OFF ? output->since : now;

	return output->pin == PIN_ON ? 0 : MAX(off_since + output->limits.min_off - now, 0);
}

void gate_set_demand(struct gate *gate, size_t index, enum demand demand)
{
	gate->all[index].demand = demand;
	if (demand == DEMAND_OFF || demand == DEMAND_MET)
		gate->all[index].spent = false;
}

void gate_set_pin(struct gate *gate, size_t index, enum pin pin, usec_t now)
{
	struct gate_output *output = &gate->all[index];

	if (pin == PIN_ON) {
		for (size_t other = 0; other < MAX_OUTPUTS; other++)
			if (output->limits.opposite & 1U << other)
				gate->all[other].ran_last = false;
		output->ran_last = true;
	} else {
		output->spent |= output->pin == PIN_ON && output->demand == DEMAND_ON &&
				 now >= max_on_ends(output);
		output->pulse_end = USEC_NEVER;
	}
	if (pin == PIN_ON || (pin == PIN_OFF && output->pin != PIN_OFF))
		output->since = now;
	output->pin = pin;
}

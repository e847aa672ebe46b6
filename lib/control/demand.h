/* What is asked of an output, and how a pair of conditions or a thermostat arrives at it. */
#pragma once

#include <stdbool.h>

enum demand {
	DEMAND_OFF, /* at once */
	DEMAND_MET, /* off, but only once it has run for `min_on` */
	DEMAND_ON,
	DEMAND_UNKNOWN, /* off at once, because there is no reading to go by */
};

/* `stop` wins over `start`. While neither holds, the output goes on as it was. */
enum demand demand_latch(enum demand before, bool start, bool stop);

/* Also the sign of the change in temperature. */
enum direction_of_heat { COOLS = -1, HEATS = 1 };

/* For one of a thermostat's outputs: it runs from `hysteresis` short of `target` until it is met.
 */
enum demand demand_for_target(enum demand before, enum direction_of_heat direction, double reading,
			      double target, double hysteresis);

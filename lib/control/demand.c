#include "lib/control/demand.h"

/* In binary, 18 - 17.7 is not quite 0.3. */
#define ROUNDING_ERROR 1e-9

enum demand demand_latch(enum demand before, bool start, bool stop)
{
	return !stop && (start || before == DEMAND_ON) ? DEMAND_ON : DEMAND_MET;
}

enum demand demand_for_target(enum demand before, enum direction_of_heat direction, double reading,
			      double target, double hysteresis)
{
	const double shortfall = (target - reading) * direction;

	return demand_latch(before, shortfall >= hysteresis - ROUNDING_ERROR,
			    shortfall <= ROUNDING_ERROR);
}

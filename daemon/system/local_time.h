/* The time of day in the machine's zone. `wall` counts from 1970, as clock_wall() does. */
#pragma once

#include <stdbool.h>

#include "lib/base/usec.h"

/* Minutes since midnight. It may span midnight, and is empty if the two are equal. */
struct daily_period {
	uint16_t start, end;
};

/* `*lasts` is set to a time for which the answer stays true, or to USEC_NEVER. */
bool daily_period_holds(struct daily_period period, usec_t wall, usec_t *lasts);

/* A time that ends no later than the present second, minute, hour or day does, which is `unit`. */
usec_t local_time_left(usec_t wall, usec_t unit);

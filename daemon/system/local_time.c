#include "daemon/system/local_time.h"

#include <time.h>

enum { DAY = 24 * 60 * 60 };

/* Seconds east of UTC. */
static int64_t zone_offset(int64_t seconds)
{
	const time_t time = (time_t)seconds;
	struct tm local;

	return localtime_r(&time, &local) ? local.tm_gmtoff : 0;
}

/* From 1 to `cycle`: until the local time is next `phase` seconds past a multiple of `cycle`. */
static int64_t seconds_until(int64_t time, int64_t phase, int64_t cycle)
{
	return cycle - ((time + zone_offset(time) - phase) % cycle + cycle) % cycle;
}

/* A change to or from summer time moves a deadline, so the wait ends there at the latest. */
static usec_t within_offset(usec_t wall, int64_t wait)
{
	const int64_t time = wall / SECONDS(1);
	const int64_t offset = zone_offset(time);

	for (int64_t unchanged = zone_offset(time + wait) == offset ? wait : 0;
	     unchanged + 1 < wait;) {
		const int64_t middle = (unchanged + wait) / 2;

		if (zone_offset(time + middle) == offset)
			unchanged = middle;
		else
			wait = middle;
	}
	return SECONDS(wait) - wall % SECONDS(1);
}

bool daily_period_holds(struct daily_period period, usec_t wall, usec_t *lasts)
{
	*lasts = USEC_NEVER;
	if (period.start == period.end)
		return false;
	tzset();

	const int64_t to_start = seconds_until(wall / SECONDS(1), (int64_t)period.start * 60, DAY);
	const int64_t to_end = seconds_until(wall / SECONDS(1), (int64_t)period.end * 60, DAY);

	*lasts = within_offset(wall, to_end < to_start ? to_end : to_start);
	return to_end < to_start;
}

usec_t local_time_left(usec_t wall, usec_t unit)
{
	return within_offset(wall, seconds_until(wall / SECONDS(1), 0, unit / SECONDS(1)));
}

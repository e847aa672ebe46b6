#pragma once

#include <time.h>

#include "lib/base/usec.h"

static inline usec_t clock_read(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return SECONDS(time.tv_sec) + time.tv_nsec / 1000;
}

/* For all deadlines. It is libuv's clock too. */
static inline usec_t clock_now(void)
{
	return clock_read(CLOCK_MONOTONIC);
}

/* Since 1970. It jumps, on a Pi at every boot. */
static inline usec_t clock_wall(void)
{
	return clock_read(CLOCK_REALTIME);
}

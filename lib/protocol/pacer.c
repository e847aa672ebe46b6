#include "lib/protocol/pacer.h"

#include "lib/base/macros.h"

enum { BITS_PER_BYTE = 10 }; /* with start and stop */

static usec_t divide_up(usec_t dividend, usec_t divisor)
{
	return (dividend + divisor - 1) / divisor;
}

void pacer_set_speed(struct pacer *pacer, uint32_t baud, uint32_t max_rate)
{
	pacer->byte_time = divide_up(SECONDS(BITS_PER_BYTE), baud);
	if (max_rate > 0)
		pacer->byte_time = MAX(pacer->byte_time, divide_up(SECONDS(1), max_rate));
}

void pacer_spend(struct pacer *pacer, size_t bytes, usec_t extra, usec_t now)
{
	pacer->done_at = MAX(pacer->done_at, now) + (usec_t)bytes * pacer->byte_time + extra;
}

size_t pacer_room(const struct pacer *pacer, usec_t now)
{
	const usec_t backlog = divide_up(MAX(pacer->done_at - now, 0), pacer->byte_time);

	return backlog < PACER_LEAD ? (size_t)(PACER_LEAD - backlog) : 0;
}

usec_t pacer_down_to(const struct pacer *pacer, size_t backlog)
{
	return pacer->done_at - (usec_t)backlog * pacer->byte_time;
}

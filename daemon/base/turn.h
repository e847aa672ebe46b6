/*
 * The budget of time that queues may take in one turn of the loop. A client's lines, a batch and
 * the broker's messages all draw on it, so that however many of them are backlogged, timers and the
 * wire get their turn. Nothing else yields: a request, a reload or a save runs to its end.
 */
#pragma once

#include <stdbool.h>
#include <uv.h>

#include "lib/base/usec.h"

struct turn {
	uv_prepare_t renewal;
	usec_t began; /* when a queue first asked in this turn, or USEC_NEVER */
	usec_t began_on_cpu;
};

void turn_init(struct turn *turn, uv_loop_t *loop);

/* The struct must stay until the loop has run out. */
void turn_finish(struct turn *turn);

/*
 * Whether a queue may run another item in this turn. One that may not goes on from a uv_idle_t,
 * where it runs one item before it asks again, so that no queue can starve another.
 */
bool turn_has_budget(struct turn *turn);

/* One direction of a serial line, 8N1. A zeroed struct is an idle one. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "lib/base/usec.h"

struct sim_flight {
	usec_t arrives;
	uint32_t baud;
	uint8_t byte;
};

struct sim_wire {
	struct sim_flight *flights; /* `count` of them, from `first` */
	size_t first, count, capacity;
	int64_t free_at_ns; /* finer than usec_t, so that rounding does not change the speed */
};

/* Loses what is on its way, and leaves the wire idle and usable. */
void sim_wire_finish(struct sim_wire *wire);

/* Returns when the byte will have arrived. */
usec_t sim_wire_send(struct sim_wire *wire, uint8_t byte, uint32_t baud, usec_t now);

/* When the byte that has `index` others ahead of it arrives, or USEC_NEVER. */
usec_t sim_wire_arrival(const struct sim_wire *wire, size_t index);

struct sim_flight sim_wire_take(struct sim_wire *wire);

/* What a port set to `baud` makes of it. */
uint8_t sim_flight_heard(struct sim_flight flight, uint32_t baud);

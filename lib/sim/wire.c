#include "lib/sim/wire.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/protocol/baud.h"
#include "lib/protocol/command.h"

void sim_wire_finish(struct sim_wire *wire)
{
	free(wire->flights);
	*wire = (struct sim_wire){ 0 };
}

static void make_room(struct sim_wire *wire)
{
	if (wire->first + wire->count < wire->capacity)
		return;
	if (wire->first <= wire->count) {
		wire->capacity = MAX(wire->capacity * 2, 32);
		wire->flights =
			xreallocarray(wire->flights, wire->capacity, sizeof(*wire->flights));
	}
	memmove(wire->flights, &wire->flights[wire->first], wire->count * sizeof(*wire->flights));
	wire->first = 0;
}

usec_t sim_wire_send(struct sim_wire *wire, uint8_t byte, uint32_t baud, usec_t now)
{
	wire->free_at_ns = MAX(wire->free_at_ns, now * 1000) + 10 * SECONDS(1000) / baud;

	const usec_t arrives = (wire->free_at_ns + 999) / 1000;

	make_room(wire);
	wire->flights[wire->first + wire->count++] = (struct sim_flight){ arrives, baud, byte };
	return arrives;
}

usec_t sim_wire_arrival(const struct sim_wire *wire, size_t index)
{
	return index < wire->count ? wire->flights[wire->first + index].arrives : USEC_NEVER;
}

struct sim_flight sim_wire_take(struct sim_wire *wire)
{
	assert(wire->count > 0);
	wire->count--;
	return wire->flights[wire->first++];
}

/*
 * The receiver samples the sender's start bit, data and idle line in the middle of its own bits.
 * It never makes a command of them, so that what a wrong rate does is the same every time.
 */
uint8_t sim_flight_heard(struct sim_flight flight, uint32_t baud)
{
	const uint32_t line = (uint32_t)flight.byte << 1 | 1U << 9;
	uint8_t heard = 0;

	if (baud_compatible(flight.baud, baud))
		return flight.byte;
	for (uint8_t bit = 0; bit < 8; bit++) {
		const uint64_t sampled =
			(2U * bit + 3) * (uint64_t)flight.baud / (2 * (uint64_t)baud);

		heard |= (uint8_t)((line >> MIN(sampled, 9) & 1) << bit);
	}
	return heard == COMMAND_PREFIX ? 0xFF : heard;
}

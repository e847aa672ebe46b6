/* The display as a slave on an I2C bus. */

#include "lib/sim/parts.h"

static bool is_addressed(struct sim *sim, uint8_t address, usec_t now)
{
	sim_advance(sim, now);
	return sim->state.powered && sim->traits.on_i2c &&
	       address == sim->state.settings.i2c_address;
}

bool sim_i2c_write(struct sim *sim, uint8_t address, uint8_t byte, usec_t now)
{
	if (!is_addressed(sim, address, now))
		return false;
	sim->stretch = 0; /* a master that is refused loses nothing */

	const bool taken = sim_accept(sim, byte);

	sim->state.counters.received += taken;
	sim->state.counters.naks += !taken;
	return taken;
}

bool sim_i2c_read(struct sim *sim, uint8_t address, uint8_t *byte, usec_t now)
{
	if (!is_addressed(sim, address, now))
		return false;
	if (sim->input.size > 0 || sim->bridge.packets.size > 0) {
		sim->state.counters.naks++;
		return false;
	}
	if (sim->i2c_replies.size == 0) {
		*byte = sim_keypad_poll(sim);
		return true;
	}
	*byte = (uint8_t)sim->i2c_replies.data[0];
	buffer_consume(&sim->i2c_replies, 1);
	return true;
}

/* A backpack's port expander, as eight pins whose states are queued and sent many to a transfer. */
#pragma once

#include <stddef.h>

#include "lib/base/usec.h"
#include "lib/hd44780/backpack.h"

/* The way to the expander, embedded in its owner. Both calls block. */
struct expander_bus {
	/* One transaction: writes `size` bytes, if any, and then reads one unless `in` is NULL. */
	bool (*transfer)(struct expander_bus *bus, const uint8_t *out, size_t size, uint8_t *in);
	void (*wait)(struct expander_bus *bus, usec_t time);
	uint32_t rate; /* Hz */
};

struct expander {
	const struct backpack *backpack;
	struct expander_bus *bus;
	bool failed; /* a transfer has, and none is tried until the owner clears this */
	bool lit;
	uint8_t pins; /* the last state that was queued, without the light */
	uint8_t queue[256];
	size_t queued;
};

/* Brings the expander to its working mode from any state, with E low. */
void expander_set_up(struct expander *expander);
/* Whether the expander has lost its set-up, as in a power cut. It changes no pin. */
bool expander_was_reset(struct expander *expander);
/* Puts back the addressing of the registers that other programs expect. */
void expander_release(struct expander *expander);

void expander_put(struct expander *expander, uint8_t pins);
/* Keeps the pins as they are, so that the next state comes at least `time` after the last. */
void expander_hold(struct expander *expander, usec_t time);
void expander_flush(struct expander *expander);
void expander_set_light(struct expander *expander, bool lit);

/* Lets the LCD drive these pins, which must have been put high. 0 makes them outputs again. */
void expander_set_inputs(struct expander *expander, uint8_t pins);
uint8_t expander_read_pins(struct expander *expander);
/* The plate's buttons that are down, as bits in the order of PLATE_KEYS. */
uint8_t expander_read_keys(struct expander *expander);

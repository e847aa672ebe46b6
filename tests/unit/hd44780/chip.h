/*
 * A model of an HD44780 at its pins, with only D4 to D7 wired, and the datasheet's times at the
 * slowest oscillator. It shares nothing with lib/hd44780. Times are in nanoseconds.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct chip_pins {
	bool rs, rw, e;
	uint8_t data;
};

struct chip {
	struct chip_pins pins;
	uint8_t ddram[128], cgram[64];
	uint8_t counter, shift;
	bool in_cgram, four_bits, two_lines, on, underline, block, leftward, shifts;
	bool has_half; /* one nibble of two has passed */
	uint8_t half;
	uint32_t instructions, function_sets; /* since the power came */
	int64_t busy_until;                   /* what comes before this is lost */
	/* The datasheet asks for longer waits after two function sets, in case the reset failed. */
	int64_t starting_until;
};

void chip_power_on(struct chip *chip, int64_t now);

/* Returns which of the datasheet's rules the change breaks, or NULL. */
const char *chip_set_pins(struct chip *chip, struct chip_pins pins, int64_t now);

static inline bool chip_is_driving(const struct chip *chip)
{
	return chip->pins.rw && chip->pins.e;
}

/* What it puts on D4 to D7 while it drives them. */
uint8_t chip_output(const struct chip *chip, int64_t now);

/* The address that shows at this place of a line, or -1 if the place is dark. */
int32_t chip_address_at(const struct chip *chip, uint32_t line, uint32_t place);

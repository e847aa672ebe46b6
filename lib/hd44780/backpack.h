/* The boards that put an HD44780 on an I²C bus: each one's expander, and how its pins are wired. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum backpack_id {
	BACKPACK_PCF8574,
	BACKPACK_PCF8574_INVERTED,
	BACKPACK_MJKDZ,
	BACKPACK_MCP23008,
	BACKPACK_PLATE,
};

/* The letters of the plate's buttons, by their pins: select, right, down, up and left. */
#define PLATE_KEYS "ECHBD"

struct backpack {
	enum { CHIP_PCF8574, CHIP_MCP23008, CHIP_MCP23017 } chip;
	uint8_t address; /* with no jumper set */
	/* The pins, as masks. `rw` is 0 where the LCD's R/W is grounded. */
	uint8_t rs, rw, e, data[4], light;
	bool lit_when_low;
};

/* Both by enum backpack_id. The names are NULL-ended. */
extern const char *const backpack_names[];
extern const struct backpack backpacks[];

#include "lib/hd44780/backpack.h"

#include <stddef.h>

#define P(pin) (1U << (pin))

const char *const backpack_names[] = {
	"pcf8574", "pcf8574-inverted", "mjkdz", "mcp23008", "plate", NULL,
};

/* clang-format off */
const struct backpack backpacks[] = {
	/* chip, address, RS, R/W, E, D4 to D7, light, lit when low */
	{ CHIP_PCF8574,  0x27, P(0), P(1), P(2), { P(4), P(5), P(6), P(7) }, P(3), false },
	{ CHIP_PCF8574,  0x27, P(0), P(1), P(2), { P(4), P(5), P(6), P(7) }, P(3), true },
	{ CHIP_PCF8574,  0x20, P(6), P(5), P(4), { P(0), P(1), P(2), P(3) }, P(7), true },
	{ CHIP_MCP23008, 0x20, P(1), 0,    P(2), { P(3), P(4), P(5), P(6) }, P(7), false },
	{ CHIP_MCP23017, 0x20, P(7), P(6), P(5), { P(4), P(3), P(2), P(1) }, P(0), true },
};
/* clang-format on */

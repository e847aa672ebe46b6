#include "lib/hd44780/expander.h"

#include "lib/base/macros.h"

/*
 * A PCF8574 has no registers. These are the MCP23008's. With IOCON's BANK bit set, the MCP23017 has
 * the same for its port A, and those of port B from PORT_B on.
 */
enum { IODIR = 0x00, IPOL = 0x01, IOCON = 0x05, GPPU = 0x06, GPIO = 0x09, PORT_B = 0x10 };
enum { IOCON_WITHOUT_BANK = 0x0A };
enum { BANK = 0x80, SEQOP = 0x20 }; /* SEQOP keeps a transfer's bytes in one register */

/* The plate has its LCD and blue light on port B, and these on port A. */
enum { PLATE_BUTTONS = 0x1F, PLATE_RED_AND_GREEN = 0xC0 };

enum { CLOCKS_PER_BYTE = 9 };

/* In microseconds. */
#define LONGEST_TRANSFER 8500 /* other users of the bus wait for it */
#define LONGEST_PADDING 200   /* a longer hold leaves the bus free */

static bool is_pcf8574(const struct expander *expander)
{
	return expander->backpack->chip == CHIP_PCF8574;
}

static bool is_plate(const struct expander *expander)
{
	return expander->backpack->chip == CHIP_MCP23017;
}

static uint8_t lcd_register(const struct expander *expander, uint8_t reg)
{
	return is_plate(expander) ? PORT_B + reg : reg;
}

/* Register 0 as it is set up. The MCP23008's spare pin is an input, which no stray state sets. */
static uint8_t first_iodir(const struct expander *expander)
{
	return is_plate(expander) ? (uint8_t)~PLATE_RED_AND_GREEN : 0x01;
}

static void transfer(struct expander *expander, const uint8_t *out, size_t size, uint8_t *in)
{
	if (!expander->failed)
		expander->failed = !expander->bus->transfer(expander->bus, out, size, in);
}

void expander_flush(struct expander *expander)
{
	if (expander->queued > 0)
		transfer(expander, expander->queue, expander->queued, NULL);
	expander->queued = 0;
}

static void write_register(struct expander *expander, uint8_t reg, uint8_t value)
{
	expander_flush(expander);
	transfer(expander, (const uint8_t[]){ reg, value }, 2, NULL);
}

static uint8_t read_register(struct expander *expander, uint8_t reg)
{
	uint8_t value = UINT8_MAX;

	expander_flush(expander);
	transfer(expander, &reg, is_pcf8574(expander) ? 0 : 1, &value);
	return value;
}

static int64_t bytes_within(const struct expander *expander, usec_t time)
{
	return time * expander->bus->rate / SECONDS(CLOCKS_PER_BYTE);
}

void expander_put(struct expander *expander, uint8_t pins)
{
	const struct backpack *backpack = expander->backpack;
	const uint8_t light = expander->lit != backpack->lit_when_low ? backpack->light : 0;

	if (expander->queued == 0 && !is_pcf8574(expander))
		expander->queue[expander->queued++] = lcd_register(expander, GPIO);
	expander->queue[expander->queued++] = pins | light;
	expander->pins = pins;
	if (expander->queued == sizeof(expander->queue) ||
	    (int64_t)expander->queued >= bytes_within(expander, LONGEST_TRANSFER))
		expander_flush(expander);
}

void expander_hold(struct expander *expander, usec_t time)
{
	if (time > LONGEST_PADDING) {
		expander_flush(expander);
		expander->bus->wait(expander->bus, time);
		return;
	}
	for (int64_t padding = bytes_within(expander, time); padding > 0; padding--)
		expander_put(expander, expander->pins);
}

void expander_set_light(struct expander *expander, bool lit)
{
	expander->lit = lit;
	expander_put(expander, expander->pins);
	if (is_plate(expander))
		write_register(expander, GPIO, lit ? 0 : PLATE_RED_AND_GREEN);
}

void expander_set_inputs(struct expander *expander, uint8_t pins)
{
	if (is_plate(expander)) /* a PCF8574's pin is an input whenever it is high */
		write_register(expander, PORT_B + IODIR, pins);
}

uint8_t expander_read_pins(struct expander *expander)
{
	return read_register(expander, lcd_register(expander, GPIO));
}

uint8_t expander_read_keys(struct expander *expander)
{
	return ~read_register(expander, GPIO) & PLATE_BUTTONS;
}

void expander_set_up(struct expander *expander)
{
	const struct backpack *backpack = expander->backpack;

	if (is_pcf8574(expander)) { /* E may be high, and must fall with the other pins steady */
		expander->pins = expander_read_pins(expander) & ~(backpack->e | backpack->light);
	} else if (is_plate(expander)) {
		write_register(expander, IOCON, 0); /* clears BANK, or else does no harm */
		write_register(expander, IOCON_WITHOUT_BANK, BANK | SEQOP);
		write_register(expander, IPOL, 0);
		write_register(expander, GPPU, PLATE_BUTTONS);
		write_register(expander, PORT_B + IPOL, 0);
		write_register(expander, PORT_B + GPPU, UINT8_MAX);
	} else {
		write_register(expander, IOCON, SEQOP);
	}
	expander->pins &= ~backpack->e;
	expander_set_light(expander, expander->lit);
	expander_set_inputs(expander, 0);
	if (!is_pcf8574(expander))
		write_register(expander, IODIR, first_iodir(expander));
}

bool expander_was_reset(struct expander *expander)
{
	if (is_pcf8574(expander))
		return expander_read_pins(expander) & expander->backpack->e;
	return read_register(expander, IODIR) != first_iodir(expander) ||
	       read_register(expander, IOCON) != (is_plate(expander) ? BANK | SEQOP : SEQOP);
}

void expander_release(struct expander *expander)
{
	if (!is_pcf8574(expander))
		write_register(expander, IOCON, 0);
}

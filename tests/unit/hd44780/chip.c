#include "tests/unit/hd44780/chip.h"

#include <stddef.h>
#include <string.h>

/* The datasheet's figures are for 270 kHz, and the oscillator may run at 190. */
#define SLOWED(microseconds) ((int64_t)(microseconds) * 1000 * 270 / 190)

void chip_power_on(struct chip *chip, int64_t now)
{
	*chip = (struct chip){ .pins = chip->pins, .busy_until = now + 40000000 };
	memset(chip->ddram, ' ', sizeof(chip->ddram));
	memset(chip->cgram, 0x15, sizeof(chip->cgram)); /* the reset does not clear it */
}

static void step_counter(struct chip *chip, bool leftward)
{
	const uint8_t next = (uint8_t)(chip->counter + (leftward ? -1 : 1));

	if (chip->in_cgram)
		chip->counter = next % 64;
	else if (!chip->two_lines)
		chip->counter = next == 0xFF ? 0x4F : next == 0x50 ? 0 : next % 128;
	else if (leftward)
		chip->counter = next == 0xFF ? 0x67 : next == 0x3F ? 0x27 : next;
	else
		chip->counter = next == 0x28 ? 0x40 : next == 0x68 ? 0 : next % 128;
}

static void shift_display(struct chip *chip, bool rightward)
{
	chip->shift = (uint8_t)((chip->shift + (rightward ? 79 : 1)) % 80);
}

/* Returns how long it takes. */
static int64_t instruct(struct chip *chip, uint8_t byte)
{
	if (byte & 0xC0) {
		chip->in_cgram = !(byte & 0x80);
		chip->counter = byte & (chip->in_cgram ? 0x3F : 0x7F);
	} else if (byte & 0x20) {
		chip->four_bits = !(byte & 0x10);
		chip->two_lines = byte & 0x08;
	} else if (byte & 0x10) {
		if (byte & 0x08)
			shift_display(chip, byte & 0x04);
		else
			step_counter(chip, !(byte & 0x04));
	} else if (byte & 0x08) {
		chip->on = byte & 0x04;
		chip->underline = byte & 0x02;
		chip->block = byte & 0x01;
	} else if (byte & 0x04) {
		chip->leftward = !(byte & 0x02);
		chip->shifts = byte & 0x01;
	} else if (byte != 0) {
		chip->counter = chip->shift = 0;
		chip->in_cgram = false;
		if (byte == 0x01) {
			memset(chip->ddram, ' ', sizeof(chip->ddram));
			chip->leftward = false;
		}
		return SLOWED(1520);
	}
	return SLOWED(37);
}

static int64_t write_data(struct chip *chip, uint8_t byte)
{
	*(chip->in_cgram ? &chip->cgram[chip->counter] : &chip->ddram[chip->counter]) = byte;
	step_counter(chip, chip->leftward);
	if (chip->shifts && !chip->in_cgram)
		shift_display(chip, chip->leftward);
	return SLOWED(41);
}

static void on_e_falling(struct chip *chip, int64_t now)
{
	const struct chip_pins *pins = &chip->pins;
	/* D0 to D3 are not wired, and the chip pulls them high. */
	const uint8_t byte =
		(uint8_t)(chip->four_bits ? chip->half << 4 | pins->data : pins->data << 4 | 0xF);

	if (!pins->rw && now < chip->busy_until)
		return;
	chip->half = pins->rw ? 0xF : pins->data;
	chip->has_half = chip->four_bits && !chip->has_half;
	if (chip->has_half)
		return;
	if (!pins->rw) {
		chip->busy_until = now + (pins->rs ? write_data(chip, byte) : instruct(chip, byte));
		chip->instructions++;
		if (!pins->rs && byte >> 5 == 1 && ++chip->function_sets <= 2)
			chip->starting_until = now + (chip->function_sets == 1 ? 4100000 : 100000);
	} else if (pins->rs) {
		step_counter(chip, chip->leftward);
	}
}

const char *chip_set_pins(struct chip *chip, struct chip_pins pins, int64_t now)
{
	const struct chip_pins old = chip->pins;
	const char *violation = NULL;

	if ((old.e || pins.e) && (old.rs != pins.rs || old.rw != pins.rw))
		violation = "RS or R/W changed during a pulse of E";
	else if (old.e && !pins.e && !old.rw && old.data != pins.data)
		violation = "the data changed as E fell";
	else if (!old.e && pins.e && !pins.rw && now < chip->busy_until)
		violation = "a write began while the chip was busy";
	else if (!old.e && pins.e && !pins.rw && now < chip->starting_until)
		violation = "a wait of the initialisation was cut short";
	if (old.e && !pins.e)
		on_e_falling(chip, now);
	chip->pins = pins;
	return violation;
}

uint8_t chip_output(const struct chip *chip, int64_t now)
{
	uint8_t byte = (uint8_t)((now < chip->busy_until) << 7 | chip->counter);

	if (chip->pins.rs)
		byte = chip->in_cgram ? chip->cgram[chip->counter] : chip->ddram[chip->counter];
	return chip->has_half ? byte & 0xF : byte >> 4;
}

int32_t chip_address_at(const struct chip *chip, uint32_t line, uint32_t place)
{
	if (!chip->on || (!chip->two_lines && line > 0))
		return -1;
	return (int32_t)(line * 0x40 + (place + chip->shift) % (chip->two_lines ? 40 : 80));
}

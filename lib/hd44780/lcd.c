#include "lib/hd44780/lcd.h"

#include <string.h>

#include "lib/base/macros.h"

enum instruction {
	HOME = 0x02,
	ENTRY_RIGHTWARD = 0x06,
	DISPLAY_ON = 0x0C, /* plus 2 for an underline, and 1 for a blinking block */
	FOUR_BITS_TWO_LINES = 0x28,
	GLYPHS = 0x40, /* these three set the address counter, with an offset added */
	FIRST_LINE = 0x80,
	SECOND_LINE = 0xC0,
};

enum { LINE_LENGTH = 40, GLYPH_COUNT = 8, UNKNOWN = 0 };

/* In microseconds: the datasheet's times, at the slowest oscillator that it allows. */
enum {
	INSTRUCTION_TIME = 61, /* with the update of the address counter that follows */
	HOME_TIME = 2200,
	FIRST_RESET_TIME = 4100,
	SECOND_RESET_TIME = 100,
	POWER_ON_TIME = 50000,
};

bool lcd_size_is_possible(uint8_t cols, uint8_t rows)
{
	return rows <= 4 && cols * (rows > 2 ? 2 : 1) <= LINE_LENGTH;
}

/* Rows 3 and 4 continue rows 1 and 2. A 16x1 module is an 8x2 with its rows side by side. */
static uint8_t address_of(const struct lcd *lcd, uint8_t cell)
{
	const uint8_t cols = lcd->cols == 16 && lcd->rows == 1 ? 8 : lcd->cols;
	const uint8_t row = cell / cols;

	return (uint8_t)((row % 2 ? SECOND_LINE : FIRST_LINE) + row / 2 * cols + cell % cols);
}

static uint8_t address_after(uint8_t address)
{
	if (address == FIRST_LINE + LINE_LENGTH - 1)
		return SECOND_LINE;
	if (address == SECOND_LINE + LINE_LENGTH - 1)
		return FIRST_LINE;
	return address == UNKNOWN || address == FIRST_LINE - 1 ? UNKNOWN : address + 1;
}

static uint8_t data_pins(const struct backpack *backpack, uint8_t nibble)
{
	uint8_t pins = 0;

	for (size_t bit = 0; bit < ARRAY_SIZE(backpack->data); bit++)
		pins |= nibble >> bit & 1 ? backpack->data[bit] : 0;
	return pins;
}

/* `rs` is that pin for data, and 0 for an instruction. RS and R/W must settle before E rises. */
static void send_nibble(struct lcd *lcd, uint8_t rs, uint8_t nibble)
{
	struct expander *expander = &lcd->expander;
	const struct backpack *backpack = expander->backpack;
	const uint8_t pins = rs | data_pins(backpack, nibble);

	if ((expander->pins ^ pins) & (backpack->rs | backpack->rw))
		expander_put(expander, pins);
	expander_put(expander, pins | backpack->e);
	expander_put(expander, pins);
}

static void send_byte(struct lcd *lcd, uint8_t rs, uint8_t byte)
{
	send_nibble(lcd, rs, byte >> 4);
	send_nibble(lcd, rs, byte & 0xF);
	expander_hold(&lcd->expander, !rs && byte == HOME ? HOME_TIME : INSTRUCTION_TIME);
}

static void seek(struct lcd *lcd, uint8_t address)
{
	if (lcd->counter != address)
		send_byte(lcd, 0, address);
	lcd->counter = address;
}

static void send_memory(struct lcd *lcd, uint8_t address)
{
	seek(lcd, address);
	send_byte(lcd, lcd->expander.backpack->rs, lcd->memory[address]);
	lcd->counter = address_after(address);
}

static void store(struct lcd *lcd, uint8_t address, uint8_t value)
{
	if (lcd->memory[address] == value)
		return;
	lcd->memory[address] = value;
	if (lcd->state == LCD_STALE)
		return;
	lcd->state = LCD_WRITTEN;
	if (address_after(lcd->counter) == address) /* one character costs less than an address */
		send_memory(lcd, lcd->counter);
	send_memory(lcd, address);
}

void lcd_write(struct lcd *lcd, uint8_t code)
{
	store(lcd, address_of(lcd, lcd->cursor), code);
	lcd->cursor = (uint8_t)((lcd->cursor + 1) % (lcd->cols * lcd->rows));
}

void lcd_define(struct lcd *lcd, uint8_t slot, const uint8_t rows[LCD_GLYPH_HEIGHT])
{
	for (size_t row = 0; row < LCD_GLYPH_HEIGHT; row++)
		store(lcd,
		      (uint8_t)(GLYPHS + (size_t)(slot % GLYPH_COUNT) * LCD_GLYPH_HEIGHT + row),
		      rows[row]);
}

/*
 * The nibbles 3, 3, 3, 2 lead from any state to 4-bit mode, in step, and home undoes a shift.
 * Nothing is erased, so a screen that was right does not blink.
 */
static void rewrite(struct lcd *lcd)
{
	static const struct {
		uint8_t nibble;
		usec_t time;
	} reset[] = { { 3, FIRST_RESET_TIME },
		      { 3, SECOND_RESET_TIME },
		      { 3, INSTRUCTION_TIME },
		      { 2, INSTRUCTION_TIME } };

	lcd->expander.lit = lcd->lit;
	expander_set_up(&lcd->expander);
	expander_hold(&lcd->expander, HOME_TIME); /* lowering E may have ended an instruction */
	for (size_t i = 0; i < ARRAY_SIZE(reset); i++) {
		send_nibble(lcd, 0, reset[i].nibble);
		expander_hold(&lcd->expander, reset[i].time);
	}
	send_byte(lcd, 0, FOUR_BITS_TWO_LINES);
	send_byte(lcd, 0, ENTRY_RIGHTWARD);
	send_byte(lcd, 0, HOME);
	lcd->counter = lcd->control = UNKNOWN;
	for (uint8_t address = GLYPHS; address != FIRST_LINE; address++)
		send_memory(lcd, address);
	for (uint8_t cell = 0; cell < lcd->cols * lcd->rows; cell++)
		send_memory(lcd, address_of(lcd, cell));
	lcd->state = LCD_FRESH;
}

static bool send_due(struct lcd *lcd)
{
	const uint8_t control = (uint8_t)(DISPLAY_ON | lcd->underline << 1 | lcd->block);

	if (lcd->state == LCD_STALE)
		rewrite(lcd);
	if (control != DISPLAY_ON)
		seek(lcd, address_of(lcd, lcd->cursor));
	if (control != lcd->control)
		send_byte(lcd, 0, control);
	lcd->control = control;
	if (lcd->lit != lcd->expander.lit)
		expander_set_light(&lcd->expander, lcd->lit);
	expander_flush(&lcd->expander);
	return !lcd->expander.failed;
}

/* The power may only just have come back. */
static void note_upset(struct lcd *lcd)
{
	expander_hold(&lcd->expander, POWER_ON_TIME);
	lcd->state = LCD_STALE;
}

/* A spark or a power cut can spoil a transfer at any byte, so all is then written again. */
bool lcd_flush(struct lcd *lcd)
{
	if (send_due(lcd))
		return true;
	note_upset(lcd);
	lcd->expander.failed = false;
	return send_due(lcd);
}

/* The busy flag and the address counter. */
static uint8_t read_status(struct lcd *lcd)
{
	struct expander *expander = &lcd->expander;
	const struct backpack *backpack = expander->backpack;
	const uint8_t data = data_pins(backpack, 0xF);
	uint8_t status = 0;

	expander_put(expander, backpack->rw | data);
	expander_set_inputs(expander, data);
	for (size_t half = 0; half < 2; half++) {
		expander_put(expander, backpack->rw | data | backpack->e);

		const uint8_t pins = expander_read_pins(expander);

		for (size_t bit = ARRAY_SIZE(backpack->data); bit-- > 0;)
			status = (uint8_t)(status << 1 | !!(pins & backpack->data[bit]));
		expander_put(expander, backpack->rw | data);
	}
	expander_hold(expander, INSTRUCTION_TIME);
	expander_set_inputs(expander, 0);
	return status;
}

/* Out of step the counter reads with its nibbles swapped, and after a reset with one twice. */
static bool is_in_step(struct lcd *lcd)
{
	const uint8_t offset = lcd->counter % FIRST_LINE;

	if (lcd->counter < FIRST_LINE || offset >> 4 == (offset & 0xF))
		seek(lcd, FIRST_LINE + 1);

	const uint8_t status = read_status(lcd);

	/* With R/W grounded nothing drives the pins, and the chip has taken them for an address. */
	if (status == UINT8_MAX)
		lcd->counter = UNKNOWN;
	return status == UINT8_MAX || status + FIRST_LINE == lcd->counter;
}

bool lcd_check(struct lcd *lcd)
{
	if (lcd->state == LCD_STALE)
		return true;
	if (expander_was_reset(&lcd->expander) ||
	    (lcd->expander.backpack->rw && !is_in_step(lcd))) {
		note_upset(lcd);
		return false;
	}
	/* Writes that follow a slip can bring the chip back into step, and so hide the damage. */
	if (lcd->state == LCD_WRITTEN)
		lcd->state = LCD_STALE;
	return true;
}

/* An expander that has been reset reads as if every button were down. */
uint8_t lcd_read_keys(struct lcd *lcd, uint8_t before)
{
	if (lcd->state == LCD_STALE)
		return before;

	const uint8_t keys = expander_read_keys(&lcd->expander);

	if (keys == before || !expander_was_reset(&lcd->expander))
		return keys;
	note_upset(lcd);
	return before;
}

bool lcd_open(struct lcd *lcd, const struct backpack *backpack, struct expander_bus *bus,
	      uint8_t cols, uint8_t rows)
{
	uint8_t ignored;

	*lcd = (struct lcd){ .expander = { .backpack = backpack, .bus = bus },
			     .cols = cols,
			     .rows = rows };
	memset(&lcd->memory[FIRST_LINE], ' ', sizeof(lcd->memory) - FIRST_LINE);
	lcd->expander.failed = !bus->transfer(bus, NULL, 0, &ignored);
	if (!lcd->expander.failed)
		note_upset(lcd);
	return !lcd->expander.failed;
}

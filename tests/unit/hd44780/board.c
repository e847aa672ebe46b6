#include "tests/unit/hd44780/board.h"

#include <stdlib.h>
#include <string.h>

#include "tests/unit/hd44780/chip.h"

enum { GROUND = 16 }; /* a pin that is always low. Port A is 0 to 7, and port B 8 to 15 */

/* The MCP230xx's registers of one port. */
enum { IODIR, IPOL, GPINTEN, DEFVAL, INTCON, IOCON, GPPU, INTF, INTCAP, GPIO, OLAT, REGISTERS };
enum { BANK = 0x80, SEQOP = 0x20 };

static const struct wiring {
	const char *kind;
	uint32_t ports; /* that have registers; 0 for a PCF8574 */
	uint32_t rs, rw, e, data[4];
	uint32_t lights,
		lit; /* masks: the light's pins, and those of them that are high when lit */
} wirings[] = {
	{ "pcf8574", 0, 0, 1, 2, { 4, 5, 6, 7 }, 0x08, 0x08 },
	{ "pcf8574-inverted", 0, 0, 1, 2, { 4, 5, 6, 7 }, 0x08, 0 },
	{ "grounded", 0, 0, GROUND, 2, { 4, 5, 6, 7 }, 0x08, 0x08 },
	{ "mjkdz", 0, 6, 5, 4, { 0, 1, 2, 3 }, 0x80, 0 },
	{ "mcp23008", 1, 1, GROUND, 2, { 3, 4, 5, 6 }, 0x80, 0x80 },
	{ "plate", 2, 15, 14, 13, { 12, 11, 10, 9 }, 0x1C0, 0 },
};

struct picture {
	uint8_t cells[80][9]; /* each one's glyph, or else its code */
	bool lit;
};

struct board {
	const struct wiring *wiring;
	uint32_t cols, rows, rate;
	int64_t now;
	uint8_t latch; /* a PCF8574's */
	uint8_t registers[2][REGISTERS], pointer;
	uint8_t buttons;
	bool loses_pulse, hides_e;
	struct chip chip;
	struct board_view view;
	struct picture picture, seen;
	int64_t picture_since;
};

static uint32_t both_ports(const struct board *board, uint32_t reg)
{
	return board->registers[0][reg] | (uint32_t)board->registers[1][reg] << 8;
}

static uint32_t driven_pins(const struct board *board)
{
	return board->wiring->ports ? ~both_ports(board, IODIR) & 0xFFFF : (uint8_t)~board->latch;
}

/* Left alone, a pin is high, but for an MCP230xx's on E and on the light, which are inactive. */
static uint32_t levels(const struct board *board)
{
	const struct wiring *wiring = board->wiring;
	const uint32_t driven = driven_pins(board);
	const uint32_t idle = 0xFFFF & ~(1U << wiring->e | wiring->lit);

	return wiring->ports ? (both_ports(board, OLAT) & driven) | (idle & ~driven) : board->latch;
}

static uint32_t data_mask(const struct board *board, uint8_t nibble)
{
	uint32_t mask = 0;

	for (size_t bit = 0; bit < 4; bit++)
		mask |= (nibble >> bit & 1U) << board->wiring->data[bit];
	return mask;
}

static void note_violation(struct board *board, const char *violation)
{
	if (violation && board->view.violations++ == 0)
		board->view.violation = violation;
}

static void count_change(struct board *board)
{
	if (board->now - board->picture_since < 1000000)
		return;
	board->view.changes += memcmp(&board->seen, &board->picture, sizeof(board->seen)) != 0;
	board->seen = board->picture;
}

static void look(struct board *board)
{
	const struct chip *chip = &board->chip;
	const uint32_t cols = board->cols == 16 && board->rows == 1 ? 8 : board->cols;
	const bool lit = (levels(board) & board->wiring->lights) == board->wiring->lit;
	struct board_view *view = &board->view;
	struct picture picture = { .lit = lit };

	view->cursor = -1;
	for (uint32_t cell = 0; cell < board->cols * board->rows; cell++) {
		const uint32_t row = cell / cols;
		const int32_t address =
			chip_address_at(chip, row % 2, row / 2 * cols + cell % cols);
		const uint8_t code = address < 0 ? ' ' : chip->ddram[address];

		if (!chip->in_cgram && address == chip->counter)
			view->cursor = (int32_t)cell;
		view->codes[cell] = code;
		if (code < 16)
			memcpy(picture.cells[cell], &chip->cgram[code % 8 * 8], 8);
		else
			picture.cells[cell][8] = code;
	}
	count_change(board);
	if (memcmp(&picture, &board->picture, sizeof(picture)) != 0)
		board->picture_since = board->now;
	board->picture = picture;
	memcpy(view->glyphs, chip->cgram, sizeof(view->glyphs));
	view->lit = lit;
	view->underline = chip->underline;
	view->block = chip->block;
}

/* Passes the expander's pins on to the chip. */
static void settle(struct board *board)
{
	const struct wiring *wiring = board->wiring;
	const uint32_t high = levels(board);
	const uint32_t instructions = board->chip.instructions;
	struct chip_pins pins = { high >> wiring->rs & 1, high >> wiring->rw & 1,
				  high >> wiring->e & 1, 0 };

	for (size_t bit = 0; bit < 4; bit++)
		pins.data |= (uint8_t)((high >> wiring->data[bit] & 1) << bit);
	board->hides_e = pins.e && (board->hides_e || board->loses_pulse);
	board->loses_pulse &= !board->hides_e;
	pins.e &= !board->hides_e;
	note_violation(board, chip_set_pins(&board->chip, pins, board->now));
	if (chip_is_driving(&board->chip) && (driven_pins(board) & data_mask(board, 0xF)))
		note_violation(board, "the expander and the chip both drove the data pins");
	if (instructions != board->chip.instructions ||
	    board->view.lit != ((high & wiring->lights) == wiring->lit))
		look(board);
}

static uint32_t read_pins(const struct board *board)
{
	uint32_t high = levels(board);

	if (chip_is_driving(&board->chip))
		high &= ~data_mask(board, ~chip_output(&board->chip, board->now) & 0xF);
	if (board->wiring->ports == 2) /* without its pull-up, a button's pin may read low */
		high &= ~(0x1FU & (board->buttons | ~board->registers[0][GPPU]));
	return high;
}

/* Finds the register at the pointer, and moves the pointer on. False if there is none. */
static bool take_register(struct board *board, uint32_t *port, uint32_t *reg)
{
	const uint8_t iocon = board->registers[0][IOCON];
	const uint8_t pointer = board->pointer;
	const bool pairs = board->wiring->ports == 2 && !(iocon & BANK);
	const uint32_t last = board->wiring->ports == 1 ? 0x0A : pairs ? 0x15 : 0x1A;

	*port = pairs ? pointer % 2U : pointer / 16U;
	*reg = pairs ? pointer / 2U : pointer % 16U;
	if (*reg == IOCON)
		*port = 0;
	if (!(iocon & SEQOP))
		board->pointer = pointer >= last ? 0 : pointer + 1;
	else if (pairs)
		board->pointer ^= 1;
	return *port < board->wiring->ports && *reg < REGISTERS;
}

static void write_byte(struct board *board, uint8_t byte, bool is_first)
{
	uint32_t port, reg;

	if (board->wiring->ports == 0)
		board->latch = byte;
	else if (is_first)
		board->pointer = byte;
	else if (take_register(board, &port, &reg))
		board->registers[port][reg == GPIO ? OLAT : reg] = byte;
	settle(board);
}

static uint8_t read_byte(struct board *board)
{
	uint32_t port, reg;

	if (board->wiring->ports == 0)
		return (uint8_t)read_pins(board);
	if (!take_register(board, &port, &reg))
		return 0;
	if (reg != GPIO)
		return board->registers[port][reg];
	return (uint8_t)(read_pins(board) >> 8 * port) ^ board->registers[port][IPOL];
}

static void spend_clocks(struct board *board, int64_t clocks)
{
	board->now += clocks * 1000000000 / board->rate;
}

void board_transfer(struct board *board, const uint8_t *out, size_t out_size, uint8_t *in,
		    size_t in_size)
{
	const int64_t start = board->now;

	spend_clocks(board, out_size > 0 ? 1 + 9 : 0); /* a start, and the address */
	for (size_t i = 0; i < out_size; i++) {
		spend_clocks(board, 9);
		write_byte(board, out[i], i == 0);
	}
	spend_clocks(board, in_size > 0 ? 1 + 9 : 0);
	for (size_t i = 0; i < in_size; i++) {
		in[i] = read_byte(board);
		spend_clocks(board, 9);
	}
	spend_clocks(board, 1);
	board->view.transfers++;
	board->view.bus_time += board->now - start;
	if (board->now - start > board->view.longest_transfer)
		board->view.longest_transfer = board->now - start;
}

void board_pass(struct board *board, int64_t time)
{
	board->now += time;
	count_change(board);
}

void board_inject(struct board *board, enum board_fault fault)
{
	const struct chip_pins pins = board->chip.pins;

	if (fault == CUT_EXPANDER || fault == CUT_BOTH) {
		memset(board->registers, 0, sizeof(board->registers));
		board->latch = board->registers[0][IODIR] = board->registers[1][IODIR] = 0xFF;
		board->pointer = 0;
		settle(board);
	}
	if (fault == CUT_LCD || fault == CUT_BOTH)
		chip_power_on(&board->chip, board->now);
	if (fault == EXTRA_PULSE) {
		chip_set_pins(&board->chip,
			      (struct chip_pins){ pins.rs, pins.rw, !pins.e, pins.data },
			      board->now);
		chip_set_pins(&board->chip, pins, board->now);
	}
	board->loses_pulse |= fault == LOST_PULSE;
	look(board);
}

void board_set_buttons(struct board *board, uint8_t buttons)
{
	board->buttons = buttons;
}

struct board_view *board_view(struct board *board)
{
	return &board->view;
}

struct board *board_create(const char *kind, uint32_t cols, uint32_t rows, uint32_t rate)
{
	struct board *board = calloc(1, sizeof(*board));

	if (!board)
		abort();
	*board = (struct board){ .wiring = wirings, .cols = cols, .rows = rows, .rate = rate };
	while (strcmp(board->wiring->kind, kind) != 0)
		board->wiring++;
	board_inject(board, CUT_BOTH);
	board->view.violations = 0;
	board->view.violation = NULL;
	return board;
}

void board_destroy(struct board *board)
{
	free(board);
}

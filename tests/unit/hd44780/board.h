/*
 * A model of a backpack on an I²C bus: the expander, its wiring, the chip and the glass. The unit
 * tests link it, and tests/system/harness/backpack.py loads it. Times are in nanoseconds.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* backpack.py repeats this struct. */
struct board_view {
	int64_t bus_time, longest_transfer, transfers;
	int64_t changes; /* of the picture or the light, that lasted a millisecond */
	int64_t violations;
	const char *violation; /* the first */
	int32_t cursor;        /* its cell, or -1 if that is off the glass */
	bool underline, block, lit;
	uint8_t codes[80]; /* row by row; a dark cell is a space */
	uint8_t glyphs[64];
};

enum board_fault {
	CUT_LCD, /* a power cut, which ends at once */
	CUT_EXPANDER,
	CUT_BOTH,
	EXTRA_PULSE, /* on E, now */
	LOST_PULSE,  /* the next */
};

/* `kind` is a name of `backpack`, or "grounded" for a pcf8574 whose R/W is. It powers on now. */
struct board *board_create(const char *kind, uint32_t cols, uint32_t rows, uint32_t rate);
void board_destroy(struct board *board);

/* One transaction: a write, a read, or a write and then a read. */
void board_transfer(struct board *board, const uint8_t *out, size_t out_size, uint8_t *in,
		    size_t in_size);
void board_pass(struct board *board, int64_t time);

void board_inject(struct board *board, enum board_fault fault);
/* The plate's buttons that are down, by their pins of port A. */
void board_set_buttons(struct board *board, uint8_t buttons);

struct board_view *board_view(struct board *board);

/*
 * An HD44780 in 4-bit mode. A copy of its memory is kept, so that only changes are sent, and so
 * that all can be written again after the chip has lost step or power.
 */
#pragma once

#include "lib/hd44780/expander.h"

enum { LCD_GLYPH_HEIGHT = 8 };

struct lcd {
	struct expander expander;
	uint8_t cols, rows;
	uint8_t cursor;        /* the cell that the next character goes to, counted row by row */
	bool underline, block; /* how the cursor shows */
	bool lit;

	/* What the chip should hold, by the instruction that sets each address, from 0x40 on. */
	uint8_t memory[256];
	uint8_t counter; /* the chip's address counter, in the same form; 0 if it is not known */
	uint8_t control; /* the last display control instruction */
	enum {
		LCD_STALE,   /* the next flush sets it up and writes everything */
		LCD_WRITTEN, /* it has been written to since that was done */
		LCD_FRESH,
	} state;
};

/* Whether one chip can show so many characters. */
bool lcd_size_is_possible(uint8_t cols, uint8_t rows);

/* Only reads, and then waits for the chip to start. Returns whether the expander answered. */
bool lcd_open(struct lcd *lcd, const struct backpack *backpack, struct expander_bus *bus,
	      uint8_t cols, uint8_t rows);

/* Writes a character at the cursor, and moves that on. */
void lcd_write(struct lcd *lcd, uint8_t code);
void lcd_define(struct lcd *lcd, uint8_t slot, const uint8_t rows[LCD_GLYPH_HEIGHT]);

/* Sends what is due, with the cursor and the light. Returns false if the expander is silent. */
bool lcd_flush(struct lcd *lcd);

/* Returns false if it finds that the chip has lost step or power. The next flush mends that. */
bool lcd_check(struct lcd *lcd);
/* The plate's buttons that are down, given those that were. */
uint8_t lcd_read_keys(struct lcd *lcd, uint8_t before);

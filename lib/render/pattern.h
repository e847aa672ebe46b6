/* The pixels of one cell. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { CELL_WIDTH = 5, CELL_HEIGHT = 8, FULL_ROW = 0x1F };

/* From the top; in a row, bit 4 is the leftmost pixel. This is how FE 4E takes them. */
struct pattern {
	uint8_t rows[CELL_HEIGHT];
};

static inline bool pattern_equal(struct pattern a, struct pattern b)
{
	return memcmp(a.rows, b.rows, sizeof(a.rows)) == 0;
}

static inline bool pattern_is_blank(struct pattern pattern)
{
	return pattern_equal(pattern, (struct pattern){ { 0 } });
}

/* A lit rectangle. `right` and `bottom` are the first column and row beyond it. */
struct pattern pattern_box(uint8_t left, uint8_t top, uint8_t right, uint8_t bottom);

/* The pixels of both. */
struct pattern pattern_overlay(struct pattern a, struct pattern b);

/* A row as a picture, such as ".#.#.", and back. */
void pattern_row_format(uint8_t row, char picture[CELL_WIDTH + 1]);
bool pattern_row_parse(const char *picture, uint8_t *row);

/* How many pixels differ. */
uint32_t pattern_distance(struct pattern a, struct pattern b);

#include "lib/render/pattern.h"

struct pattern pattern_box(uint8_t left, uint8_t top, uint8_t right, uint8_t bottom)
{
	struct pattern box = { { 0 } };

	for (uint8_t y = top; y < bottom; y++)
		box.rows[y] = (uint8_t)(FULL_ROW >> left & ~(FULL_ROW >> right));
	return box;
}

struct pattern pattern_overlay(struct pattern a, struct pattern b)
{
	for (size_t y = 0; y < CELL_HEIGHT; y++)
		a.rows[y] |= b.rows[y];
	return a;
}

void pattern_row_format(uint8_t row, char picture[CELL_WIDTH + 1])
{
	for (size_t x = 0; x < CELL_WIDTH; x++)
		picture[x] = row >> (CELL_WIDTH - 1 - x) & 1 ? '#' : '.';
	picture[CELL_WIDTH] = '\0';
}

bool pattern_row_parse(const char *picture, uint8_t *row)
{
	if (strspn(picture, "#Xx*1. _0") != CELL_WIDTH || picture[CELL_WIDTH] != '\0')
		return false;
	*row = 0;
	for (size_t x = 0; x < CELL_WIDTH; x++)
		*row = (uint8_t)(*row << 1 | (strchr("#Xx*1", picture[x]) != NULL));
	return true;
}

uint32_t pattern_distance(struct pattern a, struct pattern b)
{
	uint32_t distance = 0;

	for (size_t y = 0; y < CELL_HEIGHT; y++)
		distance += (uint32_t)__builtin_popcount(a.rows[y] ^ b.rows[y]);
	return distance;
}

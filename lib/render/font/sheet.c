#include "lib/render/font/sheet.h"

/* The last strip that begins at or before `ch`; there is one. */
static const struct strip *strip_for(const struct sheet *sheet, uint32_t ch)
{
	const struct strip *strip = sheet->strips;

	for (size_t count = sheet->count; count > 1; count -= count / 2)
		if (strip[count / 2].labels[0] <= ch)
			strip += count / 2;
	return strip;
}

static struct pattern cut_out(const struct strip *strip, size_t left)
{
	struct pattern pattern = { { 0 } };

	for (size_t y = 0; y < CELL_HEIGHT && strip->rows[y]; y++) {
		uint32_t row = 0;

		for (size_t x = left; x < left + CELL_WIDTH; x++)
			row = row << 1 | (strip->rows[y][x] == '#');
		pattern.rows[y] = (uint8_t)row;
	}
	return pattern;
}

bool sheet_find(const struct sheet *sheet, uint32_t ch, struct pattern *pattern)
{
	if (ch < sheet->strips[0].labels[0])
		return false;

	const struct strip *strip = strip_for(sheet, ch);
	size_t left = 0;

	for (; strip->labels[left] != ch; left += STRIP_PITCH)
		if (strip->labels[left + 1] == 0)
			return false;
	*pattern = cut_out(strip, left);
	return true;
}

uint32_t pairs_find(const struct pairs *pairs, uint32_t ch)
{
	const char32_t *pair = pairs->chars;

	for (size_t count = pairs->count; count > 1; count -= count / 2)
		if (pair[count / 2 * PAIR_PITCH] <= ch)
			pair += count / 2 * PAIR_PITCH;
	return pair[0] == ch ? pair[1] : ch;
}

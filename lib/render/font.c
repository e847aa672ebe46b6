#include "lib/render/font.h"

#include "lib/render/font/sheet.h"
#include "lib/render/rom.h"

bool font_pattern(uint32_t ch, struct pattern *pattern)
{
	if (ch < ' ' || ch > '~')
		return false;

	const struct strip *strip = &ascii_sheet.strips[(ch - ' ') / 12];

	*pattern = (struct pattern){ { 0 } };
	for (size_t y = 0; y < CELL_HEIGHT && strip->rows[y]; y++)
		for (size_t x = 0; x < CELL_WIDTH; x++)
			if (strip->rows[y][(ch - ' ') % 12 * STRIP_PITCH + x] == '#')
				pattern->rows[y] |= (uint8_t)(0x10 >> x);
	return true;
}

uint32_t font_twin(uint32_t ch)
{
	return ch;
}

uint32_t font_plain(uint32_t ch)
{
	return every_rom_has(ch) ? ch : '?';
}

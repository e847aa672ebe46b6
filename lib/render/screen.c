#include "lib/render/screen.h"

#include "lib/base/utf8.h"
#include "lib/render/font.h"
#include "lib/render/rom.h"

void screen_init(struct screen *screen, struct geometry size, enum rom rom)
{
	*screen = (struct screen){ .size = size, .rom = rom, .slot_count = SLOT_COUNT };
	for (size_t i = 0; i < MAX_CELLS; i++) {
		screen->codes[i] = ' ';
		screen->chars[i] = screen->meant[i] = ' ';
	}
	screen_invalidate(screen);
}

void screen_invalidate(struct screen *screen)
{
	screen->stale = true;
	screen->cursor = CURSOR_UNKNOWN;
	for (size_t i = 0; i < SLOT_COUNT; i++)
		screen->slots[i].stale = true;
}

struct pattern screen_pattern(const struct screen *screen, size_t cell)
{
	const uint8_t code = screen->codes[cell];
	struct pattern pattern = { { 0 } };

	if (code < SLOT_COUNT)
		pattern = screen->slots[code].pattern;
	else if (font_pattern(rom_char(screen->rom, code), &pattern))
		pattern = font_fit(pattern, screen->size.cell_height);
	for (size_t y = screen->size.cell_height; y < CELL_HEIGHT; y++)
		pattern.rows[y] = 0;
	return pattern;
}

void screen_add_row(struct buffer *out, const struct screen *screen, size_t row)
{
	for (size_t col = 0; col < screen->size.cols; col++)
		utf8_add(out, screen->chars[row * screen->size.cols + col]);
}

void screen_picture(const struct screen *screen, enum glass glass, bool lit,
		    struct picture *picture)
{
	picture->size = screen->size;
	picture->glass = glass;
	picture->lit = lit;
	for (size_t i = 0; i < screen_cells(screen); i++)
		picture->cells[i] = screen_pattern(screen, i);
}

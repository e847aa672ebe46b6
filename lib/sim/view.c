/* What someone who looks at the display sees. */

#include "lib/render/font.h"
#include "lib/render/rom.h"
#include "lib/sim/state.h"

enum { FULL_BLOCK = 0x2588, UNKNOWN = 0xFFFD };

bool sim_is_lit(const struct sim_state *state)
{
	return state->settings.backlight &&
	       (state->model.glass == GLASS_VFD || state->settings.brightness > 0);
}

uint32_t sim_cell_char(const struct sim_state *state, uint8_t col, uint8_t row)
{
	const uint8_t code = state->cells[row][col];
	const uint32_t ch = rom_char(state->model.rom, code);

	if (code < SIM_SLOTS)
		return 0;
	if (code == SIM_SOLID)
		return FULL_BLOCK;
	return ch != 0 ? ch : UNKNOWN;
}

struct pattern sim_cell_pattern(const struct sim_state *state, uint8_t col, uint8_t row)
{
	static const struct pattern checkered = { { 21, 10, 21, 10, 21, 10, 21, 10 } };
	const uint8_t height = state->model.size.cell_height;
	const uint32_t ch = sim_cell_char(state, col, row);
	struct pattern pattern;

	if (ch == 0)
		pattern = state->slots[state->cells[row][col]];
	else if (ch == FULL_BLOCK)
		pattern = pattern_box(0, 0, CELL_WIDTH, CELL_HEIGHT);
	else if (ch != UNKNOWN && font_pattern(ch, &pattern))
		pattern = font_fit(pattern, height);
	else
		pattern = checkered;
	memset(&pattern.rows[height], 0, (size_t)(CELL_HEIGHT - height));
	return pattern;
}

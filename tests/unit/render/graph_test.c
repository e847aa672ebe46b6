#include "lib/render/bar.h"
#include "lib/render/slots.h"
#include "tests/unit/check.h"

static size_t height_of(const struct screen *screen, size_t cell)
{
	return pattern_distance(screen_pattern(screen, cell), (struct pattern){ { 0 } }) /
	       CELL_WIDTH;
}

static void a_graph_gives_way_to_the_text_beside_it(void)
{
	static const uint8_t levels[MAX_COLS] = { 1, 37, 74, 110, 146, 182, 219, 255 };
	const struct geometry size = { 8, 2, CELL_HEIGHT };
	const struct glyphs glyphs = { 0 };
	struct screen blank, alone, shared;
	struct frame frame;

	screen_init(&blank, size, ROM_ASCII);
	frame_init(&frame, size);
	bar_draw_graph(&frame, (struct area){ 0, 1, 8, 1 }, levels);
	slots_assign(&alone, &blank, &frame, &glyphs);
	for (size_t i = 0; i < 8; i++)
		CHECK_INT(height_of(&alone, 8 + i), i + 1);

	frame_put_char(&frame, 0, 0, U'☀');
	frame_put_char(&frame, 1, 0, U'°');
	slots_assign(&shared, &alone, &frame, &glyphs);
	CHECK(shared.chars[0] == U'☀' && shared.chars[1] == U'°');
	for (size_t i = 0; i < 8; i++)
		CHECK(height_of(&shared, 8 + i) + 1 >= i && height_of(&shared, 8 + i) <= i + 2);
}

int main(void)
{
	RUN(a_graph_gives_way_to_the_text_beside_it);
}

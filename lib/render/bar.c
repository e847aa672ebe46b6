#include "lib/render/bar.h"

enum { NARROW = 2 };

/* The pixels of a cell in which the bar has come `lit` pixels along. */
static struct pattern shape_of(const struct bar *bar, uint8_t lit, uint8_t height)
{
	const uint8_t across = bar->direction == DIRECTION_UP ? CELL_WIDTH : height;
	const uint8_t from = bar->narrow ? (uint8_t)((across - 1) / 2) : 0;
	const uint8_t to = bar->narrow ? (uint8_t)(from + NARROW) : across;

	if (bar->direction == DIRECTION_UP)
		return pattern_box(from, (uint8_t)(height - lit), to, height);
	if (bar->direction == DIRECTION_LEFT)
		return pattern_box((uint8_t)(CELL_WIDTH - lit), from, CELL_WIDTH, to);
	return pattern_box(0, from, lit, to);
}

static uint32_t block_for(enum direction direction, uint8_t lit, uint8_t height)
{
	if (direction == DIRECTION_UP)
		return U" ▁▂▃▄▅▆▇█"[(lit * 8 + height / 2) / height];
	return direction == DIRECTION_LEFT ? U" ▕▕▐▐█"[lit] : U" ▎▍▋▊█"[lit];
}

void bar_draw(struct frame *frame, struct area area, const struct bar *bar)
{
	const uint8_t height = frame->size.cell_height;
	const bool up = bar->direction == DIRECTION_UP;
	const int32_t per_cell = up ? height : CELL_WIDTH;
	const int32_t cells = up ? area.height : area.width;
	const int32_t pixels = (int32_t)(bar->fraction * cells * per_cell + 0.5);

	for (size_t y = 0; y < area.height; y++) {
		for (size_t x = 0; x < area.width; x++) {
			const int32_t place = (int32_t)(up ? y : x);
			const int32_t behind =
				bar->direction == DIRECTION_RIGHT ? place : cells - 1 - place;
			const uint8_t lit = (uint8_t)CLAMP(pixels - behind * per_cell, 0, per_cell);

			frame_put_shape(frame, area.col + x, area.row + y,
					shape_of(bar, lit, height),
					block_for(bar->direction, lit, height));
		}
	}
}

void bar_draw_graph(struct frame *frame, struct area area, const uint8_t levels[MAX_COLS])
{
	const double pixels = area.height * frame->size.cell_height;

	for (uint8_t x = 0; x < area.width; x++) {
		const struct area column = { (uint8_t)(area.col + x), area.row, 1, area.height };
		const double lit = 1 + (pixels - 1) * (levels[x] - 1) / (GRAPH_TOP - 1);
		const struct bar bar = { levels[x] > 0 ? lit / pixels : 0, DIRECTION_UP, false };

		bar_draw(frame, column, &bar);
		for (size_t y = 0; y < area.height; y++)
			frame->cells[(area.row + y) * frame->size.cols + column.col].is_graph =
				true;
	}
}

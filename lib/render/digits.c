#include "lib/render/digits.h"

#include <uchar.h>

enum { PITCH = 4 };

static const char drawn[] = "0123456789 -:.";

/* clang-format off */
static const char32_t *const faces[][4] = {
	[DIGITS_MEDIUM] = {
		U"█▀█ ▀█  ══█ ══█ █▄█ █══ █══ ▀▀█ █═█ █═█     ▄▄  ▪    ",
		U"█▄█ ▄█▄ █▄▄ ▄▄█   █ ▄▄█ █▄█   █ █▄█ ▄▄█         ▪   ▖",
	},
	[DIGITS_LARGE] = {
		U"█▀█ ▀█  ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█              ",
		U"█ █  █  ▄▄█ ▄▄█ █ █ █▄▄ █▄▄   █ █▄█ █▄█     ▄▄  ▪    ",
		U"█ █  █  █     █ ▀▀█   █ █ █   █ █ █   █         ▪    ",
		U"█▄█ ▄█▄ █▄▄ ▄▄█   █ ▄▄█ █▄█   █ █▄█ ▄▄█             ▖",
	},
};
/* clang-format on */

bool digits_can_draw(uint32_t ch)
{
	return ch > 0 && ch < 0x80 && strchr(drawn, (int)ch) != NULL;
}

static char figure_at(const struct text *text, size_t index)
{
	return (char)(digits_can_draw(text->chars[index]) ? text->chars[index] : '-');
}

/* A blank is as wide as a digit, so that padded numbers keep their places. */
static size_t figure_width(char figure)
{
	if (figure == ':' || figure == '.')
		return 1;
	return figure == '-' ? 2 : 3;
}

/* With the gap that follows it. A colon does without gaps, to leave room beside a clock. */
static size_t advance(const struct text *text, size_t index)
{
	const char figure = figure_at(text, index);
	const bool gap = index + 1 < text->count && figure != ':' && text->chars[index + 1] != ':';

	return figure_width(figure) + gap;
}

size_t digits_find_unknown(const struct text *text)
{
	size_t index = 0;

	while (index < text->count && digits_can_draw(text->chars[index]))
		index++;
	return index;
}

size_t digits_width(const struct text *text)
{
	size_t width = 0;

	for (size_t i = 0; i < text->count; i++)
		width += advance(text, i);
	return width;
}

static struct pattern shape_of(char32_t piece, enum digits_size size, uint8_t height)
{
	const uint8_t stroke = size == DIGITS_LARGE ? 4 : 2;
	const struct pattern top = pattern_box(0, 0, CELL_WIDTH, stroke);
	const struct pattern bottom =
		pattern_box(0, (uint8_t)(height - stroke), CELL_WIDTH, height);

	switch (piece) {
	case U'█':
		return pattern_box(0, 0, CELL_WIDTH, height);
	case U'▀':
		return top;
	case U'▄':
		return bottom;
	case U'═':
		return pattern_overlay(top, bottom);
	case U'▪':
		return pattern_box(1, 2, 4, 5);
	case U'▖':
		return pattern_box(1, (uint8_t)(height - 3), 4, height);
	default:
		return (struct pattern){ { 0 } };
	}
}

static void draw_row(struct frame *frame, struct area area, size_t row, const struct text *text,
		     enum digits_size size)
{
	size_t x = 0;

	for (size_t i = 0; i < text->count && x < area.width; i++) {
		const char32_t *pieces =
			faces[size][row] + (strchr(drawn, figure_at(text, i)) - drawn) * PITCH;
		const size_t count = MIN(advance(text, i), area.width - x);

		for (size_t n = 0; n < count; n++, x++)
			frame_put_shape(frame, area.col + x, area.row + row,
					shape_of(pieces[n], size, frame->size.cell_height),
					pieces[n]);
	}
	for (; x < area.width; x++)
		frame_put_char(frame, area.col + x, area.row + row, ' ');
}

void digits_draw(struct frame *frame, struct area area, const struct text *text,
		 enum digits_size size)
{
	for (size_t row = 0; row < MIN(area.height, digits_height(size)); row++)
		draw_row(frame, area, row, text, size);
}

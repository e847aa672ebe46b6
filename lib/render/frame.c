#include "lib/render/frame.h"

void frame_init(struct frame *frame, struct geometry size)
{
	frame->size = size;
	frame->cursor = 0;
	for (size_t i = 0; i < geometry_cells(size); i++)
		frame->cells[i] = (struct cell){ .ch = ' ' };
}

static void put(struct frame *frame, size_t col, size_t row, struct cell cell)
{
	if (col < frame->size.cols && row < frame->size.rows)
		frame->cells[row * frame->size.cols + col] = cell;
}

void frame_put_char(struct frame *frame, size_t col, size_t row, uint32_t ch)
{
	put(frame, col, row, (struct cell){ .ch = ch });
}

void frame_put_moving(struct frame *frame, size_t col, size_t row, uint32_t ch)
{
	put(frame, col, row, (struct cell){ .ch = ch, .moving = true });
}

void frame_put_shape(struct frame *frame, size_t col, size_t row, struct pattern shape, uint32_t ch)
{
	if (pattern_is_blank(shape))
		frame_put_char(frame, col, row, ' ');
	else
		put(frame, col, row, (struct cell){ .ch = ch, .is_shape = true, .shape = shape });
}

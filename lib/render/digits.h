/* Tall digits, made of so few shapes that slots are left for what stands beside them. */
#pragma once

#include "lib/render/frame.h"
#include "lib/render/text.h"

enum digits_size { DIGITS_MEDIUM, DIGITS_LARGE };

static inline uint8_t digits_height(enum digits_size size)
{
	return size == DIGITS_LARGE ? 4 : 2;
}

/* 0 to 9, colon, full stop, minus and blank. */
bool digits_can_draw(uint32_t ch);

/* The index of the first character that cannot be drawn, or the text's count. */
size_t digits_find_unknown(const struct text *text);

/* The columns that `text` takes, at either size. */
size_t digits_width(const struct text *text);

/* Fills all of `area`, cutting what does not fit. An unknown character is shown as a minus. */
void digits_draw(struct frame *frame, struct area area, const struct text *text,
		 enum digits_size size);

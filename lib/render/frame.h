/* What the display should show, independent of its character ROM and glyph slots. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/protocol/model.h"
#include "lib/render/pattern.h"

struct cell {
	uint32_t ch;   /* for a shape, the block character that stands for it in text */
	bool is_shape; /* part of a bar or a tall digit: `shape` is what must be shown */
	bool is_graph; /* a shape that may be drawn less exactly, to leave slots for the rest */
	bool moving;   /* part of a text that scrolls */
	bool secret;   /* only the glass shows `ch`; clients see an asterisk */
	struct pattern shape;
};

/* Cells count from 0 here, unlike in the interface. */
struct area {
	uint8_t col, row, width, height;
};

struct frame {
	struct geometry size;
	struct cell cells[MAX_CELLS]; /* row by row, `size.cols` to a row */
	size_t cursor;                /* where a visible cursor belongs */
	enum cursor cursor_style;     /* CURSOR_OFF leaves the style to the display's setting */
};

/* A frame of blanks. */
void frame_init(struct frame *frame, struct geometry size);

/* Whether the two have the same characters and shapes. */
bool frame_looks_like(const struct frame *a, const struct frame *b);

bool frame_has_secrets(const struct frame *frame);
/* Puts an asterisk in each secret cell. */
void frame_mask_secrets(struct frame *frame);

/* These ignore a place that is off the screen. A blank shape is put as a space. */
void frame_put_char(struct frame *frame, size_t col, size_t row, uint32_t ch);
void frame_put_moving(struct frame *frame, size_t col, size_t row, uint32_t ch);
void frame_put_shape(struct frame *frame, size_t col, size_t row, struct pattern shape,
		     uint32_t ch);

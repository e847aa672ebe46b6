/* The display's pixels, for people to look at. */
#pragma once

#include "lib/base/buffer.h"
#include "lib/protocol/model.h"
#include "lib/render/pattern.h"

struct picture {
	struct geometry size;
	struct pattern cells[MAX_CELLS]; /* row by row */
	bool lit;
	enum glass glass;
};

/* Adds a complete SVG document. It holds shapes only, so no client's text can become markup. */
void picture_add_svg(struct buffer *out, const struct picture *picture);

/* How the font's pictures are kept. */
#pragma once

#include <stddef.h>
#include <uchar.h>

#include "lib/base/macros.h"
#include "lib/render/pattern.h"

enum { STRIP_PITCH = CELL_WIDTH + 1 };

/*
 * Characters side by side, in the order of their code points, each under its label. Capitals fill
 * seven rows and small letters the last five of those. The eighth may be left out.
 */
struct strip {
	const char32_t *labels;
	const char *rows[CELL_HEIGHT];
};

/* Strips, in order too. */
struct sheet {
	const struct strip *strips;
	size_t count;
};

extern const struct sheet ascii_sheet;

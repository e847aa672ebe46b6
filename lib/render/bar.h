/* Bars, to the pixel. */
#pragma once

#include "lib/render/frame.h"

enum direction { DIRECTION_RIGHT, DIRECTION_LEFT, DIRECTION_UP };

struct bar {
	double fraction; /* from 0 to 1 */
	enum direction direction;
	bool narrow; /* two pixels across, in the middle of the cell */
};

/* Fills all of `area`, so that nothing older shows through. */
void bar_draw(struct frame *frame, struct area area, const struct bar *bar);

/* Bars and graphs, to the pixel. */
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

/* A graph's level is from 1, for the lowest point, to GRAPH_TOP; 0 stands for no data. */
enum { GRAPH_TOP = UINT8_MAX };

/* Draws an upward bar in each column of `area`. A level of 1 lights one row of pixels. */
void bar_draw_graph(struct frame *frame, struct area area, const uint8_t levels[MAX_COLS]);

/* The fewest bytes that turn one screen into another. */
#pragma once

#include "lib/render/screen.h"

/* At worst: every slot, and two passes that move to every cell. */
enum { MAX_PLAN_SIZE = SLOT_COUNT * 11 + 2 * 5 * MAX_CELLS + 4 };

struct plan {
	uint8_t bytes[MAX_PLAN_SIZE];
	size_t size;
};

struct plan_options {
	bool wraps;        /* the cursor goes on from the end of a row to the start of the next */
	bool shows_cursor; /* so it must end where `wanted` has it, which may waste a few bytes */
	bool jumps_only;   /* FE 47 is the only command, but for definitions */
};

/*
 * Plans the way from `shown` to `wanted`, and leaves `shown` as it will be afterwards. On the way
 * each cell shows its old pattern, its new one, or the new one's plain form. The display has line
 * wrap on and scrolling off.
 */
void plan_make(struct plan *plan, struct screen *shown, const struct screen *wanted,
	       struct plan_options options);

/* The size of the command or character at `offset`. Other commands may go between any two. */
size_t plan_step_size(const struct plan *plan, size_t offset);

/* What is in a display's memory, or is meant to be: a code for each cell, and the eight slots. */
#pragma once

#include "lib/base/buffer.h"
#include "lib/protocol/model.h"
#include "lib/render/picture.h"

enum { SLOT_COUNT = 8, CURSOR_UNKNOWN = -1 };

struct slot {
	struct pattern pattern;
	bool filled; /* with `pattern`, by us */
	bool stale;  /* must be sent again before it is relied on */
	uint32_t last_used;
};

struct screen {
	struct geometry size;
	enum rom rom;
	uint8_t codes[MAX_CELLS];  /* below SLOT_COUNT a slot, else a character of the ROM */
	uint32_t chars[MAX_CELLS]; /* what each cell reads as */
	uint32_t meant[MAX_CELLS]; /* what it should have read as, had there been slots enough */
	bool starved[MAX_CELLS];   /* it has a pattern, for which there was no slot */
	struct slot slots[SLOT_COUNT];
	uint8_t slot_count; /* how many of them may be used */
	int32_t cursor;     /* a cell, or CURSOR_UNKNOWN */
	bool stale;         /* every cell must be sent again */
	uint32_t age;       /* in frames */
};

/* A screen of which nothing is known. */
void screen_init(struct screen *screen, struct geometry size, enum rom rom);

/* Marks everything stale but keeps the contents, so that sending them again causes no blink. */
void screen_invalidate(struct screen *screen);

static inline size_t screen_cells(const struct screen *screen)
{
	return geometry_cells(screen->size);
}

/* The pixels of a cell. A character of the ROM is drawn in our font. */
struct pattern screen_pattern(const struct screen *screen, size_t cell);

void screen_add_row(struct buffer *out, const struct screen *screen, size_t row);
void screen_picture(const struct screen *screen, enum glass glass, bool lit,
		    struct picture *picture);

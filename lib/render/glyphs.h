/* Characters with pictures of the user's own. They overrule the ROM and the font. */
#pragma once

#include <stddef.h>

#include "lib/base/fault.h"
#include "lib/render/frame.h"

enum { MAX_GLYPHS = 256 };

struct glyph {
	uint32_t ch;
	struct pattern pattern;
};

/* A zeroed struct is an empty set. */
struct glyphs {
	struct glyph all[MAX_GLYPHS]; /* in the order of their code points */
	size_t count;
};

/* Reads the one character that a glyph is for. */
bool glyph_read_char(const char *string, uint32_t *ch, struct fault *fault);

/* NULL if there is none for `ch`. */
const struct pattern *glyphs_find(const struct glyphs *glyphs, uint32_t ch);

bool glyphs_define(struct glyphs *glyphs, uint32_t ch, struct pattern pattern, struct fault *fault);
void glyphs_remove(struct glyphs *glyphs, uint32_t ch);

/* Where a kana and its voicing mark have one glyph, puts that in the first of their two cells. */
void glyphs_join_kana(const struct glyphs *glyphs, struct frame *frame);

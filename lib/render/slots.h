/* From a frame to a screen: which cells the ROM can show, and who gets the eight slots. */
#pragma once

#include "lib/render/frame.h"
#include "lib/render/glyphs.h"
#include "lib/render/screen.h"

/*
 * Works out the screen that shows `frame`, keeping what `shown` has loaded where it can. With more
 * patterns than slots, shapes come first, then glyphs, and graphs last. A shape left over takes the
 * nearest pattern that there is, and a character its plain form. What scrolls keeps the form in
 * which it came, and takes no slot from what is showing. Greek and Cyrillic words are respelt
 * first, so that none of their letters is left over.
 */
void slots_assign(struct screen *wanted, const struct screen *shown, const struct frame *frame,
		  const struct glyphs *glyphs);

/* The ROM's code for `ch`, for its twin, or else for its plain form. */
uint8_t slots_plain_code(enum rom rom, uint32_t ch);

/* The codes that show a row of `count` characters when there are no slots at all. */
void slots_plain_codes(enum rom rom, const uint32_t *chars, size_t count, uint8_t *codes);

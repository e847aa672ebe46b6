#include "lib/render/glyphs.h"

#include "lib/render/text.h"

bool glyph_read_char(const char *string, uint32_t *ch, struct fault *fault)
{
	struct text text;

	text_init(&text, string, strlen(string));
	*ch = text.count == 1 && !text_is_blank(&text) ? text.chars[0] : 0;
	if (text.count == 2)
		*ch = text_join_kana(text.chars[0], text.chars[1]);
	text_finish(&text);
	if (*ch == 0)
		return fail(fault, FAULT_INVALID, "char must be one character, and not a blank");
	return !text_is_a_sequence(string, strlen(string)) ||
	       fail(fault, FAULT_INVALID,
		    "char must be one code point: a sequence, such as a flag or a keycap, is "
		    "drawn as the first of its own");
}

/* Where `ch` is, or would go. */
static size_t place_of(const struct glyphs *glyphs, uint32_t ch)
{
	size_t low = 0;

	for (size_t high = glyphs->count; low < high;) {
		const size_t middle = (low + high) / 2;

		if (glyphs->all[middle].ch < ch)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool is_at(const struct glyphs *glyphs, size_t place, uint32_t ch)
{
	return place < glyphs->count && glyphs->all[place].ch == ch;
}

const struct pattern *glyphs_find(const struct glyphs *glyphs, uint32_t ch)
{
	const size_t place = place_of(glyphs, ch);

	return is_at(glyphs, place, ch) ? &glyphs->all[place].pattern : NULL;
}

bool glyphs_define(struct glyphs *glyphs, uint32_t ch, struct pattern pattern, struct fault *fault)
{
	const size_t place = place_of(glyphs, ch);
	struct glyph *glyph = glyphs->all + place;

	if (!is_at(glyphs, place, ch)) {
		if (glyphs->count == MAX_GLYPHS)
			return fail(fault, FAULT_LIMIT, "a display has at most %d user glyphs",
				    MAX_GLYPHS);
		memmove(glyph + 1, glyph, (glyphs->count++ - place) * sizeof(*glyph));
	}
	*glyph = (struct glyph){ ch, pattern };
	return true;
}

void glyphs_remove(struct glyphs *glyphs, uint32_t ch)
{
	const size_t place = place_of(glyphs, ch);
	struct glyph *glyph = glyphs->all + place;

	if (is_at(glyphs, place, ch))
		memmove(glyph, glyph + 1, (--glyphs->count - place) * sizeof(*glyph));
}

void glyphs_join_kana(const struct glyphs *glyphs, struct frame *frame)
{
	for (size_t i = 1; i < geometry_cells(frame->size); i++) {
		const uint32_t voiced = text_join_kana(frame->cells[i - 1].ch, frame->cells[i].ch);

		if (voiced != 0 && glyphs_find(glyphs, voiced)) {
			frame->cells[i - 1].ch = voiced;
			frame->cells[i].ch = ' ';
		}
	}
}

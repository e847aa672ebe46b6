#include "lib/render/glyphs.h"

/* The count, if there is none. */
static size_t index_of(const struct glyphs *glyphs, uint32_t ch)
{
	size_t index = 0;

	while (index < glyphs->count && glyphs->all[index].ch != ch)
		index++;
	return index;
}

const struct pattern *glyphs_find(const struct glyphs *glyphs, uint32_t ch)
{
	const size_t index = index_of(glyphs, ch);

	return index < glyphs->count ? &glyphs->all[index].pattern : NULL;
}

bool glyphs_define(struct glyphs *glyphs, uint32_t ch, struct pattern pattern, struct fault *fault)
{
	const size_t index = index_of(glyphs, ch);

	if (index == MAX_GLYPHS)
		return fail(fault, FAULT_LIMIT, "a display has at most %d user glyphs", MAX_GLYPHS);
	glyphs->all[index] = (struct glyph){ ch, pattern };
	glyphs->count = MAX(glyphs->count, index + 1);
	return true;
}

void glyphs_remove(struct glyphs *glyphs, uint32_t ch)
{
	const size_t index = index_of(glyphs, ch);

	if (index < glyphs->count)
		glyphs->all[index] = glyphs->all[--glyphs->count];
}

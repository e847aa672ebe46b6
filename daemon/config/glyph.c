/* The [glyph] sections. */
#include "daemon/config/sections.h"

static const struct param glyph_keys[] = {
	{ .help = "A character with a picture of its own." },
};

static void section_read_glyph(struct parser *parser, const struct section *section,
			       UNUSED struct display_config *display)
{
	mistake_at(parser->mistakes, section->line, "this version has no [glyph] sections");
}

const struct section_kind glyph_section = {
	.name = "glyph",
	.words = "DISPLAY CHAR",
	.keys = glyph_keys,
	.read_part = section_read_glyph,
};

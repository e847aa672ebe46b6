/* The [field] sections. */
#include "daemon/config/sections.h"

static const struct param field_keys[] = {
	{ .help = "One field of a page." },
};

static void section_read_field(struct parser *parser, const struct section *section,
			       UNUSED struct display_config *display)
{
	mistake_at(parser->mistakes, section->line, "this version has no [field] sections");
}

const struct section_kind field_section = {
	.name = "field",
	.words = "DISPLAY PAGE NAME",
	.keys = field_keys,
	.read_part = section_read_field,
};

/* The [rule] sections. */
#include "daemon/config/sections.h"

static const struct param rule_keys[] = {
	{ .help = "Acts when something happens." },
};

static void section_read_rule(struct parser *parser, const struct section *section,
			      UNUSED struct display_config *display)
{
	mistake_at(parser->mistakes, section->line, "this version has no [rule] sections");
}

const struct section_kind rule_section = {
	.name = "rule",
	.words = "DISPLAY NAME",
	.keys = rule_keys,
	.read_part = section_read_rule,
};

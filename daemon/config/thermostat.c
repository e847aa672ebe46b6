/* The [thermostat] sections. */
#include "daemon/config/sections.h"

static const struct param thermostat_keys[] = {
	{ .help = "Holds a temperature with one or two outputs." },
};

static void section_read_thermostat(struct parser *parser, const struct section *section,
				    UNUSED struct display_config *display)
{
	mistake_at(parser->mistakes, section->line, "this version has no [thermostat] sections");
}

const struct section_kind thermostat_section = {
	.name = "thermostat",
	.words = "DISPLAY NAME",
	.keys = thermostat_keys,
	.read_part = section_read_thermostat,
};

#include "daemon/config/sections.h"

#include <string.h>
#include <strings.h>

#include "daemon/config/unknown.h"
#include "lib/base/words.h"

/* Sections are read in this order, not in the file's, so a kind may refer to earlier kinds. */
const struct section_kind *const section_kinds[] = {
	&daemon_section, &mqtt_section,  &value_section,      &display_section,
	&gpo_section,    &probe_section, &thermostat_section, &key_section,
	&page_section,   &field_section, &glyph_section,      &item_section,
	&rule_section,   NULL,
};

const struct section_kind *section_kind_named(const char *name)
{
	const struct section_kind *const *kind = section_kinds;

	while (*kind && strcasecmp((*kind)->name, name) != 0)
		kind++;
	return *kind;
}

void display_config_finish(struct display_config *display)
{
	for (const struct section_kind *const *kind = section_kinds; *kind; kind++)
		if ((*kind)->finish_part)
			(*kind)->finish_part(display);
}

/* All that follows a heading's second word counts as one, since it may hold blanks. */
static bool check_words(struct parser *parser, const struct section_kind *kind,
			const struct section *section)
{
	const size_t given = *section->detail != '\0' ? 2 : *section->name != '\0';
	const size_t wanted = strchr(kind->words, ' ') ? 2 : *kind->words != '\0';

	if (given != wanted)
		mistake_at(parser->mistakes, section->line,
			   "this heading must have the form [%s%s%s]%s", kind->name,
			   wanted > 0 ? " " : "", kind->words,
			   wanted == 1 ? ", with a name of one word" : "");
	return given == wanted;
}

static struct display_config *find_display(struct parser *parser, const struct section *section)
{
	struct suggestion suggestion = { .typed = section->name };

	for (size_t i = 0; i < parser->config->display_count; i++)
		if (strcasecmp(parser->display_sections[i]->name, section->name) == 0)
			return &parser->config->displays[i];
	for (size_t i = 0; i < parser->config->display_count; i++)
		suggestion_offer(&suggestion, parser->display_sections[i]->name);
	if (suggestion.nearest)
		mistake_at(parser->mistakes, section->line,
			   "there is no [display %.40s]; did you mean %.40s?", section->name,
			   suggestion.nearest);
	else
		mistake_at(parser->mistakes, section->line, "there is no [display %.40s]",
			   section->name);
	return NULL;
}

static void read_part(struct parser *parser, const struct section_kind *kind,
		      const struct section *section)
{
	struct display_config *display = find_display(parser, section);
	struct display_config scratch; /* so that the section's other mistakes are found too */

	if (display) {
		kind->read_part(parser, section, display);
		return;
	}
	display_config_init(&scratch);
	kind->read_part(parser, section, &scratch);
	display_config_finish(&scratch);
}

static void read_kind(struct parser *parser, const struct section_kind *kind,
		      const struct outline *outline)
{
	for (size_t i = 0; i < outline->section_count; i++) {
		const struct section *section = &outline->sections[i];

		if (strcasecmp(section->kind, kind->name) != 0 ||
		    !check_words(parser, kind, section))
			continue;
		unknown_refuse_keys(section_kinds, kind, section, parser->mistakes);
		if (kind->read)
			kind->read(parser, section);
		else
			read_part(parser, kind, section);
	}
}

void sections_read(struct parser *parser)
{
	const struct outline *outline = parser->outline;
	struct config *config = parser->config;

	keys_preset(daemon_section.keys, config);
	mqtt_config_init(&config->mqtt);
	for (size_t i = 0; i < outline->section_count; i++)
		if (!section_kind_named(outline->sections[i].kind))
			unknown_refuse_section(section_kinds, &outline->sections[i],
					       parser->mistakes);
	for (const struct section_kind *const *kind = section_kinds; *kind; kind++)
		read_kind(parser, *kind, outline);
	for (const struct section_kind *const *kind = section_kinds; *kind; kind++)
		if ((*kind)->check)
			(*kind)->check(parser);
	/* After another mistake, the display that seems missing is most likely just misspelt. */
	if (config->display_count == 0 && parser->mistakes->count == 0)
		mistake_at(parser->mistakes, 1,
			   "there is no display; add [display NAME] and, below it, device = usb");
}

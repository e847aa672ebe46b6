/* [page], whose fields have keys with a row's number such as row2 and bar3_max; and [field]. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/expressions.h"
#include "daemon/config/field.h"
#include "daemon/config/readers.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

const char *const page_light_names[] = { "auto", "on", "off", NULL };

#define OPTION(member) MEMBER(struct page_config, options.member)

static const struct param page_keys[] = {
	{ "priority", PARAM_INT, OPTION(priority), .min = -MAX_PRIORITY, .max = MAX_PRIORITY,
	  .preset = "0", .help = "Pages of the highest priority take turns." },
	{ "duration", PARAM_SECONDS, OPTION(duration),
	  .help = "The length of its turn; by default 5, or as long as its text needs." },
	{ "when", PARAM_STRING, .offset = offsetof(struct page_config, when),
	  .read = read_condition, .format = "expression", .has_syntax = true,
	  .help = "The page takes turns only while this [condition](values.md#conditions) "
		  "holds, as in `{value:door} = Open`." },
	{ "hidden", PARAM_BOOL, OPTION(hidden), .preset = "no",
	  .help = "The page takes no turn, and shows only when a key, a rule or a client asks "
		  "for it." },
	{ "light", PARAM_CHOICE, OPTION(light), .choices = page_light_names, .preset = "auto",
	  .help = "The light while the page shows. With `on`, `backlight_timeout` does not "
		  "apply." },
	{ "cursor", PARAM_CHOICE, OPTION(cursor), .choices = cursor_names, .preset = "off",
	  .help = "A cursor while the page shows." },
	{ "cursor_row", PARAM_ROWS, OPTION(cursor_row), .preset = "1", .help = "Its row." },
	{ "cursor_col", PARAM_COLS, OPTION(cursor_col), .preset = "1", .help = "Its column." },
	{ .help = "A page that needs no client. NAME is any printable text without `/`, `+` or "
		  "`#`. In its keys, N is a row's number." },
};

/* The word that begins the keys of each type of field, by enum field_type_id. */
static const struct param prefixes[] = {
	{ "row", PARAM_STRING, .members = text_params, .format = "template",
	  .help = "Text, which takes [placeholders](values.md#placeholders) such as "
		  "`{time:%H:%M}`." },
	{ "bar", PARAM_STRING, .members = bar_params, .format = "template",
	  .help = "A bar for this number or placeholder. Its `min` and `max` take placeholders "
		  "too. An upward bar stands on row N." },
	{ "digits", PARAM_STRING, .members = digits_params, .format = "template",
	  .help = "Tall digits with their top on row N: 0 to 9, `:`, `.`, `-` and blank." },
	{ 0 },
};

enum { PREFIX_COUNT = ARRAY_SIZE(prefixes) - 1 };

/* A field whose keys are still being gathered. */
struct draft {
	enum field_type_id type;
	struct field field;
	uint32_t first_line;
	uint32_t given_at[MAX_KEYS]; /* by parameter; the first is the content */
};

struct page_reader {
	struct parser *parser;
	struct draft drafts[PREFIX_COUNT * MAX_ROWS];
	size_t draft_count;
};

static struct draft *draft_for(struct page_reader *reader, enum field_type_id type, uint8_t row,
			       uint32_t line)
{
	struct draft *draft = reader->drafts;

	for (; draft < reader->drafts + reader->draft_count; draft++)
		if (draft->type == type && draft->field.row == row)
			return draft;
	reader->draft_count++;
	*draft = (struct draft){ type, field_types[type].defaults, .first_line = line };
	draft->field.row = row;
	return draft;
}

/* Does nothing unless the key is one of this type's, such as bar2 or bar2_max. */
static void read_field_entry(struct page_reader *reader, enum field_type_id type,
			     const struct entry *entry)
{
	struct mistakes *mistakes = reader->parser->mistakes;
	const struct param *params = field_types[type].params;
	const char *number = entry->key;
	char *suffix;

	if (!word_skip(&number, prefixes[type].name) || !isdigit((uint8_t)*number))
		return;

	const long row = strtol(number, &suffix, 10);
	const struct param *param = *suffix == '\0'  ? params
				    : *suffix == '_' ? keys_find(&params[1], suffix + 1)
						     : NULL;

	if (!param || param->unnumbered)
		return;
	if (row < 1 || row > MAX_ROWS) {
		mistake_at(mistakes, entry->line, "%.40s: rows count from 1 to %d", entry->key,
			   MAX_ROWS);
		return;
	}

	struct draft *draft = draft_for(reader, type, (uint8_t)row, entry->line);

	key_read(keys_find(field_params, param->name), entry, &draft->field,
		 &draft->given_at[param - params], mistakes);
}

static int compare_drafts(const void *left, const void *right)
{
	const struct draft *a = left, *b = right;

	return (a->given_at[0] > b->given_at[0]) - (a->given_at[0] < b->given_at[0]);
}

/* Adds the fields of the numbered keys, in the order of the lines that give their content. */
static void read_fields(struct parser *parser, const struct section *section,
			const struct display_config *display, struct page_config *page)
{
	struct page_reader reader = { .parser = parser };
	struct fault fault;

	for (size_t i = 0; i < section->entry_count; i++)
		for (size_t type = 0; type < PREFIX_COUNT; type++)
			read_field_entry(&reader, (enum field_type_id)type, &section->entries[i]);
	qsort(reader.drafts, reader.draft_count, sizeof(struct draft), compare_drafts);
	for (size_t i = 0; i < reader.draft_count; i++) {
		struct draft *draft = &reader.drafts[i];
		const char *name = prefixes[draft->type].name;
		const uint8_t row = draft->field.row;

		if (draft->given_at[0] == 0)
			mistake_at(parser->mistakes, draft->first_line,
				   "this page has no %s%d for this key to apply to", name, row);
		if (!field_is_template(&draft->field))
			field_finish(&draft->field);
		else if (!page_config_add_field(parser, display, page, &draft->field, &fault))
			mistake_at(parser->mistakes, draft->given_at[0], "%s%d: %s", name, row,
				   fault.message);
	}
}

bool config_check_page_name(const char *name, struct fault *fault)
{
	if (*name == '\0' || strlen(name) >= NAME_SIZE)
		return fail(fault, FAULT_INVALID, "a page's name must be from 1 to %d bytes long",
			    NAME_SIZE - 1);
	if (name[0] == ' ' || name[strlen(name) - 1] == ' ')
		return fail(fault, FAULT_INVALID, "a page's name cannot begin or end with a blank");
	if (check_name_characters(name, "/+#", fault))
		return true;

	const struct fault cause = *fault;

	return fail(fault, cause.kind, "a page's name %s", cause.message);
}

static struct page_config *find_page(const struct display_config *display, const char *name)
{
	for (size_t i = 0; i < display->page_count; i++)
		if (strcmp(display->pages[i].name, name) == 0)
			return &display->pages[i];
	return NULL;
}

/* Makes the page if need be. A mistake in its name is reported at the heading. */
static struct page_config *ensure_page(struct parser *parser, const struct section *section,
				       struct display_config *display, const char *name)
{
	struct page_config *page = find_page(display, name);
	struct fault fault;

	if (page)
		return page;
	if (!config_check_page_name(name, &fault))
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
	display->pages = xreallocarray(display->pages, display->page_count + 1, sizeof(*page));
	page = &display->pages[display->page_count++];
	*page = (struct page_config){ 0 };
	WORD_COPY(page->name, name);
	if (strcmp(name, MAIN_PAGE) != 0 &&
	    display->page_count - (find_page(display, MAIN_PAGE) != NULL) == MAX_PAGES)
		mistake_at(parser->mistakes, section->line,
			   "a display can have at most %d pages besides " MAIN_PAGE, MAX_PAGES - 1);
	return page;
}

static void section_read_page(struct parser *parser, const struct section *section,
			      struct display_config *display)
{
	struct page_config *page = ensure_page(parser, section, display, section->detail);
	const struct scope scope = { parser->config, &display->device,
				     .inputs = &display->schedule_inputs };

	keys_read(page_keys, section, page, parser->mistakes);
	read_fields(parser, section, display, page);
	bind_expression(parser, section, "when", &scope, page->when);
}

static void finish_pages(struct display_config *display)
{
	for (size_t i = 0; i < display->page_count; i++) {
		layer_finish(&display->pages[i].layer);
		expression_destroy(display->pages[i].when);
	}
	free(display->pages);
}

const struct section_kind page_section = {
	.name = "page",
	.words = "DISPLAY NAME",
	.keys = page_keys,
	.case_matters = true,
	.numbered = prefixes,
	.read_part = section_read_page,
	.finish_part = finish_pages,
};

static enum field_type_id type_of(const struct section *section)
{
	const struct entry *type = section_find(section, "type");

	if (type && type->value && word_index(type->value, field_type_names) >= 0)
		return (enum field_type_id)word_index(type->value, field_type_names);
	return field_type_implied(section_find(section, "value"), section_find(section, "size"),
				  section_find(section, "pixels"));
}

/* Returns whether the section has the keys that its type needs, and no others. */
static bool check_keys(struct parser *parser, const struct section *section,
		       enum field_type_id type)
{
	const struct param *params = field_types[type].params;
	const size_t mistakes_before = parser->mistakes->count;

	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		if (keys_find(field_section.keys, entry->key) && !keys_find(params, entry->key) &&
		    strcasecmp(entry->key, "type") != 0)
			mistake_at(parser->mistakes, entry->line,
				   "%s: is not for a field of type %s", entry->key,
				   field_type_names[type]);
	}
	if (!section_find(section, params[0].name))
		mistake_at(parser->mistakes, section->line, "a field of type %s needs %s",
			   field_type_names[type], params[0].name);
	return parser->mistakes->count == mistakes_before;
}

/* The page that all but the heading's last word names, which may be in quotes. NULL if none. */
static struct page_config *page_of(struct parser *parser, const struct section *section,
				   struct display_config *display)
{
	const char *last = strrchr(section->detail, ' ');
	char *words = xstrndup(section->detail, last ? (size_t)(last - section->detail) : 0);
	char *name = word_trim(words);
	const size_t size = strlen(name);
	struct page_config *page = NULL;

	if (!find_page(display, name) && size > 2 && name[0] == '"' && name[size - 1] == '"') {
		name[size - 1] = '\0';
		name++;
	}
	if (last)
		page = ensure_page(parser, section, display, name);
	else
		mistake_at(parser->mistakes, section->line,
			   "this heading must have the form [field DISPLAY PAGE NAME]");
	free(words);
	return page;
}

static void section_read_field(struct parser *parser, const struct section *section,
			       struct display_config *display)
{
	const enum field_type_id type = type_of(section);
	struct page_config *page = page_of(parser, section, display);
	struct field field = field_types[type].defaults;
	const size_t mistakes_before = parser->mistakes->count;
	struct fault fault;

	if (!page || !check_keys(parser, section, type))
		return;
	keys_read(field_section.keys, section, &field, parser->mistakes);
	if (parser->mistakes->count > mistakes_before)
		field_finish(&field);
	else if (!page_config_add_field(parser, display, page, &field, &fault))
		mistake_in_key(parser, section, field_types[type].params[0].name, fault.message);
}

const struct section_kind field_section = {
	.name = "field",
	.words = "DISPLAY PAGE NAME",
	.keys = &field_params[1],
	.case_matters = true,
	.read_part = section_read_field,
};

/* [page]: its own keys, and those of its fields, which hold a row's number: row2, bar3_max. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/expressions.h"
#include "daemon/config/readers.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"
#include "lib/render/field_params.h"

static const struct param page_keys[] = {
	{ "priority", PARAM_INT, MEMBER(struct page_config, priority), .min = -MAX_PRIORITY,
	  .max = MAX_PRIORITY, .preset = "0", .help = "Pages of the highest priority take turns." },
	{ "duration", PARAM_SECONDS, MEMBER(struct page_config, duration), .preset = "5",
	  .help = "The length of its turn." },
	{ "when", PARAM_STRING, .offset = offsetof(struct page_config, when),
	  .read = read_condition, .format = "expression", .has_syntax = true,
	  .help = "The page takes turns only while this [condition](values.md#conditions) holds, as in `{value:door} = Open`." },
	{ .help = "A page that needs no client. NAME is any printable text without `/`, `+` or `#`. In its keys, N is a row's number." },
};

/* The word that begins the keys of each type of field, by enum field_type_id. */
static const struct param prefixes[] = {
	{ "row", PARAM_STRING, .members = text_params, .format = "template",
	  .help = "Text, which takes [placeholders](values.md#placeholders) such as `{time:%H:%M}`." },
	{ "bar", PARAM_STRING, .members = bar_params, .format = "template",
	  .help = "A bar for this number or placeholder. An upward bar stands on row N." },
	{ "digits", PARAM_STRING, .members = digits_params, .format = "template",
	  .help = "Tall digits with their top on row N: 0 to 9, `:`, `.`, `-` and blank." },
	{ 0 },
};

enum { PREFIX_COUNT = ARRAY_SIZE(prefixes) - 1 };

/* A field whose keys are still being gathered. */
struct draft {
	enum field_type_id type;
	struct field_spec spec;
	char *template;
	uint32_t first_line;
	uint32_t given_at[MAX_KEYS]; /* by parameter; the first is the template */
};

struct page_reader {
	struct parser *parser;
	const struct section *section;
	struct page_config page;
	uint32_t given_at[MAX_KEYS];
	struct draft drafts[PREFIX_COUNT * MAX_ROWS];
	size_t draft_count;
};

/* The key for a field's parameter. The first is the content, which is a template here. */
static struct param key_for(const struct param *param)
{
	struct param key = *param;

	if (param->required)
		return (struct param){ .read = read_template, MEMBER(struct draft, template) };
	key.offset += offsetof(struct draft, spec);
	return key;
}

static struct draft *draft_for(struct page_reader *reader, enum field_type_id type, uint8_t row,
			       uint32_t line)
{
	struct draft *draft = reader->drafts;

	for (; draft < reader->drafts + reader->draft_count; draft++)
		if (draft->type == type && draft->spec.field.row == row)
			return draft;
	reader->draft_count++;
	*draft = (struct draft){ type, field_types[type].defaults, .first_line = line };
	draft->spec.field.row = row;
	return draft;
}

/* The index of the parameter that `suffix` names, such as "" or "_width"; or -1. */
static int32_t find_param(const struct param *params, const char *suffix)
{
	if (*suffix == '\0')
		return 0;
	for (int32_t i = 1; *suffix == '_' && params[i].name; i++)
		if (strcasecmp(params[i].name, suffix + 1) == 0 && !params[i].unnumbered)
			return i;
	return -1;
}

/* False if the key is none of this type's. */
static bool read_field_entry(struct page_reader *reader, enum field_type_id type,
			     const struct entry *entry)
{
	struct mistakes *mistakes = reader->parser->mistakes;
	const char *number = entry->key;
	char *suffix;

	if (!word_skip(&number, prefixes[type].name) || !isdigit((uint8_t)*number))
		return false;

	const long row = strtol(number, &suffix, 10);
	const int32_t index = find_param(field_types[type].params, suffix);

	if (index < 0)
		return false;
	if (row < 1 || row > MAX_ROWS) {
		mistake_at(mistakes, entry->line, "%.40s: rows count from 1 to %d", entry->key,
			   MAX_ROWS);
		return true;
	}

	struct draft *draft = draft_for(reader, type, (uint8_t)row, entry->line);
	const struct param key = key_for(&field_types[type].params[index]);

	key_read(&key, entry, draft, &draft->given_at[index], mistakes);
	return true;
}

static void read_entry(struct page_reader *reader, const struct entry *entry)
{
	const struct param *key = keys_find(page_keys, entry->key);

	if (key) {
		key_read(key, entry, &reader->page, &reader->given_at[key - page_keys],
			 reader->parser->mistakes);
		return;
	}
	for (size_t i = 0; i < PREFIX_COUNT; i++)
		if (read_field_entry(reader, (enum field_type_id)i, entry))
			return;
}

static int compare_drafts(const void *left, const void *right)
{
	const struct draft *a = left, *b = right;

	return (a->given_at[0] > b->given_at[0]) - (a->given_at[0] < b->given_at[0]);
}

static void take_drafts(struct page_reader *reader, const struct device_config *device)
{
	struct page_config *page = &reader->page;
	struct parser *parser = reader->parser;
	const struct scope scope = { parser->config, device, .inputs = &page->inputs };
	struct fault fault;

	qsort(reader->drafts, reader->draft_count, sizeof(struct draft), compare_drafts);
	page->fields = xcalloc(reader->draft_count, sizeof(*page->fields));
	for (size_t i = 0; i < reader->draft_count; i++) {
		const struct draft *draft = &reader->drafts[i];
		const struct field_spec *spec = &draft->spec;
		const struct field_config field = { spec->field, draft->template, spec->min,
						    spec->max };
		const char *name = prefixes[draft->type].name;
		const uint8_t row = spec->field.row;

		if (draft->given_at[0] == 0)
			mistake_at(parser->mistakes, draft->first_line,
				   "this page has no %s%d for this key to apply to", name, row);
		else if (field.template && !check_field(&scope, &field, &fault))
			mistake_at(parser->mistakes, draft->given_at[0], "%s%d: %s", name, row,
				   fault.message);
		page->fields[page->field_count++] = field;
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

static size_t count_besides_main(const struct display_config *display)
{
	size_t count = 0;

	for (size_t i = 0; i < display->page_count; i++)
		count += strcmp(display->pages[i].name, MAIN_PAGE) != 0;
	return count;
}

static void section_read_page(struct parser *parser, const struct section *section,
			      struct display_config *display)
{
	struct page_reader reader = { .parser = parser, .section = section };
	const struct scope scope = { parser->config, &display->device,
				     .inputs = &display->schedule_inputs };
	struct fault fault;

	if (!config_check_page_name(section->detail, &fault))
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
	WORD_COPY(reader.page.name, section->detail);
	for (size_t i = 0; i < section->entry_count; i++)
		read_entry(&reader, &section->entries[i]);
	take_drafts(&reader, &display->device);
	bind_expression(parser, section, "when", &scope, reader.page.when);

	display->pages =
		xreallocarray(display->pages, display->page_count + 1, sizeof(reader.page));
	display->pages[display->page_count++] = reader.page;
	if (strcmp(reader.page.name, MAIN_PAGE) != 0 && count_besides_main(display) == MAX_PAGES)
		mistake_at(parser->mistakes, section->line,
			   "a display can have at most %d pages besides " MAIN_PAGE, MAX_PAGES - 1);
}

static void finish_pages(struct display_config *display)
{
	for (size_t i = 0; i < display->page_count; i++) {
		const struct page_config *page = &display->pages[i];

		for (size_t j = 0; j < page->field_count; j++)
			free(page->fields[j].template);
		free(page->fields);
		expression_destroy(page->when);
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

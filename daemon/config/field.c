#include "daemon/config/field.h"

#include <math.h>
#include <string.h>

#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "lib/base/words.h"

static bool read_bound(const struct param *key, const char *text, void *to, struct fault *fault)
{
	double number;

	return (strchr(text, '{') ||
		text_to_number(text, "a number or a placeholder", &number, fault)) &&
	       read_template(key, text, to, fault);
}

/* The type is read ahead of the other keys, since it gives their defaults. */
static bool check_type(const struct param *key, const char *text, UNUSED void *to,
		       struct fault *fault)
{
	int32_t type;

	return read_by_type(key, text, &type, fault);
}

#define FIELD(member) MEMBER(struct field, member)
#define TEMPLATE(member) .offset = offsetof(struct field, template.member), .format = "template"

const struct param field_params[] = {
	{ "template", PARAM_BOOL, .preset = "no",
	  .help = "Lets `text`, `value`, `min` and `max` take "
		  "[placeholders](values.md#placeholders). Without it, text is never expanded." },
	{ "type", PARAM_CHOICE, .size = sizeof(int32_t), .read = check_type,
	  .choices = field_type_names,
	  .help = "By default `bar` with a `value`, `digits` with a `size`, `cell` with "
		  "`pixels`, and else `text`." },
	{ "text", PARAM_TEXT, TEMPLATE(content), .read = read_template,
	  .help = "The text, or the digits." },
	{ "value", PARAM_TEXT, TEMPLATE(content), .read = read_template,
	  .help = "A bar's number. For a graph, the name of a `[value]` with `history`." },
	{ "min", PARAM_TEXT, TEMPLATE(min), .read = read_bound,
	  .help = "The value of an empty bar: by default 0, or in a graph the lowest." },
	{ "max", PARAM_TEXT, TEMPLATE(max), .read = read_bound,
	  .help = "The value of a full bar: by default 100, or in a graph the highest." },
	{ "row", PARAM_ROWS, FIELD(row),
	  .help = "Its row, or the one that an upward bar or a graph stands on. Text without it "
		  "fills the page." },
	{ "col", PARAM_COLS, FIELD(col), .help = "Its first column." },
	{ "width", PARAM_COLS, FIELD(width), .help = "How many columns." },
	{ "height", PARAM_ROWS, FIELD(height), .help = "How many rows, for a bar or a graph." },
	{ "align", PARAM_CHOICE, FIELD(align), .choices = align_names, .preset = "left",
	  .help = "Where short text goes." },
	{ "scroll", PARAM_BOOL, FIELD(scroll), .help = "With `no`, text that is too long is cut." },
	{ "direction", PARAM_CHOICE, FIELD(bar.direction), .choices = direction_names,
	  .preset = "right", .help = "Which way a bar grows." },
	{ "narrow", PARAM_BOOL, FIELD(bar.narrow), .preset = "no",
	  .help = "Makes a bar two pixels thick." },
	{ "size", PARAM_CHOICE, FIELD(digits_size), .choices = digits_size_names,
	  .preset = "medium", .help = "Digits are two rows tall, or four." },
	{ "pixels", PARAM_PIXELS, FIELD(pixels), .read = read_pixels, .has_syntax = true,
	  .help = "A cell's 8 rows, as a glyph has them." },
	{ "char", PARAM_CHAR, FIELD(ch), .read = read_char,
	  .help = "What stands for a cell in `screen`." },
	{ .help = "One [field](content.md#fields) of a page. Later fields are drawn over "
		  "earlier ones.",
	  .format = "field" },
};

static bool check_digits(const char *plain, struct fault *fault)
{
	struct text text;

	text_init(&text, plain, strlen(plain));

	const bool drawable = digits_find_unknown(&text) == text.count;

	text_finish(&text);
	return drawable || fail(fault, FAULT_INVALID,
				"tall digits have only 0 to 9, colon, full stop, minus and blank; "
				"put other text in a row beside them");
}

/* A constant goes into `*number`. With a placeholder that becomes NAN. */
static bool check_number(const struct scope *scope, const char *template, double *number,
			 struct fault *fault)
{
	struct buffer text = { 0 };

	if (!template)
		return true;
	if (!strchr(template, '{'))
		return text_to_number(template, "a number or a placeholder", number, fault);

	const bool ok = check_template(scope, template, &text, fault) &&
			(strspn(buffer_string(&text), DECIMAL_DIGITS "+-.") == text.size ||
			 fail(fault, FAULT_INVALID,
			      "must have no unit or other text beside its placeholder"));

	*number = NAN;
	buffer_finish(&text);
	return ok;
}

bool field_check_template(const struct scope *scope, const struct field *field, struct fault *fault)
{
	const struct field_template *template = &field->template;
	double value, min = field->min, max = field->max;
	struct buffer plain = { 0 };

	if (!template->content)
		return true;
	if (field->kind == FIELD_BAR || field->kind == FIELD_GRAPH)
		return (field->kind == FIELD_BAR
				? check_number(scope, template->content, &value, fault)
				: check_history(scope, template->content, fault)) &&
		       check_number(scope, template->min, &min, fault) &&
		       check_number(scope, template->max, &max, fault) &&
		       (min != max || fail(fault, FAULT_INVALID, "its min and max must differ"));

	const bool ok = check_template(scope, template->content, &plain, fault) &&
			(field->kind != FIELD_DIGITS || check_digits(buffer_string(&plain), fault));

	buffer_finish(&plain);
	return ok;
}

/* Digits must have room for those of their characters that are not placeholders. */
static bool check_fit(const struct scope *scope, const struct field *field, struct geometry size,
		      struct fault *fault)
{
	struct field sample = *field;
	struct buffer plain = { 0 };

	if (field->kind == FIELD_DIGITS && field->template.content)
		check_template(scope, field->template.content, &plain, fault);
	text_init(&sample.text, buffer_string(&plain), plain.size);

	const bool fits = field_check(&sample, size, fault);

	text_finish(&sample.text);
	buffer_finish(&plain);
	return fits;
}

bool page_config_add_field(const struct parser *parser, const struct display_config *display,
			   struct page_config *page, struct field *field, struct fault *fault)
{
	const struct scope scope = { parser->config, &display->device, .inputs = &page->inputs };
	const struct geometry size = display->device.known_size;
	const bool ok = field_complete(field, fault) &&
			field_check_template(&scope, field, fault) &&
			(size.cols == 0 || check_fit(&scope, field, size, fault));

	layer_append(&page->layer, field);
	return ok && (page->layer.count != MAX_PAGE_FIELDS + 1 ||
		      fail(fault, FAULT_LIMIT, "a page has at most %d fields", MAX_PAGE_FIELDS));
}

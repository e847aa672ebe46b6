#include "lib/render/field_params.h"

#include <math.h>
#include <uchar.h>

#define FIELD(member) MEMBER(struct field, member)
/* clang-format off */
#define ROW(text) { "row", PARAM_ROWS, FIELD(row), .unnumbered = true, .help = (text) }
#define COL { "col", PARAM_COLS, FIELD(col), .preset = "1", .help = "The first column." }
#define WIDTH(text) { "width", PARAM_COLS, FIELD(width), .help = (text) }
/* clang-format on */

const struct param text_params[] = {
	{ "text", PARAM_TEXT, FIELD(text), .required = true, .help = "The text." },
	ROW("Fills this row and leaves the others. Without it, the text replaces the page, and breaks at newlines and words."),
	COL,
	WIDTH("How many columns; by default to the row's end."),
	{ "align", PARAM_CHOICE, FIELD(align), .choices = align_names, .preset = "left",
	  .help = "Where short text goes." },
	{ "scroll", PARAM_BOOL, FIELD(scroll), .preset = "yes",
	  .help = "Scrolls text that is too long, which is otherwise cut." },
	{ .help = "Shows text on the whole page, or on one row.", .format = "text" },
};

const struct param bar_params[] = {
	{ "value", PARAM_NUMBER, FIELD(value), .required = true,
	  .help = "From `min` to `max`; it is clamped." },
	{ "min", PARAM_NUMBER, FIELD(min), .preset = "0", .help = "The value of an empty bar." },
	{ "max", PARAM_NUMBER, FIELD(max), .preset = "100", .help = "The value of a full bar." },
	ROW("Its row, by default the first; or the one that an upward bar stands on, by default the last."),
	COL,
	WIDTH("How many columns; by default to the row's end, or one for an upward bar."),
	{ "height", PARAM_ROWS, FIELD(height),
	  .help = "How many rows, for an upward bar; by default it reaches the top." },
	{ "direction", PARAM_CHOICE, FIELD(bar.direction), .choices = direction_names,
	  .preset = "right", .help = "Which way it grows." },
	{ "narrow", PARAM_BOOL, FIELD(bar.narrow), .preset = "no",
	  .help = "Makes it two pixels thick." },
	{ .help = "Draws a bar, to the nearest pixel.", .format = "bar" },
};

const struct param digits_params[] = {
	{ "text", PARAM_TEXT, FIELD(text), .required = true,
	  .help = "0 to 9, `:`, `.`, `-` and blank." },
	{ "size", PARAM_CHOICE, FIELD(digits_size), .choices = digits_size_names,
	  .preset = "medium", .help = "Two rows tall, or four." },
	ROW("The top row; by default the first."),
	COL,
	WIDTH("How many columns; by default as many as the text takes."),
	{ .help = "Shows tall digits. They replace the digits that began at the same place.",
	  .format = "digits" },
};

static const struct param cell_params[] = {
	{ "pixels", PARAM_PIXELS, FIELD(pixels), .required = true,
	  .help = "Its 8 rows, as `glyph` takes them." },
	{ "char", PARAM_CHAR, FIELD(ch), .preset = "▒", .help = "What stands for it in `screen`." },
	ROW("Its row; by default the first."),
	COL,
	{ .help = "One cell with pixels of its own.", .format = "cell" },
};

static const struct param graph_params[] = {
	{ "value", PARAM_STRING, .required = true,
	  .help = "The name of a `[value]` with `history`." },
	{ "min", PARAM_NUMBER, FIELD(min), .help = "The foot; by default the lowest point." },
	{ "max", PARAM_NUMBER, FIELD(max), .help = "The top; by default the highest point." },
	ROW("The row that it stands on; by default the last."),
	COL,
	WIDTH("How many columns; by default to the row's end."),
	{ "height", PARAM_ROWS, FIELD(height),
	  .help = "How many rows; by default it reaches the top." },
	{ .help = "A value's history, as upward bars.", .format = "graph" },
};

const struct field_type field_types[] = {
	[FIELD_TYPE_TEXT] = { text_params, { .kind = FIELD_TEXT, .scroll = true } },
	[FIELD_TYPE_BAR] = { bar_params, { .kind = FIELD_BAR, .max = 100 } },
	[FIELD_TYPE_DIGITS] = { digits_params, { .kind = FIELD_DIGITS } },
	[FIELD_TYPE_CELL] = { cell_params, { .kind = FIELD_CELL, .ch = U'▒' } },
	[FIELD_TYPE_GRAPH] = { graph_params, { .kind = FIELD_GRAPH, .min = NAN, .max = NAN } },
};

const char *const field_type_names[] = { "text", "bar", "digits", "cell", "graph", NULL };

enum field_type_id field_type_of(const struct field *field)
{
	static const enum field_type_id types[] = {
		[FIELD_TEXT] = FIELD_TYPE_TEXT, [FIELD_PARAGRAPH] = FIELD_TYPE_TEXT,
		[FIELD_BAR] = FIELD_TYPE_BAR,   [FIELD_DIGITS] = FIELD_TYPE_DIGITS,
		[FIELD_CELL] = FIELD_TYPE_CELL, [FIELD_GRAPH] = FIELD_TYPE_GRAPH,
	};

	return types[field->kind];
}

enum field_type_id field_type_implied(bool has_value, bool has_size, bool has_pixels)
{
	return has_value    ? FIELD_TYPE_BAR
	       : has_size   ? FIELD_TYPE_DIGITS
	       : has_pixels ? FIELD_TYPE_CELL
			    : FIELD_TYPE_TEXT;
}

bool field_complete(struct field *field, struct fault *fault)
{
	if (field->kind == FIELD_DIGITS && digits_find_unknown(&field->text) < field->text.count)
		return fail(fault, FAULT_INVALID,
			    "text may hold only 0 to 9, \":\", \".\", \"-\" and blanks, "
			    "and character %zu is none of them",
			    digits_find_unknown(&field->text) + 1);
	if (field->kind == FIELD_BAR && !field_is_template(field)) {
		if (field->min / 2 >= field->max / 2)
			return fail(fault, FAULT_INVALID, "max must be above min");
		field->bar.fraction = bar_fraction(field->value, field->min, field->max);
	}
	if (field->kind == FIELD_TEXT && field->row == 0) {
		if (field->col > 0 || field->width > 0)
			return fail(fault, FAULT_INVALID,
				    "%s needs row: without it, text fills the page",
				    field->col > 0 ? "col" : "width");
		field->kind = FIELD_PARAGRAPH;
	}
	return true;
}

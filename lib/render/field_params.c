#include "lib/render/field_params.h"

#include <uchar.h>

#define SPEC(member) MEMBER(struct field_spec, member)
/* clang-format off */
#define ROW(text) { "row", PARAM_ROWS, SPEC(field.row), .unnumbered = true, .help = (text) }
#define COL { "col", PARAM_COLS, SPEC(field.col), .preset = "1", .help = "The first column." }
#define WIDTH(text) { "width", PARAM_COLS, SPEC(field.width), .help = (text) }
/* clang-format on */

const struct param text_params[] = {
	{ "text", PARAM_TEXT, SPEC(field.text), .required = true, .help = "The text." },
	ROW("Fills this row and leaves the others. Without it, the text replaces the page, and breaks at newlines and words."),
	COL,
	WIDTH("How many columns; by default to the row's end."),
	{ "align", PARAM_CHOICE, SPEC(field.align), .choices = align_names, .preset = "left",
	  .help = "Where short text goes." },
	{ "scroll", PARAM_BOOL, SPEC(field.scroll), .preset = "yes",
	  .help = "Scrolls text that is too long, which is otherwise cut." },
	{ .help = "Shows text on the whole page, or on one row.", .format = "text" },
};

const struct param bar_params[] = {
	{ "value", PARAM_NUMBER, SPEC(value), .required = true,
	  .help = "From `min` to `max`; it is clamped." },
	{ "min", PARAM_NUMBER, SPEC(min), .preset = "0", .help = "The value of an empty bar." },
	{ "max", PARAM_NUMBER, SPEC(max), .preset = "100", .help = "The value of a full bar." },
	ROW("Its row, by default the first; or the one that an upward bar stands on, by default the last."),
	COL,
	WIDTH("How many columns; by default to the row's end, or one for an upward bar."),
	{ "height", PARAM_ROWS, SPEC(field.height),
	  .help = "How many rows, for an upward bar; by default it reaches the top." },
	{ "direction", PARAM_CHOICE, SPEC(field.bar.direction), .choices = direction_names,
	  .preset = "right", .help = "Which way it grows." },
	{ "narrow", PARAM_BOOL, SPEC(field.bar.narrow), .preset = "no",
	  .help = "Makes it two pixels thick." },
	{ .help = "Draws a bar, to the nearest pixel.", .format = "bar" },
};

const struct param digits_params[] = {
	{ "text", PARAM_TEXT, SPEC(field.text), .required = true,
	  .help = "0 to 9, `:`, `.`, `-` and blank." },
	{ "size", PARAM_CHOICE, SPEC(field.digits_size), .choices = digits_size_names,
	  .preset = "medium", .help = "Two rows tall, or four." },
	ROW("The top row; by default the first."),
	COL,
	WIDTH("How many columns; by default as many as the text takes."),
	{ .help = "Shows tall digits. They replace the digits that began at the same place.",
	  .format = "digits" },
};

static const struct param cell_params[] = {
	{ "pixels", PARAM_PIXELS, SPEC(field.pixels), .required = true,
	  .help = "Its 8 rows, as `glyph` takes them." },
	{ "char", PARAM_CHAR, SPEC(field.ch), .preset = "▒",
	  .help = "What stands for it in `screen`." },
	ROW("Its row; by default the first."),
	COL,
	{ .help = "One cell with pixels of its own.", .format = "cell" },
};

const struct field_type field_types[] = {
	[FIELD_TYPE_TEXT] = { text_params, { .field = { .kind = FIELD_TEXT, .scroll = true } } },
	[FIELD_TYPE_BAR] = { bar_params, { .field.kind = FIELD_BAR, .max = 100 } },
	[FIELD_TYPE_DIGITS] = { digits_params, { .field.kind = FIELD_DIGITS } },
	[FIELD_TYPE_CELL] = { cell_params, { .field = { .kind = FIELD_CELL, .ch = U'▒' } } },
};

const char *const field_type_names[] = { "text", "bar", "digits", "cell", NULL };

enum field_type_id field_type_of(const struct field *field)
{
	static const enum field_type_id types[] = {
		[FIELD_TEXT] = FIELD_TYPE_TEXT, [FIELD_PARAGRAPH] = FIELD_TYPE_TEXT,
		[FIELD_BAR] = FIELD_TYPE_BAR,   [FIELD_DIGITS] = FIELD_TYPE_DIGITS,
		[FIELD_CELL] = FIELD_TYPE_CELL,
	};

	return types[field->kind];
}

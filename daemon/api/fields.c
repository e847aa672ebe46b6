#include "daemon/api/fields.h"

#include <string.h>

/* clang-format off */
#define PLACE { .name = "row", .type = PARAM_ROWS }, \
	      { .name = "col", .type = PARAM_COLS }, \
	      { .name = "width", .type = PARAM_COLS }
/* clang-format on */

const struct param text_params[] = {
	{ .name = "text", .type = PARAM_TEXT, .required = true },
	PLACE,
	{ .name = "align", .type = PARAM_CHOICE, .choices = align_names },
	{ .name = "scroll", .type = PARAM_BOOL },
	{ 0 },
};

const struct param bar_params[] = {
	{ .name = "value", .type = PARAM_NUMBER, .required = true },
	{ .name = "min", .type = PARAM_NUMBER },
	{ .name = "max", .type = PARAM_NUMBER },
	PLACE,
	{ .name = "height", .type = PARAM_ROWS },
	{ .name = "direction", .type = PARAM_CHOICE, .choices = direction_names },
	{ .name = "narrow", .type = PARAM_BOOL },
	{ 0 },
};

const struct param digits_params[] = {
	{ .name = "text", .type = PARAM_TEXT, .required = true },
	{ .name = "size", .type = PARAM_CHOICE, .choices = digits_size_names },
	PLACE,
	{ 0 },
};

enum field_type { TYPE_TEXT, TYPE_BAR, TYPE_DIGITS };

static const char *const type_names[] = { "text", "bar", "digits", NULL };

static struct field placed(const cJSON *object, enum field_kind kind)
{
	return (struct field){
		.kind = kind,
		.row = params_byte(object, "row", 0),
		.col = params_byte(object, "col", 0),
		.width = params_byte(object, "width", 0),
		.height = params_byte(object, "height", 0),
	};
}

bool fields_read_text(const cJSON *object, struct field *field, struct fault *fault)
{
	*field = placed(object, params_get(object, "row") ? FIELD_TEXT : FIELD_PARAGRAPH);
	if (field->kind == FIELD_PARAGRAPH && (field->col > 0 || field->width > 0))
		return fail(fault, FAULT_INVALID, "%s needs row: without it, text fills the page",
			    field->col > 0 ? "col" : "width");
	field->align = (enum align)params_choice(object, "align", align_names, ALIGN_LEFT);
	field->scroll = json_get_bool(object, "scroll", true);
	return params_text(json_get(object, "text"), &field->text, fault);
}

bool fields_read_bar(const cJSON *object, struct field *field, struct fault *fault)
{
	const double min = json_get_number(object, "min", 0);
	const double max = json_get_number(object, "max", 100);

	if (min / 2 >= max / 2)
		return fail(fault, FAULT_INVALID, "max must be above min");
	*field = placed(object, FIELD_BAR);
	field->bar = (struct bar){
		.fraction = bar_fraction(json_get_number(object, "value", 0), min, max),
		.direction = (enum direction)params_choice(object, "direction", direction_names,
							   DIRECTION_RIGHT),
		.narrow = json_get_bool(object, "narrow", false),
	};
	return true;
}

bool fields_read_digits(const cJSON *object, struct field *field, struct fault *fault)
{
	*field = placed(object, FIELD_DIGITS);
	field->digits_size =
		(enum digits_size)params_choice(object, "size", digits_size_names, DIGITS_MEDIUM);
	if (!params_text(json_get(object, "text"), &field->text, fault))
		return false;
	for (size_t i = 0; i < field->text.count; i++) {
		if (!digits_can_draw(field->text.chars[i])) {
			field_finish(field);
			return fail(fault, FAULT_INVALID,
				    "text may hold only 0 to 9, \":\", \".\", \"-\" and blanks, "
				    "and character %zu is none of them",
				    i + 1);
		}
	}
	return true;
}

bool fields_read(const cJSON *object, struct geometry size, struct field *field,
		 struct fault *fault)
{
	static const struct param type_param[] = {
		{ .name = "type", .type = PARAM_CHOICE, .choices = type_names },
		{ 0 },
	};
	static const struct {
		const struct param *params;
		bool (*read)(const cJSON *, struct field *, struct fault *);
	} types[] = {
		[TYPE_TEXT] = { text_params, fields_read_text },
		[TYPE_BAR] = { bar_params, fields_read_bar },
		[TYPE_DIGITS] = { digits_params, fields_read_digits },
	};
	const int32_t type = params_choice(object, "type", type_names,
					   json_get(object, "value")  ? TYPE_BAR
					   : json_get(object, "size") ? TYPE_DIGITS
								      : TYPE_TEXT);

	if (!cJSON_IsObject(object))
		return fail(fault, FAULT_INVALID, "a field must be an object");
	return params_check(object, types[type].params, type_param, size, fault) &&
	       types[type].read(object, field, fault);
}

static void put_told(cJSON *object, const char *name, uint8_t value)
{
	if (value > 0)
		cJSON_AddNumberToObject(object, name, value);
}

static void put_text(cJSON *object, const struct text *text)
{
	struct buffer utf8 = { 0 };

	text_add_utf8(&utf8, text);
	json_put_string(object, "text", buffer_string(&utf8));
	buffer_finish(&utf8);
}

cJSON *fields_describe(const struct field *field)
{
	cJSON *object = cJSON_CreateObject();

	put_told(object, "row", field->row);
	put_told(object, "col", field->col);
	put_told(object, "width", field->width);
	put_told(object, "height", field->height);
	switch (field->kind) {
	case FIELD_TEXT:
	case FIELD_PARAGRAPH:
		put_text(object, &field->text);
		json_put_string(object, "align", align_names[field->align]);
		cJSON_AddBoolToObject(object, "scroll", field->scroll);
		break;
	case FIELD_BAR:
		cJSON_AddNumberToObject(object, "value", field->bar.fraction);
		cJSON_AddNumberToObject(object, "max", 1);
		json_put_string(object, "direction", direction_names[field->bar.direction]);
		cJSON_AddBoolToObject(object, "narrow", field->bar.narrow);
		break;
	case FIELD_DIGITS:
		json_put_string(object, "type", type_names[TYPE_DIGITS]);
		put_text(object, &field->text);
		json_put_string(object, "size", digits_size_names[field->digits_size]);
		break;
	}
	return object;
}

bool fields_read_char(const cJSON *item, uint32_t *ch, struct fault *fault)
{
	struct text text;

	if (!params_text(item, &text, fault))
		return false;
	*ch = text.count == 1 && !text_is_blank(&text) ? text.chars[0] : 0;
	text_finish(&text);
	if (*ch == 0)
		return fail(fault, FAULT_INVALID, "char must be one character, and not a blank");
	return !cJSON_IsString(item) ||
	       !text_is_a_sequence(item->valuestring, strlen(item->valuestring)) ||
	       fail(fault, FAULT_INVALID,
		    "char must be one code point: a sequence, such as a flag or a keycap, is "
		    "drawn as the first of its own");
}

bool fields_read_pixels(const cJSON *list, struct pattern *pattern, struct fault *fault)
{
	uint8_t *row = pattern->rows;

	if (!cJSON_IsArray(list) || cJSON_GetArraySize(list) != CELL_HEIGHT)
		return fail(fault, FAULT_INVALID, "pixels must be a list of %d rows", CELL_HEIGHT);
	json_for_each (item, list) {
		if (json_is_int(item, 0, FULL_ROW))
			*row = (uint8_t)item->valuedouble;
		else if (!cJSON_IsString(item) || !pattern_row_parse(item->valuestring, row))
			return fail(fault, FAULT_INVALID,
				    "pixels: row %td must be a number from 0 to %d, or a picture "
				    "such as \".#.#.\"",
				    row - pattern->rows + 1, FULL_ROW);
		row++;
	}
	return true;
}

#include "daemon/api/fields.h"

#include <string.h>

#include "lib/base/utf8.h"

static bool read_param(const struct param *param, const cJSON *object, struct field_spec *spec,
		       struct fault *fault)
{
	const cJSON *item = params_get(object, param->name);
	void *member = (char *)spec + param->offset;

	if (!item)
		return true;
	switch (param->type) {
	case PARAM_TEXT:
		return params_text(item, member, fault);
	case PARAM_CHAR:
		return fields_read_char(item, member, fault);
	case PARAM_PIXELS:
		return fields_read_pixels(item, member, fault);
	case PARAM_NUMBER:
		*(double *)member = item->valuedouble;
		return true;
	case PARAM_BOOL:
		*(bool *)member = cJSON_IsTrue(item);
		return true;
	case PARAM_CHOICE:
		*(int32_t *)member = params_choice(object, param->name, param->choices, 0);
		return true;
	default:
		*(uint8_t *)member = (uint8_t)item->valuedouble;
		return true;
	}
}

static bool check_digits(const struct text *text, struct fault *fault)
{
	for (size_t i = 0; i < text->count; i++)
		if (!digits_can_draw(text->chars[i]))
			return fail(fault, FAULT_INVALID,
				    "text may hold only 0 to 9, \":\", \".\", \"-\" and blanks, "
				    "and character %zu is none of them",
				    i + 1);
	return true;
}

/* Applies the rules that span several parameters. */
static bool complete(struct field_spec *spec, struct fault *fault)
{
	struct field *field = &spec->field;

	if (field->kind == FIELD_DIGITS)
		return check_digits(&field->text, fault);
	if (field->kind == FIELD_BAR) {
		if (spec->min / 2 >= spec->max / 2)
			return fail(fault, FAULT_INVALID, "max must be above min");
		field->bar.fraction = bar_fraction(spec->value, spec->min, spec->max);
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

bool fields_read_as(enum field_type_id type, const cJSON *object, struct field *field,
		    struct fault *fault)
{
	struct field_spec spec = field_types[type].defaults;
	const struct param *param = field_types[type].params;

	while (param->name && read_param(param, object, &spec, fault))
		param++;
	if (param->name || !complete(&spec, fault)) {
		field_finish(&spec.field);
		return false;
	}
	*field = spec.field;
	return true;
}

enum field_type_id fields_type_of(const cJSON *object)
{
	const enum field_type_id implied = json_get(object, "value")    ? FIELD_TYPE_BAR
					   : json_get(object, "size")   ? FIELD_TYPE_DIGITS
					   : json_get(object, "pixels") ? FIELD_TYPE_CELL
									: FIELD_TYPE_TEXT;

	return (enum field_type_id)params_choice(object, "type", field_type_names,
						 (int32_t)implied);
}

bool fields_read(const cJSON *object, struct geometry size, struct field *field,
		 struct fault *fault)
{
	static const struct param type_param[] = {
		{ .name = "type", .type = PARAM_CHOICE, .choices = field_type_names },
		{ 0 },
	};
	const enum field_type_id type = fields_type_of(object);

	if (!cJSON_IsObject(object))
		return fail(fault, FAULT_INVALID, "a field must be an object");
	return params_check(object, field_types[type].params, type_param, size, fault) &&
	       fields_read_as(type, object, field, fault);
}

static void put_chars(cJSON *object, const char *name, const uint32_t *chars, size_t count)
{
	struct buffer utf8 = { 0 };

	utf8_add_all(&utf8, chars, count);
	json_put_string(object, name, buffer_string(&utf8));
	buffer_finish(&utf8);
}

static void describe_param(cJSON *object, const struct param *param, const struct field_spec *spec)
{
	const void *member = (const char *)spec + param->offset;

	switch (param->type) {
	case PARAM_TEXT:
		put_chars(object, param->name, spec->field.text.chars, spec->field.text.count);
		break;
	case PARAM_CHAR:
		put_chars(object, param->name, member, 1);
		break;
	case PARAM_PIXELS:
		json_put_bytes(object, param->name, member, CELL_HEIGHT);
		break;
	case PARAM_NUMBER:
		cJSON_AddNumberToObject(object, param->name, *(const double *)member);
		break;
	case PARAM_BOOL:
		cJSON_AddBoolToObject(object, param->name, *(const bool *)member);
		break;
	case PARAM_CHOICE:
		json_put_string(object, param->name, param->choices[*(const int32_t *)member]);
		break;
	default:
		if (*(const uint8_t *)member > 0)
			cJSON_AddNumberToObject(object, param->name, *(const uint8_t *)member);
	}
}

cJSON *fields_describe(const struct field *field)
{
	const struct field_spec spec = { .field = *field, .value = field->bar.fraction, .max = 1 };
	cJSON *object = cJSON_CreateObject();

	for (const struct param *param = field_types[field_type_of(field)].params; param->name;
	     param++)
		describe_param(object, param, &spec);
	return object;
}

bool fields_read_char(const cJSON *item, uint32_t *ch, struct fault *fault)
{
	struct text text;

	if (!params_text(item, &text, fault))
		return false;
	*ch = text.count == 1 && !text_is_blank(&text) ? text.chars[0] : 0;
	if (text.count == 2)
		*ch = text_join_kana(text.chars[0], text.chars[1]);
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

bool fields_read_glyph(const cJSON *object, struct glyphs *glyphs, struct fault *fault)
{
	struct pattern pattern;
	uint32_t ch;

	return fields_read_char(json_get(object, "char"), &ch, fault) &&
	       fields_read_pixels(json_get(object, "pixels"), &pattern, fault) &&
	       glyphs_define(glyphs, ch, pattern, fault);
}

cJSON *fields_describe_glyph(const struct glyph *glyph)
{
	cJSON *object = cJSON_CreateObject();

	put_chars(object, "char", &glyph->ch, 1);
	json_put_bytes(object, "pixels", glyph->pattern.rows, CELL_HEIGHT);
	return object;
}

const struct param glyph_members[] = {
	{ "char", PARAM_CHAR, .required = true, .help = "One code point." },
	{ "pixels", PARAM_PIXELS, .required = true,
	  .help = "8 rows: numbers from 0 to 31, or pictures such as `\".#.#.\"`." },
	{ .help = "A character and its picture.", .format = "glyph" },
};

#include "daemon/api/fields.h"

#include <math.h>
#include <string.h>

#include "daemon/config/field.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

enum { MAX_FIELD_PARAMS = 16 };

/* Where a field keeps this parameter when it is a template, or NULL if it takes no placeholders. */
static char **template_for(struct field_template *template, const struct param *param)
{
	if (param->required)
		return param->type != PARAM_PIXELS ? &template->content : NULL;
	if (param->type != PARAM_NUMBER)
		return NULL;
	return strcmp(param->name, "min") == 0 ? &template->min : &template->max;
}

static bool read_template_text(const cJSON *item, char **template, struct fault *fault)
{
	struct buffer text = { 0 };

	json_add_as_text(&text, item);
	*template = xstrdup(buffer_string(&text));
	buffer_finish(&text);
	if (check_length(*template, fault))
		return true;
	fault_prefix(fault, "%s", item->string);
	return false;
}

static bool read_param(const struct param *param, const cJSON *object, bool is_template,
		       struct field *field, struct fault *fault)
{
	const cJSON *item = params_get(object, param->name);
	char **template = is_template ? template_for(&field->template, param) : NULL;
	void *member = (char *)field + param->offset;

	if (!item)
		return true;
	if (template)
		return read_template_text(item, template, fault);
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

static bool is_template(enum field_type_id type, const cJSON *object)
{
	return type == FIELD_TYPE_GRAPH || json_get_bool(object, "template", false);
}

bool fields_read_as(enum field_type_id type, const cJSON *object, struct field *field,
		    struct fault *fault)
{
	const struct param *param = field_types[type].params;

	*field = field_types[type].defaults;
	while (param->name && read_param(param, object, is_template(type, object), field, fault))
		param++;
	if (!param->name && field_complete(field, fault))
		return true;
	field_finish(field);
	return false;
}

enum field_type_id fields_type_of(const cJSON *object)
{
	const enum field_type_id implied =
		field_type_implied(json_get(object, "value"), json_get(object, "size"),
				   json_get(object, "pixels"));

	return (enum field_type_id)params_choice(object, "type", field_type_names,
						 (int32_t)implied);
}

bool fields_read(const cJSON *object, struct geometry size, struct field *field,
		 struct fault *fault)
{
	const struct param shared[] = { field_params[1], field_params[0], { 0 } };
	const enum field_type_id type = fields_type_of(object);
	struct param params[MAX_FIELD_PARAMS] = { 0 };

	if (!cJSON_IsObject(object))
		return fail(fault, FAULT_INVALID, "a field must be an object");
	for (size_t i = 0; field_types[type].params[i].name; i++) {
		params[i] = field_types[type].params[i];
		if (params[i].type == PARAM_NUMBER && is_template(type, object))
			params[i].type = PARAM_TEXT;
	}
	return params_check(object, params, shared, size, fault) &&
	       fields_read_as(type, object, field, fault);
}

static void put_chars(cJSON *object, const char *name, const uint32_t *chars, size_t count)
{
	struct buffer utf8 = { 0 };

	utf8_add_all(&utf8, chars, count);
	json_put_string(object, name, buffer_string(&utf8));
	buffer_finish(&utf8);
}

static void describe_template(cJSON *object, const struct param *param, const char *template)
{
	double number;

	if (param->type == PARAM_NUMBER && word_to_number(template, &number))
		cJSON_AddNumberToObject(object, param->name, number);
	else
		json_put_string(object, param->name, template);
}

static void describe_param(cJSON *object, const struct param *param, const struct field *field)
{
	const void *member = (const char *)field + param->offset;

	switch (param->type) {
	case PARAM_TEXT:
		put_chars(object, param->name, field->text.chars, field->text.count);
		break;
	case PARAM_CHAR:
		put_chars(object, param->name, member, 1);
		break;
	case PARAM_PIXELS:
		json_put_bytes(object, param->name, member, CELL_HEIGHT);
		break;
	case PARAM_NUMBER:
		if (!isnan(*(const double *)member))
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
	const enum field_type_id type = field_type_of(field);
	struct field_template templates = field->template;
	cJSON *object = cJSON_CreateObject();

	json_put_string(object, "type", field_type_names[type]);
	if (field_is_template(field))
		cJSON_AddTrueToObject(object, "template");
	for (const struct param *param = field_types[type].params; param->name; param++) {
		char **template = template_for(&templates, param);

		if (template && *template)
			describe_template(object, param, *template);
		else
			describe_param(object, param, field);
	}
	return object;
}

bool fields_read_char(const cJSON *item, uint32_t *ch, struct fault *fault)
{
	struct buffer text = { 0 };

	if (cJSON_IsString(item) || cJSON_IsNumber(item))
		json_add_as_text(&text, item);

	const bool ok = glyph_read_char(buffer_string(&text), ch, fault);

	buffer_finish(&text);
	return ok;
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

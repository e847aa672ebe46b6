#include "daemon/config/schema.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "daemon/config/field.h"
#include "lib/base/words.h"

enum { NAME_LIMIT = 80 };

/* What each type of row is in JSON Schema, before the row adds its own range or format. */
static const struct {
	const char *types[4];
	const char *format;
	double min, max;
} basics[] = {
	[PARAM_BOOL] = { .types = { "boolean" } },
	[PARAM_INT] = { .types = { "integer" } },
	[PARAM_LEVEL] = { { "integer" }, .max = UINT8_MAX },
	[PARAM_ROWS] = { { "integer" }, .min = 1, .max = MAX_ROWS },
	[PARAM_COLS] = { { "integer" }, .min = 1, .max = MAX_COLS },
	[PARAM_NUMBER] = { .types = { "number" } },
	[PARAM_SECONDS] = { { "number" }, .format = "duration" },
	[PARAM_STRING] = { .types = { "string" } },
	[PARAM_TEXT] = { .types = { "string", "number" } },
	[PARAM_CHAR] = { .types = { "string" } },
	[PARAM_PIXELS] = { .types = { "array" } },
	[PARAM_CHOICE] = { .types = { "string" } },
	[PARAM_PAGE] = { { "string" }, .format = "page" },
	[PARAM_LIST] = { .types = { "array" } },
	[PARAM_FIELDS] = { .types = { "array" } },
	[PARAM_OBJECT] = { .types = { "object" } },
	[PARAM_SCALAR] = { .types = { "string", "number", "boolean" } },
};

static cJSON *list_of(const char *const *words, const char *last)
{
	cJSON *list = cJSON_CreateArray();

	for (; *words; words++)
		json_append_string(list, *words);
	if (last)
		json_append_string(list, last);
	return list;
}

static cJSON *preset_of(const struct param *param)
{
	const char *type = basics[param->type].types[0];
	double number;
	bool flag;

	if (param->type == PARAM_BOOL && word_to_bool(param->preset, &flag))
		return cJSON_CreateBool(flag);
	if (type && strcmp(type, "string") != 0 && word_to_seconds(param->preset, &number))
		return cJSON_CreateNumber(number);
	return cJSON_CreateString(param->preset);
}

static void put_type(cJSON *schema, const struct param *param)
{
	const char *const *types = basics[param->type].types;
	const char *format = param->format ? param->format : basics[param->type].format;
	const bool has_range = param->min < param->max;

	if (types[1] || (types[0] && param->nullable))
		json_replace(schema, "type", list_of(types, param->nullable ? "null" : NULL));
	else if (types[0])
		json_put_string(schema, "type", types[0]);
	if (param->type == PARAM_CHOICE) {
		cJSON *choices = json_replace(schema, "enum", list_of(param->choices, NULL));

		if (param->nullable)
			json_append_string(choices, NULL);
	}
	if (has_range || basics[param->type].max > 0) {
		cJSON_AddNumberToObject(schema, "minimum",
					has_range ? param->min : basics[param->type].min);
		cJSON_AddNumberToObject(schema, "maximum",
					has_range ? param->max : basics[param->type].max);
	}
	if (format) /* validators refuse a "format" that they do not know */
		json_put_string(schema, "x-format", format);
}

static cJSON *describe(const struct param *param, bool is_result, cJSON *named)
{
	const struct param entry = { .type = param->members ? PARAM_OBJECT : param->of,
				     .members = param->members,
				     .choices = param->choices,
				     .nullable = param->of == PARAM_TEXT };
	cJSON *schema = param->type == PARAM_OBJECT && param->members
				? schema_of_table(param->members, is_result, named)
				: cJSON_CreateObject();

	if (json_get(schema, "$ref") && param->nullable) {
		cJSON *either = cJSON_CreateObject();

		cJSON_AddItemToArray(json_ensure_list(either, "anyOf"), schema);
		json_put_string(json_append_object(json_ensure_list(either, "anyOf")), "type",
				"null");
		schema = either;
	} else if (!json_get(schema, "$ref")) {
		cJSON_DeleteItemFromObjectCaseSensitive(schema, "type");
		put_type(schema, param);
	}
	if (param->type == PARAM_FIELDS)
		json_replace(schema, "items", schema_of_table(field_params, false, named));
	else if (param->type == PARAM_LIST && entry.type != PARAM_ANY)
		json_replace(schema, "items", describe(&entry, is_result, named));
	if (param->preset)
		json_replace(schema, "default", preset_of(param));
	if (param->help)
		json_replace(schema, "description", cJSON_CreateString(param->help));
	if (param->owner_only)
		cJSON_AddFalseToObject(schema, "x-managed");
	return schema;
}

cJSON *schema_of_param(const struct param *param, cJSON *named)
{
	return describe(param, false, named);
}

static void put_members(cJSON *schema, const struct param *table, bool is_result, cJSON *named)
{
	for (const struct param *param = table; param && param->name; param++) {
		if (param->type == PARAM_INCLUDE) {
			put_members(schema, param->members, is_result, named);
			continue;
		}

		/* OpenRPC's tools never finish a schema that refers to itself, as a submenu would.
		 */
		const struct param nested = { .type = PARAM_LIST,
					      .of = PARAM_OBJECT,
					      .help = param->help };

		json_replace(json_ensure_object(schema, "properties"), param->name,
			     describe(param->members == table ? &nested : param, is_result, named));
		if (is_result ? !param->occasional : param->required)
			json_append_string(json_ensure_list(schema, "required"), param->name);
	}
}

cJSON *schema_of_table(const struct param *table, bool is_result, cJSON *named)
{
	const struct param *whole = table ? param_whole(table) : NULL;
	cJSON *result = cJSON_CreateObject();
	cJSON *schema = result;

	if (named && whole && whole->format) {
		char reference[NAME_LIMIT];

		snprintf(reference, sizeof(reference), "#/components/schemas/%s", whole->format);
		json_put_string(result, "$ref", reference);
		if (json_get(named, whole->format))
			return result;
		schema = json_ensure_object(named, whole->format);
	}
	json_put_string(schema, "type", "object");
	if (whole && whole->help)
		json_put_string(schema, "description", whole->help);
	json_ensure_object(schema, "properties");
	put_members(schema, table, is_result, named);
	return result;
}

static void put_numbered_keys(cJSON *keys, const struct param *group)
{
	for (const struct param *key = group->members; key->name; key++) {
		const bool first = key == group->members;
		struct param shown = first ? *group : *key;
		char pattern[NAME_LIMIT];

		if (shown.type == PARAM_NUMBER) /* a bar's range takes placeholders too */
			shown.type = PARAM_TEXT;
		snprintf(pattern, sizeof(pattern), "^%s[1-%d]%s%s$", group->name, MAX_ROWS,
			 first ? "" : "_", first ? "" : key->name);
		if (!key->unnumbered)
			json_replace(json_ensure_object(keys, "patternProperties"), pattern,
				     schema_of_param(&shown, NULL));
	}
}

static cJSON *schema_of_kind(const struct section_kind *kind)
{
	cJSON *schema = cJSON_CreateObject();
	cJSON *keys = schema_of_table(kind->keys, false, NULL);
	cJSON *names = cJSON_AddArrayToObject(schema, "x-names");
	char words[NAME_LIMIT];

	WORD_COPY(words, kind->words);
	for (char *at = words; *at != '\0'; at++)
		*at = (char)tolower((uint8_t)*at);
	for (char *rest = words; rest && *rest != '\0';)
		json_append_string(names, strsep(&rest, " "));
	for (const struct param *group = kind->numbered; group && group->name; group++)
		put_numbered_keys(keys, group);
	cJSON_AddFalseToObject(keys, "additionalProperties");
	json_put_string(schema, "type", "array");
	json_put_string(schema, "description", param_whole(kind->keys)->help);
	cJSON_AddBoolToObject(schema, "x-managed", !kind->owner_only);
	json_replace(schema, "items", keys);
	return schema;
}

cJSON *schema_of_config(void)
{
	cJSON *schema = cJSON_CreateObject();

	json_put_string(schema, "$schema", "http://json-schema.org/draft-07/schema#");
	json_put_string(schema, "title", "orbitald.conf");
	json_put_string(schema, "type", "object");
	for (const struct section_kind *const *kind = section_kinds; *kind; kind++)
		json_replace(json_ensure_object(schema, "properties"), (*kind)->name,
			     schema_of_kind(*kind));
	cJSON_AddFalseToObject(schema, "additionalProperties");
	return schema;
}

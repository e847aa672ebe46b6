#include "daemon/api/pages.h"

#include "daemon/device/device.h"

static const char *const light_names[] = {
	[PAGE_LIGHT_AUTO] = "auto", [PAGE_LIGHT_ON] = "on", [PAGE_LIGHT_OFF] = "off", NULL
};

static const struct param cursor_params[] = {
	{ "row", PARAM_ROWS, .preset = "1", .help = "Its row." },
	{ "col", PARAM_COLS, .preset = "1", .help = "Its column." },
	{ "style", PARAM_CHOICE, .choices = cursor_names, .preset = "underline",
	  .help = "Its look." },
	{ 0 },
};

const struct param page_params[] = {
	{ "rows", PARAM_LIST, .of = PARAM_TEXT, .help = "A text for each row." },
	{ "fields", PARAM_FIELDS,
	  .help = "In place of `rows`. Each has the parameters of `text`, `bar` or `digits`, and that name as its `type`." },
	{ "priority", PARAM_INT, .min = -MAX_PRIORITY, .max = MAX_PRIORITY,
	  .help = "Pages of the highest priority take turns. At first 0." },
	{ "duration", PARAM_SECONDS, .help = "The length of its turn. At first 5." },
	{ "lifetime", PARAM_SECONDS, .help = "Removes it after this long." },
	{ "transient", PARAM_BOOL,
	  .help = "Socket only. The page goes with its connection, is never saved, and is not offered to Home Assistant. Other clients can show it, but not change it. The name must not be that of an ordinary page. The page stays transient until its owner says `false`." },
	{ "hidden", PARAM_BOOL, .preset = "no",
	  .help = "The page keeps its place, but takes no turn." },
	{ "light", PARAM_CHOICE, .choices = light_names, .preset = "auto",
	  .help = "The light while the page shows. With `on`, `backlight_timeout` does not apply." },
	{ "cursor", PARAM_OBJECT, .members = cursor_params,
	  .help = "A cursor while the page shows." },
	{ .help = "Makes or replaces a page in one step." },
};

static bool read_rows(const cJSON *rows, struct geometry size, struct layer *layer,
		      struct fault *fault)
{
	struct field field = field_types[FIELD_TYPE_TEXT].defaults.field;

	if (cJSON_GetArraySize(rows) > size.rows)
		return fail(fault, FAULT_INVALID, "rows must be a list of at most %d texts",
			    size.rows);
	json_for_each (item, rows) {
		field.row++;
		if (cJSON_IsNull(item))
			continue;
		if (!params_text(item, &field.text, fault)) {
			fault_prefix(fault, "rows: row %d", field.row);
			return false;
		}
		layer_append(layer, &field);
	}
	return true;
}

static bool read_field(const cJSON *item, struct geometry size, struct layer *layer,
		       struct fault *fault)
{
	struct field field;

	if (!fields_read(item, size, &field, fault))
		return false;
	if (!field_check(&field, size, fault)) {
		field_finish(&field);
		return false;
	}
	layer_append(layer, &field);
	return true;
}

static bool read_fields(const cJSON *fields, struct geometry size, struct layer *layer,
			struct fault *fault)
{
	json_for_each (item, fields) {
		if (!read_field(item, size, layer, fault)) {
			fault_prefix(fault, "fields: field %zu", layer->count + 1);
			return false;
		}
	}
	layer_prune(layer, size);
	return true;
}

bool pages_read_layer(const cJSON *object, struct geometry size, struct layer *layer,
		      struct fault *fault)
{
	const cJSON *rows = params_get(object, "rows");
	const cJSON *fields = params_get(object, "fields");

	if (!rows == !fields)
		return fail(fault, FAULT_INVALID, "either rows or fields is required%s",
			    rows ? ", not both" : "");
	return rows ? read_rows(rows, size, layer, fault) : read_fields(fields, size, layer, fault);
}

static bool read_cursor(const cJSON *cursor, struct geometry size, struct page_options *options,
			struct fault *fault)
{
	if (!params_check(cursor, cursor_params, NULL, size, fault)) {
		fault_prefix(fault, "cursor");
		return false;
	}
	options->cursor =
		(enum cursor)params_choice(cursor, "style", cursor_names, CURSOR_UNDERLINE);
	options->cursor_row = params_byte(cursor, "row", 1);
	options->cursor_col = params_byte(cursor, "col", 1);
	return true;
}

bool pages_read_options(const cJSON *object, struct geometry size, usec_t now,
			struct page_options *options, struct fault *fault)
{
	const cJSON *cursor = json_get(object, "cursor");

	options->priority =
		json_get_int(object, "priority", -MAX_PRIORITY, MAX_PRIORITY, options->priority);
	options->duration = params_time(object, "duration", options->duration);
	options->expires_at = usec_after(now, params_time(object, "lifetime", 0));
	options->hidden = json_get_bool(object, "hidden", false);
	options->light =
		(enum page_light)params_choice(object, "light", light_names, PAGE_LIGHT_AUTO);
	return !cJSON_IsObject(cursor) || read_cursor(cursor, size, options, fault);
}

void pages_describe_options(cJSON *object, const struct page_options *options, usec_t now)
{
	cJSON_AddNumberToObject(object, "priority", options->priority);
	if (options->duration > 0)
		cJSON_AddNumberToObject(object, "duration", usec_to_seconds(options->duration));
	if (options->expires_at != USEC_NEVER)
		cJSON_AddNumberToObject(object, "lifetime",
					usec_to_seconds(options->expires_at - now));
	if (options->hidden)
		cJSON_AddTrueToObject(object, "hidden");
	if (options->light != PAGE_LIGHT_AUTO)
		json_put_string(object, "light", light_names[options->light]);
	if (options->cursor != CURSOR_OFF) {
		cJSON *cursor = cJSON_AddObjectToObject(object, "cursor");

		cJSON_AddNumberToObject(cursor, "row", options->cursor_row);
		cJSON_AddNumberToObject(cursor, "col", options->cursor_col);
		json_put_string(cursor, "style", cursor_names[options->cursor]);
	}
}

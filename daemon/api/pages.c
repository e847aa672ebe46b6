#include "daemon/api/pages.h"

#include "daemon/config/expressions.h"
#include "daemon/config/field.h"
#include "daemon/content/templates.h"
#include "lib/base/alloc.h"

static const struct param cursor_params[] = {
	{ "row", PARAM_ROWS, .preset = "1", .help = "Its row." },
	{ "col", PARAM_COLS, .preset = "1", .help = "Its column." },
	{ "style", PARAM_CHOICE, .choices = cursor_names, .preset = "underline",
	  .help = "Its look." },
	{ 0 },
};

const struct param page_params[] = {
	{ "rows", PARAM_LIST, .occasional = true, .of = PARAM_TEXT,
	  .help = "A text for each row." },
	{ "fields", PARAM_FIELDS,
	  .help = "In place of `rows`: [fields](content.md#fields), each with its `type`." },
	{ "priority", PARAM_INT, .min = -MAX_PRIORITY, .max = MAX_PRIORITY,
	  .help = "Pages of the highest priority take turns. At first 0." },
	{ "duration", PARAM_SECONDS, .occasional = true,
	  .help = "The length of its turn. At first 5." },
	{ "lifetime", PARAM_SECONDS, .occasional = true, .help = "Removes it after this long." },
	{ "when", PARAM_STRING, .occasional = true, .format = "expression",
	  .help = "The page takes turns only while this [condition](values.md#conditions) holds." },
	{ "transient", PARAM_BOOL, .occasional = true,
	  .help = "Socket only. The page goes with its connection, is never saved, and is not "
		  "offered to Home Assistant. Other clients can show it, but not change it. The "
		  "name must not be that of an ordinary page. The page stays transient until "
		  "its owner says `false`." },
	{ "hidden", PARAM_BOOL, .occasional = true, .preset = "no",
	  .help = "The page keeps its place, but takes no turn." },
	{ "light", PARAM_CHOICE, .occasional = true, .choices = page_light_names, .preset = "auto",
	  .help = "The light while the page shows. With `on`, `backlight_timeout` does not "
		  "apply." },
	{ "cursor", PARAM_OBJECT, .occasional = true, .members = cursor_params,
	  .help = "A cursor while the page shows." },
	{ .help = "Makes or replaces a page in one step." },
};

static bool read_rows(const cJSON *rows, struct geometry size, struct layer *layer,
		      struct fault *fault)
{
	struct field field = field_types[FIELD_TYPE_TEXT].defaults;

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

static bool read_fields(const cJSON *fields, const struct display *display, struct layer *layer,
			struct fault *fault)
{
	const struct geometry size = display->device.model.size;
	const struct scope scope = display_scope(display, NULL);
	size_t number = 1;
	struct field field;

	json_for_each (item, fields) {
		const bool read = fields_read(item, size, &field, fault);

		if (read)
			layer_append(layer, &field);
		if (!read || !field_check(&field, size, fault) ||
		    !field_check_template(&scope, &field, fault)) {
			fault_prefix(fault, "fields: field %zu", number);
			return false;
		}
		number++;
	}
	return true;
}

static bool read_when(const char *when, const struct display *display, struct page_content *content,
		      struct fault *fault)
{
	const struct scope scope = display_scope(display, NULL);
	struct expression *condition =
		compile_expression(&scope, when, EXPRESSION_CONDITION, fault);

	if (condition)
		content->when = xstrdup(when);
	else
		fault_prefix(fault, "when");
	expression_destroy(condition);
	return content->when != NULL;
}

bool pages_read_content(const cJSON *object, const struct display *display,
			struct page_content *content, struct fault *fault)
{
	const cJSON *rows = params_get(object, "rows");
	const cJSON *fields = params_get(object, "fields");
	const char *when = json_get_string(object, "when", NULL);

	if (!rows == !fields)
		return fail(fault, FAULT_INVALID, "either rows or fields is required%s",
			    rows ? ", not both" : "");
	return (rows ? read_rows(rows, display->device.model.size, &content->layer, fault)
		     : read_fields(fields, display, &content->layer, fault)) &&
	       (!when || read_when(when, display, content, fault));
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
	options->hidden = json_get_bool(object, "hidden", options->hidden);
	options->light = (enum page_light)params_choice(object, "light", page_light_names,
							(int32_t)options->light);
	return !cJSON_IsObject(cursor) || read_cursor(cursor, size, options, fault);
}

void pages_describe(cJSON *object, const struct page_content *content, usec_t now)
{
	const struct page_options *options = &content->options;
	cJSON *fields = cJSON_AddArrayToObject(object, "fields");

	for (size_t i = 0; i < content->layer.count; i++)
		cJSON_AddItemToArray(fields,
				     json_flatten(fields_describe(&content->layer.fields[i])));
	if (content->when)
		json_put_string(object, "when", content->when);
	cJSON_AddNumberToObject(object, "priority", options->priority);
	if (options->duration > 0)
		cJSON_AddNumberToObject(object, "duration", usec_to_seconds(options->duration));
	if (options->expires_at != USEC_NEVER)
		cJSON_AddNumberToObject(object, "lifetime",
					usec_to_seconds(options->expires_at - now));
	if (options->hidden)
		cJSON_AddTrueToObject(object, "hidden");
	if (options->light != PAGE_LIGHT_AUTO)
		json_put_string(object, "light", page_light_names[options->light]);
	if (options->cursor != CURSOR_OFF) {
		cJSON *cursor = cJSON_AddObjectToObject(object, "cursor");

		cJSON_AddNumberToObject(cursor, "row", options->cursor_row);
		cJSON_AddNumberToObject(cursor, "col", options->cursor_col);
		json_put_string(cursor, "style", cursor_names[options->cursor]);
	}
}

/* The methods that set, list and explain the values. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/call.h"
#include "daemon/config/templates.h"
#include "daemon/values/describe_value.h"
#include "daemon/values/formulas.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum {
	MAX_EXPLAINED = 512,
	MAX_OFFERED_INTERFACES = 5, /* the first are the machine's own, and the rest containers' */
};

static bool set_value(struct call *call)
{
	struct display_list *displays = call->api->displays;
	/* A null is a payload too: it clears the value. */
	const cJSON *item = json_get(call->params, "value");
	const int32_t index =
		config_find_value(displays->config, json_get_string(call->params, "name", ""),
				  &call->fault);
	struct buffer payload = { 0 };

	if (index < 0)
		return false;
	if (!item)
		return fail(&call->fault, FAULT_INVALID, "value is required");

	const struct value_config *config = &displays->config->values[index];

	if (config->source == SOURCE_DAEMON)
		return fail(&call->fault, FAULT_DENIED, "%s is set only by its own section",
			    config->name);
	if (config->source == SOURCE_SETTING && (cJSON_IsObject(item) || cJSON_IsArray(item)))
		return fail(&call->fault, FAULT_INVALID, "%s must be a plain value", config->name);
	if (!cJSON_IsNull(item) || !config->steps.literal)
		json_add_as_text(&payload, item);

	const bool ok = sources_set_value(&displays->sources, (size_t)index,
					  buffer_string(&payload), payload.size, &call->fault);

	buffer_finish(&payload);
	if (ok)
		describe_value(call->result, &displays->sources, (size_t)index);
	return ok;
}

static bool list_values(struct call *call)
{
	const struct sources *sources = &call->api->displays->sources;
	const struct config *config = call->api->displays->config;
	cJSON *values = cJSON_AddArrayToObject(call->result, "values");
	cJSON *conditions = cJSON_AddArrayToObject(call->result, "conditions");

	for (size_t i = 0; i < sources->values.count; i++)
		describe_value(json_append_object(values), sources, i);
	for (size_t i = 0; i < MIN(config->expression_count, MAX_EXPLAINED); i++) {
		const struct placed_expression *placed = &config->expressions[i];
		const struct context context = formulas_context(sources, placed->display);
		cJSON *entry = json_append_object(conditions);
		struct buffer text = { 0 };

		json_put_string(entry, "section", placed->heading);
		json_put_string(entry, "key", placed->key);
		json_put_string(entry, "expression", placed->expression->text);
		placeholders_explain(&text, placed->expression, &context);
		json_put_string(entry, "explanation", text.data);
		buffer_finish(&text);
	}
	return true;
}

static bool call_hook(struct call *call)
{
	const char *payload = json_get_string(call->params, "value", "");
	const size_t count = sources_receive_hook(&call->api->displays->sources,
						  json_get_string(call->params, "token", ""),
						  payload, strlen(payload));

	json_put_number(call->result, "values", true, (double)count);
	return count > 0 || fail(&call->fault, FAULT_NOT_FOUND, "no [value] has this hook");
}

/* With no more digits than a float has. */
static void append_float(cJSON *list, float number)
{
	char spelling[NUMBER_SIZE];

	snprintf(spelling, sizeof(spelling), "%.7g", number);
	cJSON_AddItemToArray(list, isnan(number) ? cJSON_CreateNull()
						 : cJSON_CreateNumber(strtod(spelling, NULL)));
}

static bool get_history(struct call *call)
{
	const struct display_list *displays = call->api->displays;
	const char *name = json_get_string(call->params, "name", "");
	const size_t count = (size_t)json_get_number(call->params, "points", HISTORY_POINTS);
	const struct context context = formulas_context(&displays->sources, "");
	struct history_point points[HISTORY_POINTS];
	usec_t until = USEC_NEVER;

	if (!check_history(&(struct scope){ .config = displays->config }, name, &call->fault) ||
	    !placeholders_history(&context, name, points, count, &until))
		return false;
	json_put_string(call->result, "name", name);
	json_put_number(call->result, "span", true,
			usec_to_seconds(
				values_find(&displays->sources.values, name)->config.history));
	for (size_t i = 0; i < count; i++) {
		append_float(json_ensure_list(call->result, "mean"), points[i].mean);
		append_float(json_ensure_list(call->result, "min"), points[i].low);
		append_float(json_ensure_list(call->result, "max"), points[i].high);
	}
	return true;
}

/* `argument` may be NULL. A name that no placeholder could hold is left out. */
static void offer(cJSON *list, const struct context *context, const char *name,
		  const char *argument, const char *description)
{
	char *placeholder =
		xasprintf("{%s%s%s}", name, argument ? ":" : "", argument ? argument : "");
	const char *at = placeholder;
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	struct fault fault;
	struct part part;

	if (template_next(&at, &part, &fault) && *at == '\0') {
		const bool present =
			placeholders_add(&text, placeholder, FORM_SHOWN, context, &until);
		cJSON *entry = json_append_object(list);

		json_put_string(entry, "placeholder", placeholder);
		json_put_string(entry, "text", present ? buffer_string(&text) : NULL);
		json_put_string(entry, "description", description);
	}
	buffer_finish(&text);
	free(placeholder);
}

static bool list_placeholders(struct call *call)
{
	static const char *const general[][3] = {
		{ "time", "%H:%M", "the time" },
		{ "time", "%H:%M:%S", "the time, with seconds" },
		{ "time", "%a %e %b", "the date" },
		{ "time", "%F", "the date, in numbers" },
		{ "host", NULL, "this machine's name" },
		{ "ip", NULL, "its address" },
		{ "uptime", NULL, "how long it has been up" },
		{ "cpu", NULL, "per cent of its processor in use" },
		{ "cpu_temp", NULL, "its processor's temperature" },
		{ "load", NULL, "its load average" },
		{ "memory", NULL, "per cent of its memory in use" },
		{ "disk", "/", "per cent of a disk in use" },
		{ "broker", NULL, "the connection to the broker" },
	};
	const struct sources *sources = &call->api->displays->sources;
	const struct device *device = &call->display->device;
	const struct context context = formulas_context(sources, device->config.name);
	cJSON *list = cJSON_AddArrayToObject(call->result, "placeholders");
	struct if_nameindex *interfaces = if_nameindex();

	for (size_t i = 0; i < sources->values.count; i++) {
		const struct value_config *value = &sources->values.all[i].config;

		offer(list, &context, "value", value->name,
		      value->source == SOURCE_SETTING ? "a setting" : "a value");
		if (value->history > 0) {
			offer(list, &context, "min", value->name, "the lowest in its history");
			offer(list, &context, "max", value->name, "the highest in its history");
		}
	}
	for (size_t i = 0; i < device_probe_count(device); i++)
		offer(list, &context, "probe", device_probe_name(device, device_probe(device, i)),
		      "a thermometer");
	for (size_t i = 0; i < MIN(device->model.outputs, MAX_OUTPUTS); i++) {
		const char *name = word_or_null(device->config.outputs[i].name);
		char number[NUMBER_SIZE];

		number_spell(number, (double)i + 1);
		offer(list, &context, "gpo", name ? name : number, "an output");
	}
	for (size_t i = 0; i < ARRAY_SIZE(general); i++)
		offer(list, &context, general[i][0], general[i][1], general[i][2]);
	for (size_t i = 0; interfaces && interfaces[i].if_name && i < MAX_OFFERED_INTERFACES; i++) {
		if (strcmp(interfaces[i].if_name, "lo") == 0)
			continue;
		offer(list, &context, "rx", interfaces[i].if_name, "kB received in a second");
		offer(list, &context, "tx", interfaces[i].if_name, "kB sent in a second");
	}
	if (interfaces)
		if_freenameindex(interfaces);
	return true;
}

static const struct param value_params[] = {
	{ "name", PARAM_STRING, .required = true, .format = "value",
	  .help = "As `values` lists it." },
	{ "value", PARAM_ANY,
	  .help = "A string as it is, and anything else as JSON. Null clears the value." },
	{ .help = "Gives a [value](values.md) its payload, as a message would, or changes a "
		  "setting.",
	  .members = value_members },
};

static const struct param condition_members[] = {
	{ "section", PARAM_STRING, .help = "The heading, such as `[page hall alarm]`." },
	{ "key", PARAM_STRING, .help = "Such as `when`." },
	{ "expression", PARAM_STRING, .help = "As it was written." },
	{ "explanation", PARAM_STRING,
	  .help = "Its result, the part that has decided that, and each operand's value." },
	{ 0 },
};

static const struct param values_params[] = {
	{ .help = "Lists the values, and why any is missing. It also explains the "
		  "configuration's expressions.",
	  .members = TABLE({ "values", PARAM_LIST, .members = value_members,
			     .help = "In the configuration's order." },
			   { "conditions", PARAM_LIST, .members = condition_members,
			     .help = "Its conditions and formulas, up to 512." }) },
};

static const struct param hook_params[] = {
	{ "token", PARAM_STRING, .required = true, .secret = true, .help = "A value's `hook`." },
	{ "value", PARAM_STRING, .help = "The payload." },
	{ .help = "Gives a payload to the values that have this [hook](values.md#webhooks).",
	  .members = TABLE({ "values", PARAM_INT, .help = "How many those are." }) },
};

static const struct param history_params[] = {
	{ "name", PARAM_STRING, .required = true, .format = "value",
	  .help = "A value that has a `history`." },
	{ "points", PARAM_INT, .min = 1, .max = HISTORY_POINTS, .preset = "240",
	  .help = "Into how many equal parts the span is cut." },
	{ .help = "Gives a value's numbers over the span of its history, which ends now.",
	  .members =
		  TABLE({ "name", PARAM_STRING, .help = "As given." },
			{ "span", PARAM_SECONDS, .help = "Its `history`." },
			{ "mean", PARAM_LIST, PARAM_ANY,
			  .help = "Over the time of each part, oldest first; null where it had no "
				  "number." },
			{ "min", PARAM_LIST, PARAM_ANY, .help = "The lowest in each part." },
			{ "max", PARAM_LIST, PARAM_ANY, .help = "The highest in each part." }) },
};

static const struct param placeholder_members[] = {
	{ "placeholder", PARAM_STRING, .help = "Such as `{value:door}`." },
	{ "text", PARAM_STRING, .nullable = true, .help = "What it shows now." },
	{ "description", PARAM_STRING, .help = "A few words." },
	{ 0 },
};

static const struct param placeholders_params[] = {
	{ .help = "Lists [placeholders](values.md#placeholders) that a display's pages can use.",
	  .members = TABLE({ "placeholders", PARAM_LIST, .members = placeholder_members,
			     .help = "The values, the display's own, and the machine's." }) },
};

const struct method value_methods[] = {
	{ "value", set_value, value_params, FOR_ALL },
	{ "values", list_values, values_params, FOR_ALL },
	{ "hook", call_hook, hook_params, FOR_ALL },
	{ "history", get_history, history_params, FOR_ALL },
	{ "placeholders", list_placeholders, placeholders_params, 0 },
	{ 0 },
};

#include "daemon/values/describe_value.h"

#include <math.h>

#include "daemon/values/formulas.h"
#include "lib/base/words.h"

const struct param value_members[] = {
	{ "name", PARAM_STRING, .help = "That of its section." },
	{ "text", PARAM_STRING, .nullable = true, .help = "Null while it is missing." },
	{ "number", PARAM_NUMBER, .occasional = true,
	  .help = "After `scale` and `offset`. ON and true are 1, and OFF and false are 0." },
	{ "age", PARAM_SECONDS, .nullable = true, .help = "Since its last reading." },
	{ "problem", PARAM_STRING, .nullable = true,
	  .help = "[Why it is missing](values.md#why-a-value-is-missing)." },
	{ "source", PARAM_CHOICE, .choices = source_names, .occasional = true,
	  .help = "Where it comes from, unless only the method `value` sets it." },
	{ "display", PARAM_STRING, .occasional = true,
	  .help = "The one that such a value belongs to." },
	{ "unit", PARAM_STRING, .occasional = true, .help = "As configured." },
	{ "history", PARAM_SECONDS, .occasional = true, .help = "How long its numbers are kept." },
	{ "lasts", PARAM_NUMBER, .occasional = true,
	  .help = "Seconds until its text changes with no event, as that of `format = ago` does." },
	{ "setting", PARAM_CHOICE, .choices = setting_names, .occasional = true,
	  .help = "The type of a setting." },
	{ "plain", PARAM_STRING, .occasional = true,
	  .help = "A setting as the method `value` takes it, before steps such as `map`." },
	{ "min", PARAM_NUMBER, .occasional = true, .help = "A number setting's lowest value." },
	{ "max", PARAM_NUMBER, .occasional = true, .help = "Its highest." },
	{ "step", PARAM_NUMBER, .occasional = true, .help = "What it is rounded to." },
	{ "options", PARAM_LIST, PARAM_STRING, .occasional = true, .help = "A choice setting's." },
	{ .help = "A value.", .format = "value" },
};

static void describe_setting(cJSON *object, const struct value *value)
{
	const struct value_config *config = &value->config;

	json_put_string(object, "setting", setting_names[config->setting]);
	json_put_string(object, "plain", value->input);
	if (config->setting == SETTING_NUMBER) {
		json_put_number(object, "min", true, config->min);
		json_put_number(object, "max", true, config->max);
		json_put_number(object, "step", true, config->step);
	}
	for (size_t i = 0; i < config->option_count; i++)
		json_append_string(json_ensure_list(object, "options"), config->options[i]);
}

void describe_value(cJSON *object, const struct sources *sources, size_t index)
{
	const struct value *value = &sources->values.all[index];
	const struct value_config *config = &value->config;
	const struct context context = formulas_context(sources, config->display);
	const struct rendering rendering = { FORM_SHOWN, &plain_region, .wall = context.wall };
	const usec_t now = context.now;
	const usec_t age = now - value->received_at;
	const double number = value_number(value, now);
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	const bool present = value_add(&text, value, rendering, now, &until);

	if (!present)
		value_add_problem(&text, value, sources->broker == BROKER_CONNECTED, now);
	if (!present && config->formula && !value->unavailable) {
		buffer_add_string(&text, "; the formula is ");
		placeholders_explain(&text, config->formula, &context);
	}
	json_put_string(object, "name", config->name);
	json_put_string(object, "text", present ? buffer_string(&text) : NULL);
	json_put_number(object, "age", value->has_input, usec_to_seconds(age - age % MSEC(1)));
	json_put_string(object, "problem", present ? NULL : buffer_string(&text));
	if (present && !isnan(number))
		cJSON_AddNumberToObject(object, "number", number);
	if (config->source != SOURCE_CLIENT) {
		json_put_string(object, "source", source_names[config->source]);
		json_put_string(object, "display", config->display);
	}
	if (config->unit[0] != '\0')
		json_put_string(object, "unit", config->unit);
	if (config->history > 0)
		cJSON_AddNumberToObject(object, "history", usec_to_seconds(config->history));
	if (until < value_stale_at(value))
		cJSON_AddNumberToObject(object, "lasts", usec_to_seconds(until - now));
	if (config->source == SOURCE_SETTING)
		describe_setting(object, value);
	buffer_finish(&text);
}

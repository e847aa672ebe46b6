#include "daemon/values/describe_value.h"

#include "daemon/base/clock.h"

const struct param value_members[] = {
	{ "name", PARAM_STRING, .help = "That of its section." },
	{ "text", PARAM_STRING, .nullable = true, .help = "Null while it is missing." },
	{ "age", PARAM_SECONDS, .nullable = true, .help = "Since its last reading." },
	{ "problem", PARAM_STRING, .nullable = true,
	  .help = "[Why it is missing](values.md#why-a-value-is-missing)." },
	{ .help = "A value.", .format = "value" },
};

void describe_value(cJSON *object, const struct sources *sources, size_t index)
{
	const struct value *value = &sources->values.all[index];
	const struct rendering rendering = { FORM_SHOWN, &plain_region, .wall = clock_wall() };
	const usec_t now = clock_now();
	const usec_t age = now - value->received_at;
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	const bool present = value_add(&text, value, rendering, now, &until);

	if (!present)
		value_add_problem(&text, value, sources->broker == BROKER_CONNECTED, now);
	json_put_string(object, "name", value->config.name);
	json_put_string(object, "text", present ? buffer_string(&text) : NULL);
	json_put_number(object, "age", value->has_input, usec_to_seconds(age - age % MSEC(1)));
	json_put_string(object, "problem", present ? NULL : buffer_string(&text));
	buffer_finish(&text);
}

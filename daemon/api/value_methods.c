/* The methods that set and list the [value] sections. */

#include "daemon/api/call.h"
#include "daemon/values/describe_value.h"

enum { MAX_VALUES_IN_VALUE = 2048 }; /* it is printed and read again, which for numbers is slow */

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
	if (json_count_values(item) > MAX_VALUES_IN_VALUE)
		return fail(&call->fault, FAULT_LIMIT,
			    "value is limited to %d JSON values; send a larger payload as a string",
			    MAX_VALUES_IN_VALUE);
	json_add_as_text(&payload, item);
	sources_set_value(&displays->sources, (size_t)index, buffer_string(&payload), payload.size);
	buffer_finish(&payload);
	describe_value(call->result, &displays->sources, (size_t)index);
	return true;
}

static bool list_values(struct call *call)
{
	const struct sources *sources = &call->api->displays->sources;
	cJSON *list = cJSON_AddArrayToObject(call->result, "values");

	for (size_t i = 0; i < sources->values.count; i++)
		describe_value(json_append_object(list), sources, i);
	return true;
}

static const struct param value_params[] = {
	{ "name", PARAM_STRING, .required = true, .format = "value",
	  .help = "As `values` lists it." },
	{ "value", PARAM_ANY,
	  .help = "A string as it is, and anything else as JSON. Null clears the value." },
	{ .help = "Gives a [value](values.md) its payload, as a message would.",
	  .members = value_members },
};

static const struct param values_params[] = {
	{ .help = "Lists the values, and why any is missing.",
	  .members = TABLE({ "values", PARAM_LIST, .members = value_members,
			     .help = "In the configuration's order." }) },
};

const struct method value_methods[] = {
	{ "value", set_value, value_params, FOR_ALL },
	{ "values", list_values, values_params, FOR_ALL },
	{ 0 },
};

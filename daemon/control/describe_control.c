#include "daemon/control/describe_control.h"

static const struct param thermostat_members[] = {
	{ "name", PARAM_STRING,
	  .help = "Its values are `NAME.target`, `NAME.mode`, `NAME.reading`, `NAME.action` and "
		  "`NAME.output`." },
	{ "heat", PARAM_INT, .nullable = true, .help = "The number of the output that heats." },
	{ "cool", PARAM_INT, .nullable = true, .help = "The number of the output that cools." },
	{ "modes", PARAM_LIST, .of = PARAM_STRING, .help = "Those that its outputs allow." },
	{ "min", PARAM_NUMBER, .help = "The lowest set point." },
	{ "max", PARAM_NUMBER, .help = "The highest." },
	{ "step", PARAM_NUMBER, .help = "What lies between set points." },
	{ "hysteresis", PARAM_NUMBER, .help = "How far from the set point an output starts." },
	{ "unit", PARAM_STRING, .help = "`°C` or `°F`." },
	{ 0 },
};

const struct param control_members[] = {
	{ "thermostats", PARAM_LIST, .members = thermostat_members,
	  .help = "Its [thermostats](control.md#thermostats)." },
	{ 0 },
};

static void describe_thermostat(cJSON *object, const struct thermostat_config *thermostat,
				const struct values *values)
{
	json_put_string(object, "name", thermostat->name);
	json_put_number(object, "heat", thermostat->heat > 0, thermostat->heat);
	json_put_number(object, "cool", thermostat->cool > 0, thermostat->cool);
	for (enum thermostat_mode mode = MODE_OFF; mode <= MODE_HEAT_COOL; mode++)
		if (thermostat_allows(thermostat, mode))
			json_append_string(json_ensure_list(object, "modes"),
					   thermostat_mode_names[mode]);
	cJSON_AddNumberToObject(object, "min", thermostat->min);
	cJSON_AddNumberToObject(object, "max", thermostat->max);
	cJSON_AddNumberToObject(object, "step", thermostat->step);
	cJSON_AddNumberToObject(object, "hysteresis", thermostat->hysteresis);
	json_put_string(object, "unit",
			values->all[thermostat->first_value + THERMOSTAT_TARGET].config.unit);
}

void describe_control(cJSON *status, const struct display *display)
{
	const struct control_config *control = &display->config->control;
	cJSON *list = cJSON_AddArrayToObject(status, "thermostats");

	for (size_t i = 0; i < control->thermostat_count; i++)
		describe_thermostat(json_append_object(list), &control->thermostats[i],
				    &display->sources->values);
}

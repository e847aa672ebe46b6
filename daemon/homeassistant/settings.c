#include "daemon/homeassistant/settings.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/base/alloc.h"
#include "lib/base/hash.h"
#include "lib/base/words.h"

#define SMALLEST_STEP 0.001 /* that Home Assistant takes */

/* A missing value's payload is empty. Home Assistant would ignore that, but takes None. */
#define NUMBER_OR_NONE "{{ value if is_number(value) else none }}"
#define TEXT_OR_NONE "{{ value[:255] or none }}"

bool value_is_published_on(const struct value_config *value, const struct display *display)
{
	return (value->source == SOURCE_SETTING || value->announce) &&
	       strcmp(value->display, display->device.config.name) == 0;
}

/* To a select, "none" means that the state is unknown, so such an option gets brackets. */
static void put_options(const struct builder *b, cJSON *select, const struct value_config *value)
{
	cJSON *options = cJSON_AddArrayToObject(select, "options");

	for (char *const *option = value->options; *option; option++) {
		char *shown = xasprintf(strcasecmp(*option, "none") == 0 ? "(%s)" : "%s", *option);

		json_append_string(options, shown);
		free(shown);
	}
	builder_put(b, select, "value_template",
		    "{{ '(' ~ value ~ ')' if value | lower == 'none' else value }}");
	builder_put(b, select, "command_template",
		    "{{ value[1:-1] if value | lower == '(none)' else value }}");
}

/* A key cannot have every character of a name, and a component cannot change its platform. */
static cJSON *add_named(struct builder *b, struct entity entity)
{
	char key[32];

	snprintf(key, sizeof(key), "%s_%016" PRIx64, entity.platform, hash_string(entity.name));
	entity.key = key;
	WORD_COPY(b->item, entity.name);
	return builder_add(b, entity);
}

static void add_setting(struct builder *b, const struct value_config *value)
{
	const char *platform =
		value->setting == SETTING_CHOICE ? "select" : setting_names[value->setting];
	cJSON *entity =
		add_named(b, (struct entity){ platform, .name = value->name,
					      .command = "set/value/*", .state = "value/*" });

	if (value->setting == SETTING_CHOICE)
		put_options(b, entity, value);
	if (value->setting != SETTING_NUMBER)
		return;
	cJSON_AddNumberToObject(entity, "min", value->min);
	cJSON_AddNumberToObject(entity, "max", value->max);
	cJSON_AddNumberToObject(entity, "step", MAX(value->step, SMALLEST_STEP));
	if (value->unit[0] != '\0')
		json_put_string(entity, "unit_of_measurement", value->unit);
}

/* With a unit, Home Assistant insists on a number. */
static void add_sensor(struct builder *b, const struct value_config *value)
{
	const bool measures = value->unit[0] != '\0';
	cJSON *sensor =
		add_named(b, (struct entity){ "sensor", .name = value->name, .state = "value/*",
					      .value = measures ? NUMBER_OR_NONE : TEXT_OR_NONE });

	if (measures) {
		json_put_string(sensor, "unit_of_measurement", value->unit);
		json_put_string(sensor, "state_class", "measurement");
	}
}

static void add_thermostat(struct builder *b, const struct thermostat_config *thermostat,
			   const struct sources *sources)
{
	const struct value_config *mode =
		&sources->values.all[thermostat->first_value + THERMOSTAT_MODE].config;
	cJSON *climate = add_named(b, (struct entity){ "climate", .name = thermostat->name });

	builder_put(b, climate, "current_temperature_topic", "value/*.reading");
	builder_put(b, climate, "current_temperature_template", NUMBER_OR_NONE);
	builder_put(b, climate, "temperature_state_topic", "value/*.target");
	builder_put(b, climate, "temperature_command_topic", "set/value/*.target");
	/* A set point that it has converted from the other unit can be a hair out of range. */
	builder_put(b, climate, "temperature_command_template", "{{ value | round(3) }}");
	builder_put(b, climate, "mode_state_topic", "value/*.mode");
	builder_put(b, climate, "mode_command_topic", "set/value/*.mode");
	builder_put(b, climate, "action_topic", "value/*.action");
	builder_put(b, climate, "temperature_unit",
		    sources->temperature_unit == UNIT_FAHRENHEIT ? "F" : "C");
	json_replace(climate, "modes",
		     cJSON_CreateStringArray((const char *const *)mode->options,
					     (int)mode->option_count));
	cJSON_AddNumberToObject(climate, "min_temp", thermostat->min);
	cJSON_AddNumberToObject(climate, "max_temp", thermostat->max);
	cJSON_AddNumberToObject(climate, "temp_step", thermostat->step);
}

void settings_add_entities(struct builder *b, const struct display *display)
{
	const struct control_config *control = &display->config->control;
	const struct values *values = &display->sources->values;

	for (size_t i = 0; i < values->count; i++) {
		const struct value_config *value = &values->all[i].config;

		if (value->is_part || !value_is_published_on(value, display))
			continue;
		if (value->source == SOURCE_SETTING)
			add_setting(b, value);
		else
			add_sensor(b, value);
	}
	for (size_t i = 0; i < control->thermostat_count; i++)
		add_thermostat(b, &control->thermostats[i], display->sources);
}

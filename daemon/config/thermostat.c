/* The [thermostat] sections. Each makes a few values, and becomes the driver of its outputs. */
#include <stdio.h>
#include <string.h>

#include "daemon/config/checks.h"
#include "daemon/config/expressions.h"
#include "daemon/config/gpo.h"
#include "daemon/config/readers.h"
#include "daemon/config/value.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

#define HISTORY MINUTES(24 * 60)
#define SENSOR_STALE_AFTER MINUTES(60)

enum { MAX_THERMOSTAT_NAME = 64 };

const char *const thermostat_mode_names[] = { "off", "heat", "cool", "heat_cool", NULL };

struct thermostat_draft {
	struct thermostat_config config;
	struct expression *sensor;
	double target;
	enum thermostat_mode mode;
	usec_t changeover;
};

#define DRAFT(member) MEMBER(struct thermostat_draft, member)

static const struct param thermostat_keys[] = {
	{ "sensor", PARAM_STRING, DRAFT(sensor), .read = read_expression, .has_syntax = true,
	  .format = "expression", .required = true,
	  .help = "The temperature, such as `{probe:beer}`. While it is missing, both outputs "
		  "are off." },
	{ "heat", PARAM_TEXT, .read = read_later, .format = "gpo",
	  .help = "The output that heats, by its name or number." },
	{ "cool", PARAM_TEXT, .read = read_later, .format = "gpo",
	  .help = "The output that cools. A thermostat needs either, or both." },
	{ "target", PARAM_NUMBER, DRAFT(target),
	  .help = "The set point, until somebody changes it; by default 20 °C or 68 °F. All "
		  "temperatures are in the daemon's `temperature_unit`." },
	{ "mode", PARAM_CHOICE, DRAFT(mode), .choices = thermostat_mode_names,
	  .help = "What it may do, until somebody changes it; by default all that its outputs "
		  "allow." },
	{ "min", PARAM_NUMBER, DRAFT(config.min),
	  .help = "The lowest set point; by default 5 °C or 41 °F, or a lower `target`." },
	{ "max", PARAM_NUMBER, DRAFT(config.max),
	  .help = "The highest; by default 35 °C or 95 °F, or a higher `target`." },
	{ "step", PARAM_NUMBER, DRAFT(config.step), .preset = "0.5",
	  .help = "What lies between set points." },
	{ "hysteresis", PARAM_NUMBER, DRAFT(config.hysteresis), .preset = "0.5",
	  .help = "It heats from this far below the set point up to it, and cools from this far "
		  "above down to it." },
	{ "changeover", PARAM_SECONDS, DRAFT(changeover), .preset = "0",
	  .help = "The time from the end of heating to the start of cooling, and the other way "
		  "round." },
	{ .help = "Holds a temperature with one or two outputs; see "
		  "[Control](control.md#thermostats)." },
};

static void choose_temperatures(const struct parser *parser, const struct section *section,
				struct thermostat_draft *draft)
{
	const bool fahrenheit = parser->config->temperature_unit == UNIT_FAHRENHEIT;
	struct thermostat_config *config = &draft->config;

	if (!section_find(section, "target"))
		draft->target = fahrenheit ? 68 : 20;
	if (!section_find(section, "min"))
		config->min = MIN(fahrenheit ? 41 : 5, draft->target);
	if (!section_find(section, "max"))
		config->max = MAX(fahrenheit ? 95 : 35, draft->target);
	if (!section_find(section, "target"))
		draft->target = CLAMP(draft->target, config->min, config->max);
}

static void check_numbers(struct parser *parser, const struct section *section,
			  const struct thermostat_draft *draft)
{
	const struct thermostat_config *config = &draft->config;

	if (config->min >= config->max || config->min < -1e6 || config->max > 1e6)
		mistake_in_key(parser, section, section_find(section, "max") ? "max" : "min",
			       "min must be less than max, and both within a million of 0");
	else if (draft->target < config->min || draft->target > config->max)
		mistake_in_key(parser, section, "target", "must be from min to max");
	else if (config->step < 0.001 || config->step > config->max - config->min)
		mistake_in_key(parser, section, "step", "must be from 0.001 to max minus min");
	if (config->hysteresis <= 0)
		mistake_in_key(parser, section, "hysteresis",
			       "must be above 0, or the output would chatter");
}

static uint8_t take_output(struct parser *parser, const struct section *section, const char *key,
			   struct device_config *device, int32_t index)
{
	if (index >= 0)
		gpo_set_driver(parser, section, key, &device->outputs[index]);
	return (uint8_t)(index + 1);
}

static void take_outputs(struct parser *parser, const struct section *section,
			 struct device_config *device, struct thermostat_draft *draft)
{
	const int32_t heat = gpo_find_in_key(parser, section, "heat", device);
	const int32_t cool = gpo_find_in_key(parser, section, "cool", device);

	if (!section_find(section, "heat") && !section_find(section, "cool"))
		mistake_at(parser->mistakes, section->line,
			   "a thermostat needs heat, cool or both, such as heat = 1");
	if (heat >= 0 && heat == cool) {
		mistake_in_key(parser, section, "cool", "must be another output than heat");
		return;
	}
	draft->config.heat = take_output(parser, section, "heat", device, heat);
	draft->config.cool = take_output(parser, section, "cool", device, cool);
	if (heat < 0 || cool < 0)
		return;
	gpo_interlock(device, (size_t)heat, (size_t)cool);
	device->outputs[heat].opposite = (uint8_t)(1U << cool);
	device->outputs[cool].opposite = (uint8_t)(1U << heat);
	device->outputs[heat].changeover = device->outputs[cool].changeover = draft->changeover;
}

static void choose_mode(struct parser *parser, const struct section *section,
			struct thermostat_draft *draft)
{
	const enum thermostat_mode all = thermostat_fullest_mode(&draft->config);

	if (!section_find(section, "mode"))
		draft->mode = all;
	else if (draft->mode & MODE_HEAT && !section_find(section, "heat"))
		mistake_in_key(parser, section, "mode", "needs an output in heat");
	else if (draft->mode & MODE_COOL && !section_find(section, "cool"))
		mistake_in_key(parser, section, "mode", "needs an output in cool");
}

static void make_target(struct value_config *value, const struct thermostat_draft *draft)
{
	value->source = SOURCE_SETTING;
	value->setting = SETTING_NUMBER;
	value->min = draft->config.min;
	value->max = draft->config.max;
	value->step = draft->config.step;
	value->initial = xasprintf("%.6f", draft->target);
}

static void make_mode(struct value_config *value, const struct thermostat_draft *draft)
{
	value->source = SOURCE_SETTING;
	value->setting = SETTING_CHOICE;
	value->options = (char **)xcalloc(MODE_HEAT_COOL + 2, sizeof(char *));
	for (enum thermostat_mode mode = MODE_OFF; mode <= MODE_HEAT_COOL; mode++)
		if (thermostat_allows(&draft->config, mode))
			value->options[value->option_count++] =
				xstrdup(thermostat_mode_names[mode]);
	value->initial = xstrdup(thermostat_mode_names[draft->mode]);
}

static bool add_value(struct parser *parser, const struct section *section,
		      const struct device_config *device, struct thermostat_draft *draft,
		      enum thermostat_value which)
{
	static const char *const suffixes[] = { "target", "mode", "reading", "action", "output" };
	struct value_config value = value_config_default();

	snprintf(value.name, sizeof(value.name), "%.64s.%s", draft->config.name, suffixes[which]);
	WORD_COPY(value.display, device->name);
	value.source = SOURCE_DAEMON;
	value.is_part = value.announce = true;
	if (which != THERMOSTAT_MODE && which != THERMOSTAT_ACTION)
		value.history = HISTORY;
	if (which == THERMOSTAT_TARGET || which == THERMOSTAT_READING)
		WORD_COPY(value.unit,
			  parser->config->temperature_unit == UNIT_FAHRENHEIT ? "°F" : "°C");
	if (which == THERMOSTAT_TARGET) {
		make_target(&value, draft);
	} else if (which == THERMOSTAT_MODE) {
		make_mode(&value, draft);
	} else if (which == THERMOSTAT_READING) {
		value.source = SOURCE_FORMULA;
		value.formula = draft->sensor;
		draft->sensor = NULL;
	}
	return config_add_value(parser, section, &value);
}

static void check_name(struct parser *parser, const struct section *section)
{
	static const char allowed[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-" DECIMAL_DIGITS;
	const size_t size = strlen(section->detail);

	if (size > MAX_THERMOSTAT_NAME || strspn(section->detail, allowed) < size)
		mistake_at(parser->mistakes, section->line,
			   "a thermostat's name is up to %d letters, digits, _ and -",
			   MAX_THERMOSTAT_NAME);
}

static void section_read_thermostat(struct parser *parser, const struct section *section,
				    struct display_config *display)
{
	struct thermostat_draft draft = { .config.first_value = parser->config->value_count };
	struct control_config *control = &display->control;
	const size_t mistakes_before = parser->mistakes->count;

	keys_read(thermostat_keys, section, &draft, parser->mistakes);
	check_name(parser, section);
	WORD_COPY(draft.config.name, section->detail);
	if (!section_find(section, "sensor"))
		mistake_at(parser->mistakes, section->line,
			   "a thermostat needs a sensor, such as sensor = {probe:tank}");
	gpo_check_probes(parser, section, "sensor", &display->device, draft.sensor);
	check_needs(parser, section, "changeover", "heat");
	check_needs(parser, section, "changeover", "cool");
	take_outputs(parser, section, &display->device, &draft);
	choose_mode(parser, section, &draft);
	choose_temperatures(parser, section, &draft);
	check_numbers(parser, section, &draft);

	/* Each has an output of its own, so there is room. The scratch display has no name. */
	bool whole = parser->mistakes->count == mistakes_before && draft.sensor &&
		     thermostat_fullest_mode(&draft.config) != MODE_OFF &&
		     display->device.name[0] != '\0';

	for (enum thermostat_value which = 0; whole && which < THERMOSTAT_VALUES; which++)
		whole = add_value(parser, section, &display->device, &draft, which);
	if (whole)
		control->thermostats[control->thermostat_count++] = draft.config;
	expression_destroy(draft.sensor);
}

/* A heater must not run for ever on the last reading of a sensor that has died. */
static void limit_age_of_readings(struct parser *parser)
{
	struct config *config = parser->config;
	struct input_set readings = { 0 }, everlasting = { 0 };

	for (size_t i = 0; i < config->display_count; i++) {
		const struct control_config *control = &config->displays[i].control;

		for (size_t t = 0; t < control->thermostat_count; t++)
			input_set_add_value(&readings, control->thermostats[t].first_value +
							       THERMOSTAT_READING);
	}
	gpo_find_everlasting(parser, &readings, &everlasting);
	for_each_value (index, &everlasting)
		config->values[index].stale_after = SENSOR_STALE_AFTER;
}

const struct section_kind thermostat_section = {
	.name = "thermostat",
	.words = "DISPLAY NAME",
	.keys = thermostat_keys,
	.read_part = section_read_thermostat,
	.check = limit_age_of_readings,
};

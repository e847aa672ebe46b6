/* The [value] sections. */
#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

static bool read_filter(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (mosquitto_sub_topic_check(text) != MOSQ_ERR_SUCCESS && strpbrk(text, "+#"))
		return fail(fault, FAULT_INVALID,
			    "a wildcard must be a whole level, and # the last, such as "
			    "tele/+/SENSOR or rtl_433/#");
	return read_some_text(key, text, to, fault);
}

static bool read_where(UNUSED const struct param *key, const char *text, void *to,
		       struct fault *fault)
{
	return (*(struct where **)to = where_parse(text, fault)) != NULL;
}

static bool read_field(UNUSED const struct param *key, const char *text, void *to,
		       struct fault *fault)
{
	return path_normalize(to, text, fault);
}

static bool read_separator(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (*text == '\0')
		return fail(fault, FAULT_INVALID, "needs a separator, such as split = \";\"");
	/* The file has no escapes, and a value cannot span lines. */
	if (strcmp(text, "\\n") == 0 || strcmp(text, "\\t") == 0)
		text = text[1] == 'n' ? "\n" : "\t";
	return read_text(key, text, to, fault);
}

static bool read_scale(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return read_number(key, text, to, fault) &&
	       (*(double *)to != 0 || fail(fault, FAULT_INVALID, "must not be 0"));
}

static bool read_map(UNUSED const struct param *key, const char *text, void *to,
		     struct fault *fault)
{
	return (*(struct map **)to = map_parse(text, fault)) != NULL;
}

static bool read_short_string(const struct param *key, const char *text, void *to,
			      struct fault *fault)
{
	return (strlen(text) < SETTING_SIZE ||
		fail(fault, FAULT_INVALID, "must be at most %d bytes long", SETTING_SIZE - 1)) &&
	       read_string(key, text, to, fault);
}

/* Its member is the whole struct steps. */
static bool read_format(const struct param *key, const char *text, void *to, struct fault *fault)
{
	struct steps *steps = to;

	if (strcasecmp(text, "duration") == 0)
		steps->format = FORMAT_DURATION;
	else if (strcasecmp(text, "ago") == 0)
		steps->format = FORMAT_AGO;
	else if (word_skip(&text, "time:"))
		steps->format = FORMAT_TIME;
	else
		return fail(fault, FAULT_INVALID,
			    "must be duration, ago, or time: and a format, such as time:%%H:%%M");
	return steps->format != FORMAT_TIME ||
	       (times_check_format(text, fault) &&
		read_short_string(key, text, (void *)&steps->pattern, fault));
}

static const char *const sign_names[] = { "auto", "point", "comma", NULL };

#define VALUE(member) MEMBER(struct value_config, member)
#define POINTER(member) .offset = offsetof(struct value_config, member)

static const struct param value_keys[] = {
	{ "topic", PARAM_STRING, VALUE(topic), .read = read_filter, .format = "topic",
	  .help = "With or without wildcards; it needs `[mqtt]`. Without a topic, only the method `value` sets the value." },
	{ "where", PARAM_STRING, POINTER(where), .read = read_where, .has_syntax = true,
	  .help = "Takes only the messages in which a member matches, as in `idx=7`." },
	{ "field", PARAM_STRING, VALUE(field), .read = read_field,
	  .help = "A member of a JSON payload, as in `sensor.temperature` or `ENERGY.Power[1]`; by default the whole payload." },
	{ "split", PARAM_STRING, VALUE(steps.split), .read = read_separator,
	  .help = "A separator at which to cut the text." },
	{ "part", PARAM_INT, VALUE(steps.part), .min = 1, .max = UINT8_MAX,
	  .help = "Which part to take; by default the first." },
	{ "decimal_sign", PARAM_CHOICE, VALUE(steps.decimal_sign), .choices = sign_names,
	  .preset = "auto", .help = "The payload's. It matters only for numbers such as `1,234`." },
	{ "scale", PARAM_NUMBER, VALUE(steps.scale), .read = read_scale,
	  .help = "Multiplies the number." },
	{ "offset", PARAM_NUMBER, VALUE(steps.offset), .help = "Is then added to it." },
	{ "map", PARAM_STRING, POINTER(steps.map), .read = read_map, .has_syntax = true,
	  .help = "Words for states or ranges: `true: Closed, false: Open`, or `<20: low, *: ok`." },
	{ "format", PARAM_STRING, VALUE(steps), .read = read_format,
	  .help = "`duration`, `ago`, or `time:` and a format of strftime(3)." },
	{ "decimals", PARAM_INT, VALUE(steps.decimals), .max = 9,
	  .help = "Rounds a number; by default it stays as it came." },
	{ "width", PARAM_COLS, VALUE(steps.width), .help = "Pads the text to this many cells." },
	{ "align", PARAM_CHOICE, VALUE(steps.align), .choices = align_names, .preset = "left",
	  .help = "Where the text goes in its `width`." },
	{ "missing", PARAM_STRING, VALUE(steps.missing), .read = read_short_string,
	  .help = "The text while the value is missing; by default `--`." },
	{ "stale_after", PARAM_SECONDS, VALUE(stale_after), .preset = "0",
	  .help = "The value counts as missing after this long without a reading; 0 for never." },
	{ .help = "A [value](values.md) for pages and menus to show. NAME is one word." },
};

static void check_value(struct parser *parser, const struct section *section,
			const struct steps *steps)
{
	if (section_find(section, "topic") && !parser->config->mqtt.enabled)
		mistake_at(parser->mistakes, section->line,
			   "a value comes from a broker if it has a topic, and there is no [mqtt] "
			   "section");
	check_needs(parser, section, "part", "split");
	check_needs(parser, section, "align", "width");
	if (steps->format != FORMAT_NONE && steps->map && steps->map->otherwise)
		mistake_in_key(parser, section, "format",
			       "is never used, because the map's * fits everything");
}

static void section_read_value(struct parser *parser, const struct section *section)
{
	static const struct param name = { .size = NAME_SIZE };
	struct config *config = parser->config;
	struct value_config value = { .steps.decimals = AS_RECEIVED };
	struct fault fault;

	if (!check_name_characters(section->name, "{}", &fault) ||
	    !read_text(&name, section->name, value.name, &fault))
		mistake_at(parser->mistakes, section->line, "a value's name %s", fault.message);
	keys_read(value_keys, section, &value, parser->mistakes);
	check_value(parser, section, &value.steps);
	if (value.steps.split[0] != '\0' && value.steps.part == 0)
		value.steps.part = 1;
	if (config->value_count == MAX_VALUES) {
		mistake_at(parser->mistakes, section->line, "there can be at most %d values",
			   MAX_VALUES);
		value_config_finish(&value);
		return;
	}
	config->values = xreallocarray(config->values, config->value_count + 1, sizeof(value));
	config->values[config->value_count++] = value;
}

void value_config_finish(struct value_config *value)
{
	free(value->where);
	steps_finish(&value->steps);
}

const struct value_config *value_config_on_topic(const struct config *config, const char *topic)
{
	for (size_t i = 0; i < config->value_count; i++) {
		bool matches = false;

		if (mosquitto_topic_matches_sub(config->values[i].topic, topic, &matches) ==
			    MOSQ_ERR_SUCCESS &&
		    matches)
			return &config->values[i];
	}
	return NULL;
}

const struct section_kind value_section = {
	.name = "value",
	.words = "NAME",
	.keys = value_keys,
	.case_matters = true,
	.read = section_read_value,
};

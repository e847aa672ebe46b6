/* The [value] sections. */
#include "daemon/config/value.h"

#include <ctype.h>
#include <math.h>
#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/expressions.h"
#include "daemon/config/formulas.h"
#include "daemon/config/readers.h"
#include "daemon/config/setting.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum { MIN_TOKEN_SIZE = 16 };

const char *const source_names[] = { "client",  "topic",   "file",   "hook",
				     "formula", "setting", "daemon", NULL };

static bool read_filter(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (mosquitto_sub_topic_check(text) != MOSQ_ERR_SUCCESS && strpbrk(text, "+#"))
		return fail(fault, FAULT_INVALID,
			    "a wildcard must be a whole level, and # the last, such as "
			    "tele/+/SENSOR or rtl_433/#");
	return read_some_text(key, text, to, fault);
}

static bool read_file(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return (*text == '/' || fail(fault, FAULT_INVALID, "must be a path that begins with /")) &&
	       read_string(key, text, to, fault);
}

static bool read_token(const struct param *key, const char *text, void *to, struct fault *fault)
{
	size_t size = 0;

	while (isalnum((uint8_t)text[size]) || (text[size] != '\0' && strchr("-_.~", text[size])))
		size++;
	if (text[size] != '\0' || size < MIN_TOKEN_SIZE || size >= NAME_SIZE)
		return fail(fault, FAULT_INVALID,
			    "must be from %d to %d letters, digits, - or _ that nobody can guess; "
			    "\"openssl rand -hex 16\" makes one",
			    MIN_TOKEN_SIZE, NAME_SIZE - 1);
	return read_string(key, text, to, fault);
}

static bool read_zone(const struct param *key, const char *text, void *to, struct fault *fault)
{
	const char *zone = strcasecmp(text, "UTC") == 0 ? "Z" : text;
	char example[32];
	struct timestamp timestamp;

	snprintf(example, sizeof(example), "2000-01-01T00:00%s", zone);
	if (!timestamp_parse(example, &timestamp) || timestamp.is_local || !strchr("Zz+-", *zone))
		return fail(fault, FAULT_INVALID,
			    "must be UTC or an offset such as +02:00; leave it out for this "
			    "machine's zone");
	return read_text(key, zone, to, fault);
}

/* Its member is the whole struct value_config. */
static bool read_options(UNUSED const struct param *key, const char *text, void *to,
			 struct fault *fault)
{
	struct value_config *value = to;

	return options_read(text, &value->options, &value->option_count, fault);
}

/* For a span that 0 does not turn off. */
static bool read_period(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return read_seconds(key, text, to, fault) &&
	       (*(usec_t *)to >= usec_from_seconds(key->min) ||
		fail(fault, FAULT_INVALID, "must be at least %g s", key->min));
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

static const struct param value_keys[] = {
	{ "topic", PARAM_STRING, VALUE(topic), .read = read_filter, .format = "topic",
	  .help = "With or without wildcards; it needs `[mqtt]`." },
	{ "file", PARAM_STRING, VALUE(file), .read = read_file, .owner_only = true,
	  .help = "A regular file of up to 64 KiB, whose contents are the payload." },
	{ "interval", PARAM_SECONDS, VALUE(interval), .read = read_period, .min = 0.1,
	  .preset = "5", .help = "How often the file is read." },
	{ "hook", PARAM_STRING, VALUE(hook), .read = read_token, .secret = true,
	  .help = "A secret of 16 to 127 letters, digits, `-` or `_`. "
		  "What is sent to `/hook/TOKEN` of "
		  "orbitald-web is the payload." },
	{ "formula", PARAM_STRING, VALUE(formula), .read = read_expression, .has_syntax = true,
	  .format = "expression",
	  .help = "An [expression](values.md#expressions) whose result is the value." },
	{ "setting", PARAM_CHOICE, VALUE(setting), .choices = setting_names,
	  .help = "Makes it a [setting](values.md#settings), which people change and the daemon "
		  "saves." },
	{ "default", PARAM_STRING, VALUE(initial), .read = read_string,
	  .help = "What a setting is until somebody changes it; by default its lowest number, "
		  "OFF, or its first option." },
	{ "step", PARAM_NUMBER, VALUE(step), .preset = "1",
	  .help = "A number setting is rounded to this." },
	{ "options", PARAM_STRING, .read = read_options, .has_syntax = true,
	  .help = "A choice setting's names, up to 64, with commas between them." },
	{ "where", PARAM_STRING, VALUE(where), .read = read_where, .has_syntax = true,
	  .help = "Takes only the messages in which a member matches, as in `idx=7`." },
	{ "field", PARAM_STRING, VALUE(field), .read = read_field,
	  .help = "A member of a JSON payload, as in `sensor.temperature`, `ENERGY.Power[1]` or "
		  "`alerts[status=firing].name`; by default the whole payload." },
	{ "split", PARAM_STRING, VALUE(steps.split), .read = read_separator,
	  .help = "A separator at which to cut the text." },
	{ "part", PARAM_INT, VALUE(steps.part), .min = 1, .max = UINT8_MAX,
	  .help = "Which part to take; by default the first." },
	{ "literal", PARAM_BOOL, VALUE(steps.literal), .preset = "no",
	  .help = "Takes words such as None, Unknown and Infinity as text, and not as missing." },
	{ "zone", PARAM_STRING, VALUE(steps.zone), .read = read_zone,
	  .help = "`UTC` or an offset such as `+02:00`, for timestamps that name none; by "
		  "default this machine's." },
	{ "decimal_sign", PARAM_CHOICE, VALUE(steps.decimal_sign), .choices = sign_names,
	  .preset = "auto", .help = "The payload's. It matters only for numbers such as `1,234`." },
	{ "scale", PARAM_NUMBER, VALUE(steps.scale), .read = read_scale,
	  .help = "Multiplies the number." },
	{ "offset", PARAM_NUMBER, VALUE(steps.offset), .help = "Is then added to it." },
	{ "min", PARAM_NUMBER, VALUE(min),
	  .help = "A lower reading is passed over. For a number setting, its lowest value; by "
		  "default 0." },
	{ "max", PARAM_NUMBER, VALUE(max),
	  .help = "A higher reading is passed over. For a number setting, its highest value; by "
		  "default 100." },
	{ "map", PARAM_STRING, VALUE(steps.map), .read = read_map, .has_syntax = true,
	  .help = "Words for states or ranges: `true: Closed, false: Open`, or `<20: low, *: "
		  "ok`." },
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
	{ "available_when", PARAM_STRING, VALUE(available_when), .read = read_condition,
	  .has_syntax = true, .format = "expression",
	  .help = "The value counts as missing unless this [condition](values.md#expressions) "
		  "holds." },
	{ "history", PARAM_SECONDS, VALUE(history), .read = read_period, .min = 1,
	  .help = "Keeps its numbers for this long, in memory, for a graph, `{min:NAME}` and "
		  "`{max:NAME}`." },
	{ "unit", PARAM_STRING, VALUE(unit),
	  .help = "What the web page and Home Assistant show beside it, such as `°C`." },
	{ "announce", PARAM_BOOL, VALUE(announce), .preset = "no",
	  .help = "Retains its text on `DISPLAY/value/NAME`, and makes it a sensor in Home "
		  "Assistant." },
	{ "display", PARAM_STRING, VALUE(display), .format = "display",
	  .help = "Whose topics and Home Assistant device it belongs to, and whose probes and "
		  "outputs it may name; by default the first." },
	{ .help = "A [value](values.md) for pages, menus and conditions. NAME is one word. It "
		  "has at most one source: `topic`, `file`, `hook`, `formula` or `setting`. "
		  "With none, only the method `value` sets it." },
};

static enum value_source find_source(struct parser *parser, const struct section *section)
{
	enum value_source found = SOURCE_CLIENT;

	for (enum value_source source = SOURCE_TOPIC; source <= SOURCE_SETTING; source++) {
		if (!section_find(section, source_names[source]))
			continue;
		if (found != SOURCE_CLIENT)
			mistake_at(parser->mistakes, section_line(section, source_names[source]),
				   "%s: a value has one source, and this one has %s too",
				   source_names[source], source_names[found]);
		else
			found = source;
	}
	return found;
}

/* `keys` is NULL-ended. */
static void refuse_keys(struct parser *parser, const struct section *section,
			const char *const *keys, const char *why)
{
	for (; *keys; keys++)
		if (section_find(section, *keys))
			mistake_in_key(parser, section, *keys, why);
}

#define KEYS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static void check_keys(struct parser *parser, const struct section *section,
		       const struct value_config *value)
{
	const struct steps *steps = &value->steps;
	const bool is_setting = value->source == SOURCE_SETTING;
	struct fault fault;

	if (value->source == SOURCE_TOPIC && !parser->config->mqtt.enabled)
		mistake_at(parser->mistakes, section->line,
			   "a value comes from a broker if it has a topic, and there is no [mqtt] "
			   "section");
	check_needs(parser, section, "part", "split");
	check_needs(parser, section, "align", "width");
	check_needs(parser, section, "interval", "file");
	check_needs(parser, section, "default", "setting");
	if (steps->format != FORMAT_NONE && steps->map && steps->map->otherwise)
		mistake_in_key(parser, section, "format",
			       "is never used, because the map's * fits everything");
	if (is_setting || value->source == SOURCE_FORMULA)
		refuse_keys(parser, section, KEYS("where", "field", "split"),
			    "picks from a payload, which a formula or a setting does not have");
	if (is_setting)
		refuse_keys(parser, section, KEYS("stale_after", "available_when"),
			    "is not for a setting, which is never missing");
	if (is_setting && value->setting != SETTING_NUMBER)
		refuse_keys(parser, section, KEYS("min", "max"), "needs setting = number");
	if (!is_setting || value->setting != SETTING_NUMBER)
		refuse_keys(parser, section, KEYS("step"), "needs setting = number");
	if (!is_setting || value->setting != SETTING_CHOICE)
		refuse_keys(parser, section, KEYS("options"), "needs setting = choice");
	if (!is_setting && value->min > value->max)
		mistake_in_key(parser, section, "min", "must not be above max");
	if (!where_check_filters(value->field, &fault))
		warning_at(parser->mistakes, section_line(section, "field"), "field: %s",
			   fault.message);
}

struct value_config value_config_default(void)
{
	struct value_config value = { .steps.decimals = AS_RECEIVED,
				      .min = -INFINITY,
				      .max = INFINITY };

	keys_preset(value_keys, &value);
	return value;
}

bool config_add_value(struct parser *parser, const struct section *section,
		      struct value_config *value)
{
	struct config *config = parser->config;
	struct fault fault;

	value->line = section->line;
	if (value->source == SOURCE_SETTING)
		check_setting(parser, section, value);
	if ((value->announce || value->source == SOURCE_SETTING) && strpbrk(value->name, "+#"))
		mistake_at(parser->mistakes, section->line,
			   "this name is part of a topic, so it cannot have + or #");
	if (value->is_part && config_find_value(config, value->name, &fault) >= 0) {
		mistake_at(parser->mistakes, section->line,
			   "this section makes the value %s, and there is one of that name already",
			   value->name);
	} else if (config->value_count == MAX_VALUES) {
		mistake_at(parser->mistakes, section->line, "there can be at most %d values",
			   MAX_VALUES);
	} else {
		config->values =
			xreallocarray(config->values, config->value_count + 1, sizeof(*value));
		config->values[config->value_count++] = *value;
		return true;
	}
	value_config_finish(value);
	return false;
}

static void section_read_value(struct parser *parser, const struct section *section)
{
	static const struct param name = { .size = NAME_SIZE };
	struct value_config value = value_config_default();
	struct fault fault;

	if (!check_name_characters(section->name, "{}", &fault) ||
	    !read_text(&name, section->name, value.name, &fault))
		mistake_at(parser->mistakes, section->line, "a value's name %s", fault.message);
	keys_read(value_keys, section, &value, parser->mistakes);
	value.source = find_source(parser, section);
	check_keys(parser, section, &value);
	if (value.steps.split[0] != '\0' && value.steps.part == 0)
		value.steps.part = 1;
	config_add_value(parser, section, &value);
}

void value_config_finish(struct value_config *value)
{
	for (size_t i = 0; i < value->option_count; i++)
		free(value->options[i]);
	free((void *)value->options);
	free(value->initial);
	free(value->file);
	free(value->hook);
	free(value->where);
	expression_destroy(value->formula);
	expression_destroy(value->available_when);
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
	.check = check_formulas,
};

#include "daemon/config/gpo.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/expressions.h"
#include "daemon/config/readers.h"
#include "lib/base/words.h"

int32_t gpo_find(const struct device_config *device, const char *text, struct fault *fault)
{
	struct suggestion suggestion = { .typed = text };
	int32_t number = 0, matches = 0;

	if (text_to_whole(text, 1, MAX_OUTPUTS, &number))
		return check_output(device, number, fault) ? number - 1 : -1;
	for (int32_t i = 0; i < MAX_OUTPUTS; i++) {
		const char *name = device->outputs[i].name;

		if (name[0] == '\0')
			continue;
		suggestion_offer(&suggestion, name);
		if (strcasecmp(name, text) == 0 && matches++ == 0)
			number = i + 1;
	}
	if (matches > 1)
		fault_set(fault, FAULT_INVALID, "%d outputs are called \"%.40s\"; give the number",
			  matches, text);
	else if (matches == 0 && suggestion.nearest)
		fault_set(fault, FAULT_NOT_FOUND, "no output is called \"%.40s\"; did you mean %s?",
			  text, suggestion.nearest);
	else if (matches == 0)
		fault_set(
			fault, FAULT_NOT_FOUND,
			"must be an output's number, from 1 to %d, or its name in a [gpo] section",
			MAX_OUTPUTS);
	return matches == 1 ? number - 1 : -1;
}

int32_t gpo_find_in_key(struct parser *parser, const struct section *section, const char *key,
			const struct device_config *device)
{
	const struct entry *entry = section_find(section, key);
	struct fault fault;

	if (!entry || !entry->value)
		return -1;

	const int32_t index = gpo_find(device, entry->value, &fault);

	if (index < 0)
		mistake_in_key(parser, section, key, fault.message);
	return index;
}

void gpo_set_driver(struct parser *parser, const struct section *section, const char *key,
		    struct output_config *output)
{
	if (output_is_driven(output))
		mistake_at(parser->mistakes, section_line(section, key),
			   "%s: that output is driven by %s already", key, output->driver);
	else if (output->start == START_ON)
		mistake_in_key(parser, section, key,
			       "a driven output starts off, so it cannot have start = on");
	else
		snprintf(output->driver, sizeof(output->driver), "[%.10s %.127s %.127s]",
			 section->kind, section->name, section->detail);
}

void gpo_interlock(struct device_config *device, size_t one, size_t other)
{
	device->outputs[one].interlock |= (uint8_t)(1U << other);
	device->outputs[other].interlock |= (uint8_t)(1U << one);
}

void gpo_check_probes(struct parser *parser, const struct section *section, const char *key,
		      const struct device_config *device, const struct expression *expression)
{
	if (expression && device->probe_interval == 0 && strstr(expression->text, "{probe:"))
		warning_at(
			parser->mistakes, section_line(section, key),
			"%s: with probe_interval = 0, the output would go by an old reading for ever",
			key);
}

bool read_later(UNUSED const struct param *key, UNUSED const char *text, UNUSED void *to,
		UNUSED struct fault *fault)
{
	return true;
}

static bool says_stale_after(const struct outline *outline, const char *value)
{
	for (size_t i = 0; i < outline->section_count; i++) {
		const struct section *section = &outline->sections[i];

		if (strcasecmp(section->kind, "value") == 0 && strcmp(section->name, value) == 0)
			return section_find(section, "stale_after") != NULL;
	}
	return false;
}

void gpo_find_everlasting(const struct parser *parser, const struct input_set *inputs,
			  struct input_set *found)
{
	struct input_set behind = *inputs, seen = { 0 };

	for (size_t i = 0; (i = input_set_next_value(&behind, i)) < MAX_VALUES; i++) {
		const struct value_config *value = &parser->config->values[i];

		if (input_set_has_value(&seen, i) || value->stale_after > 0)
			continue;
		input_set_add_value(&seen, i);
		if (value->formula) {
			input_set_add(&behind, &value->formula->inputs);
			i = SIZE_MAX; /* its operands may come earlier, so begin again */
		} else if ((value->source == SOURCE_TOPIC || value->source == SOURCE_HOOK ||
			    value->source == SOURCE_CLIENT) &&
			   !says_stale_after(parser->outline, value->name)) {
			input_set_add_value(found, i);
		}
	}
}

struct input_set gpo_driver_inputs(const struct control_config *control)
{
	struct input_set inputs = { 0 };

	for (size_t i = 0; i < MAX_OUTPUTS; i++) {
		if (control->drives[i].on_when)
			input_set_add(&inputs, &control->drives[i].on_when->inputs);
		if (control->drives[i].off_when)
			input_set_add(&inputs, &control->drives[i].off_when->inputs);
	}
	for (size_t i = 0; i < control->thermostat_count; i++) {
		const size_t first = control->thermostats[i].first_value;

		input_set_add_value(&inputs, first + THERMOSTAT_TARGET);
		input_set_add_value(&inputs, first + THERMOSTAT_MODE);
		input_set_add_value(&inputs, first + THERMOSTAT_READING);
		inputs.kinds |= INPUT_KIND(PART_GPO); /* for its action */
	}
	return inputs;
}

static const char *const start_names[] = { "restore", "off", "on", NULL };

static bool read_start(UNUSED const struct param *key, const char *text, void *to,
		       struct fault *fault)
{
	bool on;

	if (strcasecmp(text, "restore") == 0)
		*(enum output_start *)to = START_RESTORE;
	else if (word_to_bool(text, &on))
		*(enum output_start *)to = on ? START_ON : START_OFF;
	else
		return fail(fault, FAULT_INVALID, "must be restore, off or on");
	return true;
}

struct gpo_draft {
	struct output_config output;
	struct drive_config drive;
};

#define OUTPUT(member) MEMBER(struct gpo_draft, output.member)
#define DRIVE(member) MEMBER(struct gpo_draft, drive.member)

static const struct param gpo_keys[] = {
	{ "name", PARAM_STRING, OUTPUT(name), .help = "What methods and Home Assistant call it." },
	{ "start", PARAM_CHOICE, OUTPUT(start), .read = read_start, .choices = start_names,
	  .preset = "restore",
	  .help = "Its state when the daemon starts; `restore` is the one that it last had." },
	{ "max_on", PARAM_SECONDS, OUTPUT(max_on), .preset = "0",
	  .help = "It switches itself off after this long; 0 for no limit. A query that the "
		  "display leaves unanswered can delay that by 0.4 s, or 0.8 s over TCP." },
	{ "invert", PARAM_BOOL, OUTPUT(invert), .preset = "no",
	  .help = "Swaps on and off at the pin." },
	{ "on_when", PARAM_STRING, DRIVE(on_when), .read = read_condition, .has_syntax = true,
	  .format = "expression",
	  .help = "A condition that switches it on. The output is then "
		  "[driven](control.md#driven-outputs): nothing else can switch it." },
	{ "off_when", PARAM_STRING, DRIVE(off_when), .read = read_condition, .has_syntax = true,
	  .format = "expression",
	  .help = "A condition that switches it off; by default, that `on_when` does not hold. "
		  "Where both hold, off wins." },
	{ "min_on", PARAM_SECONDS, OUTPUT(min_on), .preset = "0",
	  .help = "A driven output stays on for this long, unless its reading goes missing." },
	{ "min_off", PARAM_SECONDS, OUTPUT(min_off), .preset = "0",
	  .help = "It stays off for this long. For a driven output, that also counts from the "
		  "daemon's start." },
	{ "interlock", PARAM_TEXT, .read = read_later, .format = "gpo",
	  .help = "An output that is never on together with this one, by its name or number. "
		  "Several have commas between them." },
	{ .help = "An output's name, options and conditions. Outputs work without this section." },
};

static void drive_finish(struct drive_config *drive)
{
	expression_destroy(drive->on_when);
	expression_destroy(drive->off_when);
}

static void section_read_gpo(struct parser *parser, const struct section *section,
			     struct display_config *display)
{
	struct gpo_draft read = { .output.present = true };
	struct fault fault;
	int32_t number;

	keys_read(gpo_keys, section, &read, parser->mistakes);
	check_needs(parser, section, "off_when", "on_when");
	if (read.output.max_on > 0 && read.output.min_on > read.output.max_on)
		mistake_in_key(parser, section, "min_on", "must not be longer than max_on");
	if (section_find(section, "on_when"))
		gpo_set_driver(parser, section, "on_when", &read.output);
	if (!text_to_whole(section->detail, 1, MAX_OUTPUTS, &number)) {
		mistake_at(parser->mistakes, section->line,
			   "an output's number must be from 1 to %d", MAX_OUTPUTS);
	} else if (!check_output(&display->device, number, &fault)) {
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
	} else if (display->device.outputs[number - 1].present) {
		mistake_at(parser->mistakes, section->line, "output %d is given twice", number);
	} else {
		display->device.outputs[number - 1] = read.output;
		display->control.drives[number - 1] = read.drive;
		return;
	}
	drive_finish(&read.drive);
}

static void add_interlock(struct parser *parser, const struct section *section,
			  struct device_config *device, size_t index, const char *name)
{
	struct fault fault;
	const int32_t other = gpo_find(device, name, &fault);

	if (other < 0)
		mistake_in_key(parser, section, "interlock", fault.message);
	else if ((size_t)other == index)
		mistake_in_key(parser, section, "interlock", "must be another output");
	else if (device->outputs[index].start == START_ON &&
		 device->outputs[other].start == START_ON)
		mistake_in_key(parser, section, "interlock", "the two cannot both have start = on");
	else
		gpo_interlock(device, index, (size_t)other);
}

static void read_interlocks(struct parser *parser, const struct section *section,
			    struct device_config *device, size_t index)
{
	const struct entry *entry = section_find(section, "interlock");
	struct fault fault;

	if (!entry || !entry->value)
		return;
	if (gpo_find(device, entry->value, &fault) >= 0) { /* a name may hold a comma */
		add_interlock(parser, section, device, index, entry->value);
		return;
	}

	char *list = copy_with_plain_blanks(entry->value);

	for (char *rest = list; rest;)
		add_interlock(parser, section, device, index, word_trim(strsep(&rest, ",")));
	free(list);
}

static void check_gpo(struct parser *parser, const struct section *section,
		      struct display_config *display, size_t index)
{
	const struct output_config *output = &display->device.outputs[index];
	const struct drive_config *drive = &display->control.drives[index];
	struct input_set inputs = { 0 }, everlasting = { 0 };
	const struct scope scope = { .config = parser->config,
				     .device = &display->device,
				     .inputs = &inputs };

	read_interlocks(parser, section, &display->device, index);
	bind_expression(parser, section, "on_when", &scope, drive->on_when);
	bind_expression(parser, section, "off_when", &scope, drive->off_when);
	gpo_check_probes(parser, section, "on_when", &display->device, drive->on_when);
	if (output->min_on > 0 && !output_is_driven(output))
		warning_at(
			parser->mistakes, section_line(section, "min_on"),
			"min_on: has no effect without on_when or a [thermostat], since a request "
			"for off is always obeyed");
	if (output->max_on == 0)
		gpo_find_everlasting(parser, &inputs, &everlasting);
	for_each_value (value, &everlasting)
		warning_at(
			parser->mistakes, section_line(section, "on_when"),
			"on_when: the output would stay on if the sender of %s fell silent; give "
			"that value a stale_after (0 if this is meant), or the output a max_on",
			parser->config->values[value].name);
}

/* Conditions and interlocks can name what later sections make. */
static void check_gpos(struct parser *parser)
{
	for (size_t i = 0; i < parser->outline->section_count; i++) {
		const struct section *section = &parser->outline->sections[i];
		int32_t number;

		if (strcasecmp(section->kind, "gpo") != 0 ||
		    !text_to_whole(section->detail, 1, MAX_OUTPUTS, &number))
			continue;
		for (size_t d = 0; d < parser->config->display_count; d++)
			if (strcasecmp(parser->display_sections[d]->name, section->name) == 0)
				check_gpo(parser, section, &parser->config->displays[d],
					  (size_t)number - 1);
	}
}

static void finish_gpos(struct display_config *display)
{
	for (size_t i = 0; i < MAX_OUTPUTS; i++)
		drive_finish(&display->control.drives[i]);
}

const struct section_kind gpo_section = {
	.name = "gpo",
	.words = "DISPLAY NUMBER",
	.keys = gpo_keys,
	.read_part = section_read_gpo,
	.check = check_gpos,
	.finish_part = finish_gpos,
};

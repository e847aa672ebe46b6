#include "daemon/clients/orbitalctl/help.h"

#include <ctype.h>
#include <string.h>

/* Adds Markdown as plain text: all of it, or its first sentence. */
static void add_plain(struct buffer *out, const char *help, bool whole)
{
	const char *stop = whole ? NULL : strstr(help, ". ");

	for (const char *at = help; stop ? at <= stop : *at != '\0'; at++) {
		const char *link_end = *at == '[' ? strchr(at, ']') : NULL;

		if (strncmp(at, "](", 2) == 0)
			at = strchr(at, ')');
		else if (*at != '`' && !(link_end && link_end[1] == '('))
			buffer_add(out, at, 1);
	}
}

static void add_choices(struct buffer *out, const char *const *choices)
{
	for (const char *const *choice = choices; *choice; choice++)
		buffer_printf(out, "%s%s", *choice, choice[1] ? "|" : "");
}

void help_add_placeholder(struct buffer *out, const struct parameter *parameter)
{
	if (parameter->placeholder)
		buffer_add_string(out, parameter->placeholder);
	else if (parameter->choices)
		add_choices(out, parameter->choices);
	else if (!option_is_flag(parameter))
		for (const char *at = parameter->name; *at != '\0'; at++)
			buffer_printf(out, "%c", toupper((uint8_t)*at));
}

static void add_parameter(struct buffer *out, const struct parameter *parameter, int width)
{
	struct buffer typed = { 0 };
	char name[MAX_OPTION_SIZE];

	option_spell(parameter, name);
	if (parameter->place == OPTION)
		buffer_printf(&typed, "--%s ", name);
	help_add_placeholder(&typed, parameter);
	buffer_printf(out, "  %-*s  %s", width, buffer_string(&typed),
		      parameter->type == TYPE_NEGATED_FLAG ? "Turns off: " : "");
	if (parameter->placeholder && parameter->choices) {
		add_choices(out, parameter->choices);
		buffer_add_string(out, " ");
	}
	add_plain(out, parameter->help, false);
	if (parameter->preset)
		buffer_printf(out, " (%s)", parameter->preset);
	buffer_add_string(out, "\n");
	buffer_finish(&typed);
}

static void add_parameters(struct buffer *out, const struct parameter *parameters, int width)
{
	for (const struct parameter *parameter = parameters; parameter->name; parameter++)
		add_parameter(out, parameter, width);
}

static void add_verb(struct buffer *out, const struct verb *verb)
{
	buffer_printf(out, "Usage: orbitalctl %s [OPTION...]", verb->name);
	for (const struct parameter *parameter = verb->parameters; parameter->name; parameter++) {
		if (parameter->place == OPTION)
			continue;
		buffer_add_string(out, parameter->place == OPERAND ? " " : " [");
		help_add_placeholder(out, parameter);
		buffer_add_string(out, parameter->place == OPERAND ? "" : "]");
	}
	buffer_add_string(out, "\n");
	add_plain(out, verb->help, true);
	buffer_add_string(out, verb->parameters->name ? "\n\n" : "\n");
	add_parameters(out, verb->parameters, 25);
	buffer_add_string(out, "\n`orbitalctl --help` lists the options that all verbs take.\n");
}

static void add_program(struct buffer *out, const struct verb *verbs)
{
	buffer_add_string(out, "Usage: orbitalctl [OPTION...] VERB [ARGUMENT...]\n"
			       "Control the displays that orbitald owns.\n\nVerbs:\n");
	for (const struct verb *verb = verbs; verb->name; verb++) {
		buffer_printf(out, "  %-13s ", verb->name);
		add_plain(out, verb->help, false);
		buffer_add_string(out, "\n");
	}
	buffer_add_string(out, "\nOptions, before or after the verb:\n");
	add_parameters(out, common_options, 20);
	buffer_add_string(out, "\n`orbitalctl VERB --help` explains a verb.\n"
			       "SECONDS may have a unit: 500ms, 10s, 5m, 2h.\n"
			       "Exit status: 0 done, 1 refused, 2 wrong usage, 3 no daemon.\n");
}

void help_add(struct buffer *out, const struct verb *verbs, const struct verb *verb)
{
	if (verb)
		add_verb(out, verb);
	else
		add_program(out, verbs);
}

/* The [gpo] sections. */
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "lib/base/words.h"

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

#define OUTPUT(member) MEMBER(struct output_config, member)

static const struct param gpo_keys[] = {
	{ "name", PARAM_STRING, OUTPUT(name), .help = "What methods and Home Assistant call it." },
	{ "start", PARAM_CHOICE, OUTPUT(start), .read = read_start, .choices = start_names,
	  .preset = "restore",
	  .help = "Its state when the daemon starts; `restore` is the one that it last had." },
	{ "max_on", PARAM_SECONDS, OUTPUT(max_on), .preset = "0",
	  .help = "It switches itself off after this long; 0 for no limit. A query that the display leaves unanswered can delay that by 0.4 s, or 0.8 s over TCP." },
	{ "invert", PARAM_BOOL, OUTPUT(invert), .preset = "no",
	  .help = "Swaps on and off at the pin." },
	{ .help = "An output's name and options. Outputs work without this section." },
};

static void section_read_gpo(struct parser *parser, const struct section *section,
			     struct display_config *display)
{
	struct output_config output = { .present = true };
	struct fault fault;
	int32_t number;

	keys_read(gpo_keys, section, &output, parser->mistakes);
	if (!text_to_whole(section->detail, 1, MAX_OUTPUTS, &number))
		mistake_at(parser->mistakes, section->line,
			   "an output's number must be from 1 to %d", MAX_OUTPUTS);
	else if (!check_output(&display->device, number, &fault))
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
	else if (display->device.outputs[number - 1].present)
		mistake_at(parser->mistakes, section->line, "output %d is given twice", number);
	else
		display->device.outputs[number - 1] = output;
}

const struct section_kind gpo_section = {
	.name = "gpo",
	.words = "DISPLAY NUMBER",
	.keys = gpo_keys,
	.read_part = section_read_gpo,
};

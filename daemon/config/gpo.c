/* The [gpo] sections. */
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "lib/base/words.h"

static bool read_start(UNUSED const struct key *key, const char *text, void *to,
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

static const struct key gpo_keys[] = {
	{ "name", read_some_text, MEMBER(struct output_config, name) },
	{ "start", read_start, MEMBER(struct output_config, start) },
	{ "max_on", read_seconds, MEMBER(struct output_config, max_on) },
	{ "invert", read_flag, MEMBER(struct output_config, invert) },
	{ 0 },
};

void section_read_gpo(struct parser *parser, const struct section *section,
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

/* The keys that [key] and [item] share: gpo, pulse, page, publish and payload. */
#pragma once

#include "daemon/config/readers.h"
#include "daemon/config/sections.h"

key_reader read_page_name;     /* char *, allocated */
key_reader read_publish_topic; /* char *, allocated */

/* Rows for the table of a `type` that has a struct action_config named `action`. */
/* clang-format off */
#define ACTION_KEYS(type) \
	{ "gpo", PARAM_INT, MEMBER(type, action.gpo), .min = 1, .max = MAX_OUTPUTS, .format = "gpo", \
	  .help = "The number of an output to toggle." }, \
	{ "pulse", PARAM_SECONDS, MEMBER(type, action.pulse), \
	  .help = "Pulses the `gpo` for this long instead." }, \
	{ "page", PARAM_PAGE, MEMBER(type, action.page), .read = read_page_name, \
	  .help = "The name of a page to show." }, \
	{ "publish", PARAM_STRING, MEMBER(type, action.publish), .read = read_publish_topic, \
	  .format = "topic", .help = "A topic to publish on." }, \
	{ "payload", PARAM_STRING, MEMBER(type, action.payload), .read = read_string, \
	  .help = "The message; by default a key's name, an item's label, or what was chosen." }
/* clang-format on */

void action_check(struct parser *parser, const struct section *section,
		  const struct display_config *display, const struct action_config *action);

void action_finish(struct action_config *action);

/* The keys that say what a [key], an [item] or a [rule] does. */
#pragma once

#include "daemon/config/expressions.h"
#include "daemon/config/gpo.h"
#include "daemon/config/readers.h"

/* Each fills an allocated char *. */
key_reader read_page_name, read_publish_topic, read_payload_template;

key_reader read_action_state;
extern const char *const action_state_names[];

/* Rows for the table of a `type` that has a struct action_config named `action`. */
/* clang-format off */
#define ACTION_KEYS(type) \
	{ "gpo", PARAM_TEXT, .read = read_later, .format = "gpo", \
	  .help = "An output to switch, by its number or name." }, \
	{ "state", PARAM_CHOICE, MEMBER(type, action.state), .read = read_action_state, \
	  .choices = action_state_names, .help = "What the `gpo` is switched to; by default it toggles." }, \
	{ "pulse", PARAM_SECONDS, MEMBER(type, action.pulse), \
	  .help = "Pulses the `gpo` for this long instead." }, \
	{ "page", PARAM_PAGE, MEMBER(type, action.page), .read = read_page_name, \
	  .help = "The name of a page to show." }, \
	{ "notify", PARAM_STRING, MEMBER(type, action.notify), .read = read_template, \
	  .format = "template", .help = "A text to show as a notification, with placeholders." }, \
	{ "set", PARAM_STRING, MEMBER(type, action.set), .read = read_string, .format = "value", \
	  .help = "The name of a setting to change." }, \
	{ "to", PARAM_STRING, MEMBER(type, action.to), .read = read_expression, .has_syntax = true, \
	  .format = "expression", .help = "What it is set to, such as `{value:target} + 0.5`." }, \
	{ "publish", PARAM_STRING, MEMBER(type, action.publish), .read = read_publish_topic, \
	  .format = "topic", .help = "A topic to publish on." }, \
	{ "payload", PARAM_STRING, MEMBER(type, action.payload), .read = read_string, \
	  .help = "The message; by default a key's or a rule's name, an item's label, or what " \
		  "was chosen." }, \
	{ "payload_template", PARAM_STRING, MEMBER(type, action.payload_template), \
	  .read = read_payload_template, .format = "template", \
	  .help = "The message, with placeholders, and `{chosen}` in an item. In JSON, what " \
		  "they insert is escaped." }, \
	{ "retain", PARAM_BOOL, MEMBER(type, action.retain), .preset = "no", \
	  .help = "The broker keeps the message." }
/* clang-format on */

/* Finds the output, and checks all that the action names. */
void action_check(struct parser *parser, const struct section *section,
		  const struct display_config *display, struct action_config *action);

void action_finish(struct action_config *action);

#include "daemon/config/actions.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "lib/base/words.h"

bool read_page_name(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return config_check_page_name(text, fault) && read_string(key, text, to, fault);
}

bool read_publish_topic(const struct param *key, const char *text, void *to, struct fault *fault)
{
	char topic[SETTING_SIZE];

	return read_topic(&(struct param){ .size = sizeof(topic) }, text, topic, fault) &&
	       read_string(key, text, to, fault);
}

/* JSON as people write it, {"a": {value:a}}, needs no doubled braces: they are doubled here. */
bool read_payload_template(const struct param *key, const char *text, void *to, struct fault *fault)
{
	const char *first = text + strspn(text, "[ \t");
	struct buffer doubled = { 0 };
	bool in_placeholder = false;

	if (first[0] != '{' || first[1 + strspn(first + 1, " \t")] != '"')
		return read_template(key, text, to, fault);
	for (const char *at = text; *at != '\0'; at++) {
		in_placeholder |= *at == '{' && isalpha((unsigned char)at[1]);
		buffer_add(&doubled, at, 1);
		if (!in_placeholder && (*at == '{' || *at == '}'))
			buffer_add(&doubled, at, 1);
		in_placeholder &= *at != '}';
	}

	const bool ok = read_template(key, doubled.data, to, fault);

	buffer_finish(&doubled);
	return ok;
}

const char *const action_state_names[] = { "on", "off", "toggle", NULL };

bool read_action_state(UNUSED const struct param *key, const char *text, void *to,
		       struct fault *fault)
{
	bool on;

	if (strcasecmp(text, "toggle") == 0)
		*(enum action_state *)to = STATE_TOGGLE;
	else if (word_to_bool(text, &on))
		*(enum action_state *)to = on ? STATE_ON : STATE_OFF;
	else
		return fail(fault, FAULT_INVALID, "must be on, off or toggle");
	return true;
}

static void check_either(struct parser *parser, const struct section *section, const char *key,
			 const char *other)
{
	if (section_find(section, key) && section_find(section, other))
		mistake_at(parser->mistakes, section_line(section, other),
			   "%s: give this or %s, not both", other, key);
}

static void find_output(struct parser *parser, const struct section *section,
			const struct device_config *device, struct action_config *action)
{
	const int32_t index = gpo_find_in_key(parser, section, "gpo", device);

	action->gpo = (uint8_t)(index + 1);
	if (index >= 0 && output_is_driven(&device->outputs[index]))
		mistake_at(parser->mistakes, section_line(section, "gpo"),
			   "gpo: that output is driven by %s, so nothing else can switch it",
			   device->outputs[index].driver);
}

static bool check_setting(const struct config *config, const char *name, struct fault *fault)
{
	const int32_t index = config_find_value(config, name, fault);

	return index >= 0 && (config->values[index].source == SOURCE_SETTING ||
			      fail(fault, FAULT_INVALID,
				   "%.40s is not a setting; its section has no `setting`", name));
}

void action_check(struct parser *parser, const struct section *section,
		  const struct display_config *display, struct action_config *action)
{
	static const char *const needs[][2] = {
		{ "state", "gpo" },       { "pulse", "gpo" },
		{ "set", "to" },          { "to", "set" },
		{ "payload", "publish" }, { "payload_template", "publish" },
		{ "retain", "publish" },
	};
	const struct scope scope = { .config = parser->config,
				     .device = &display->device,
				     .has_chosen = strcasecmp(section->kind, "item") == 0 };
	struct fault fault;

	for (size_t i = 0; i < ARRAY_SIZE(needs); i++)
		check_needs(parser, section, needs[i][0], needs[i][1]);
	check_either(parser, section, "state", "pulse");
	check_either(parser, section, "payload", "payload_template");
	check_needs_broker(parser, section, "publish");
	find_output(parser, section, &display->device, action);
	if (action->set && !check_setting(parser->config, action->set, &fault))
		mistake_in_key(parser, section, "set", fault.message);
	check_expression_key(parser, section, "to", &scope, action->to);
	if (action->notify && !check_template(&scope, action->notify, NULL, &fault))
		mistake_in_key(parser, section, "notify", fault.message);
	if (action->payload_template &&
	    !check_template(&scope, action->payload_template, NULL, &fault))
		mistake_in_key(parser, section, "payload_template", fault.message);
}

void action_finish(struct action_config *action)
{
	free(action->page);
	free(action->notify);
	free(action->set);
	expression_destroy(action->to);
	free(action->publish);
	free(action->payload);
	free(action->payload_template);
}

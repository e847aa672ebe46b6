/* The [rule] sections. */
#include <stdlib.h>

#include "daemon/config/actions.h"
#include "daemon/config/checks.h"
#include "daemon/config/gpo.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

#define SHORTEST_PERIOD MSEC(100)

enum { MAX_RULES = 128 }; /* for all displays together */

#define RULE(member) MEMBER(struct rule_config, member)

static const struct param rule_keys[] = {
	{ "when", PARAM_STRING, RULE(when), .read = read_condition, .has_syntax = true,
	  .format = "expression",
	  .help = "A condition. The rule acts when it becomes true; with `on`, only while it is." },
	{ "on", PARAM_STRING, .read = read_later, .format = "value",
	  .help = "The name of a value. The rule acts at each of its readings, even an equal "
		  "one." },
	{ "delay", PARAM_SECONDS, RULE(delay), .preset = "0",
	  .help = "It acts only once `when` has held for this long, or this long after the last "
		  "reading of `on`." },
	{ "every", PARAM_SECONDS, RULE(every), .preset = "0",
	  .help = "It acts again at this interval while `when` holds; without `when`, always." },
	ACTION_KEYS(struct rule_config),
	{ .help = "Acts when something happens; see [Control](control.md#rules)." },
};

static void read_on(struct parser *parser, const struct section *section, struct rule_config *rule)
{
	const struct entry *on = section_find(section, "on");
	struct fault fault;

	rule->on = on && on->value ? config_find_value(parser->config, on->value, &fault) : NOT_SET;
	if (on && on->value && rule->on < 0)
		mistake_in_key(parser, section, "on", fault.message);
}

static bool has_any(const struct section *section, const char *const *keys)
{
	while (*keys && !section_find(section, *keys))
		keys++;
	return *keys != NULL;
}

static void check_rule(struct parser *parser, const struct section *section,
		       const struct rule_config *rule)
{
	static const char *const causes[] = { "when", "on", "every", NULL };
	static const char *const actions[] = { "gpo", "page", "notify", "set", "publish", NULL };

	if (!has_any(section, causes))
		mistake_at(parser->mistakes, section->line, "a rule needs when, on or every");
	if (!has_any(section, actions))
		mistake_at(parser->mistakes, section->line,
			   "a rule needs something to do: gpo, page, notify, set or publish");
	if (section_find(section, "on") && rule->every > 0)
		mistake_in_key(parser, section, "every",
			       "repeats while a condition holds, so it cannot go with on");
	else if (section_find(section, "every") && rule->every < SHORTEST_PERIOD &&
		 (rule->every > 0 ||
		  (!section_find(section, "when") && !section_find(section, "on"))))
		mistake_in_key(parser, section, "every", "must be at least 0.1 s");
}

static void section_read_rule(struct parser *parser, const struct section *section,
			      struct display_config *display)
{
	const struct scope scope = { .config = parser->config, .device = &display->device };
	struct control_config *control = &display->control;
	size_t total = 0;

	for (size_t i = 0; i < parser->config->display_count; i++)
		total += parser->config->displays[i].control.rule_count;
	if (total == MAX_RULES)
		mistake_at(parser->mistakes, section->line, "there can be at most %d rules",
			   MAX_RULES);
	control->rules =
		xreallocarray(control->rules, ++control->rule_count, sizeof(*control->rules));

	struct rule_config *rule = &control->rules[control->rule_count - 1];

	*rule = (struct rule_config){ 0 };
	if (!WORD_COPY(rule->name, section->detail))
		mistake_at(parser->mistakes, section->line, "a rule's name is at most %d bytes",
			   NAME_SIZE - 1);
	keys_read(rule_keys, section, rule, parser->mistakes);
	read_on(parser, section, rule);
	bind_expression(parser, section, "when", &scope, rule->when);
	check_rule(parser, section, rule);
	action_check(parser, section, display, &rule->action);
}

static void finish_rules(struct display_config *display)
{
	for (size_t i = 0; i < display->control.rule_count; i++) {
		expression_destroy(display->control.rules[i].when);
		action_finish(&display->control.rules[i].action);
	}
	free(display->control.rules);
}

const struct section_kind rule_section = {
	.name = "rule",
	.words = "DISPLAY NAME",
	.case_matters = true,
	.keys = rule_keys,
	.read_part = section_read_rule,
	.finish_part = finish_rules,
};

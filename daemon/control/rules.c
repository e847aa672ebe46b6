#include "daemon/control/rules.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/broker/library.h"
#include "daemon/content/templates.h"
#include "daemon/control/action.h"
#include "lib/base/alloc.h"

/* A rule is stopped after so many actions, each within this time, that nothing outside caused. */
enum { LONGEST_STREAK = 10 };
#define STREAK_GAP MSEC(500) /* less than a probe or the clock needs for a new reading */

struct rule {
	struct display *display;
	const struct rule_config *config;
	char *identity; /* its heading and its causes, as text */

	bool holds;
	bool was_known;   /* its condition has been true or false, so a change of it is news */
	usec_t retest_at; /* when the condition may change with no event */
	usec_t due;       /* when it acts next, or USEC_NEVER */
	bool is_replay;   /* what made it due is no news, so it must not pulse, toggle or count */
	uint8_t owed;     /* the parts that found the display or the broker away */
	usec_t acted_at;
	uint32_t streak;
};

enum cause {
	CAUSE_REPLAY,  /* a replayed message, a start or a reload */
	CAUSE_MESSAGE, /* a reading from outside */
	CAUSE_OUTSIDE, /* the time, or a client that has switched an output */
	CAUSE_OTHER,   /* anything else, which may be a rule's doing */
};

/* The parts of the action that would have another effect if they were done twice. */
static uint8_t unrepeatable_parts(const struct rule *rule)
{
	const struct action_config *action = &rule->config->action;
	const struct values *values = &rule->display->sources->values;
	const bool is_steady = action->state == STATE_ON || action->state == STATE_OFF;
	const bool counts =
		action->set &&
		input_set_has_value(&action->to->inputs,
				    (size_t)(values_find(values, action->set) - values->all));

	return (is_steady ? 0 : ACTION_GPO) | (counts ? ACTION_SET : 0);
}

/* What a condition asks for is put off while the display or the broker is away. */
static uint8_t parts_to_put_off(const struct rule *rule)
{
	const struct rule_config *config = rule->config;
	const bool misses_display =
		config->action.state == STATE_ON && !device_is_online(&rule->display->device);
	const bool misses_broker = rule->display->sources->broker != BROKER_CONNECTED;

	if (!config->when || config->on != NOT_SET)
		return 0;
	return (misses_display ? ACTION_GPO : 0) | (misses_broker ? ACTION_PUBLISH : 0);
}

static void run_action(struct rules *rules, struct rule *rule, uint8_t skipped)
{
	const struct rule_config *config = rule->config;
	const bool was_acting = rules->acting;

	rule->owed = parts_to_put_off(rule) & (rule->owed | (uint8_t)~skipped);
	rules->acting = true;
	action_run(rule->display, &config->action,
		   (struct trigger){ SWITCH_TOGGLE, config->name, config->name,
				     skipped | rule->owed });
	rules->acting = was_acting;
}

static bool is_running_away(struct rules *rules, struct rule *rule, enum cause cause, usec_t now)
{
	const struct action_config *action = &rule->config->action;

	if (action->gpo == 0 && !action->set && !action->publish)
		return false;
	if (cause == CAUSE_MESSAGE || cause == CAUSE_OUTSIDE)
		for (size_t i = 0; i < rules->count; i++)
			rules->all[i].streak = 0;
	rule->streak = now - rule->acted_at < STREAK_GAP ? rule->streak + 1 : 1;
	rule->acted_at = now;
	return rule->streak > LONGEST_STREAK;
}

static void stop(struct rules *rules, const struct rule *rule)
{
	const struct action_config off = { .gpo = rule->config->action.gpo, .state = STATE_OFF };

	action_run(rule->display, &off, (struct trigger){ .rule = rule->config->name });
	if (!rules->has_warned)
		device_log(
			&rule->display->device, LOG_WARNING,
			"the rule %s was stopped after %d actions in a row: rules feed each other",
			rule->config->name, LONGEST_STREAK);
	rules->has_warned = true;
}

static void act(struct rules *rules, struct rule *rule, enum cause cause, usec_t now)
{
	const uint8_t skipped = rule->is_replay ? unrepeatable_parts(rule) : 0;

	rule->is_replay = false;
	rule->due = usec_after(rule->due, rule->config->every);
	if (rule->due <= now)
		rule->due = usec_after(now, rule->config->every);
	if (is_running_away(rules, rule, cause, now))
		stop(rules, rule);
	else
		run_action(rules, rule, skipped);
}

static enum truth test(struct rule *rule, usec_t now)
{
	const struct context context = display_context(rule->display, now);

	rule->retest_at = USEC_NEVER;
	if (!rule->config->when)
		return TRUTH_TRUE;
	return placeholders_decide(rule->config->when, &context, &rule->retest_at);
}

/* The first reading of a probe or a file only tells how things stood at the start. */
static void follow_condition(struct rule *rule, enum cause cause, usec_t now)
{
	const struct rule_config *config = rule->config;
	const enum truth truth = test(rule, now);

	if (truth != TRUTH_TRUE) {
		rule->due = USEC_NEVER;
		rule->owed = 0;
	} else if (!rule->holds) {
		rule->due =
			now + (config->when || config->delay > 0 ? config->delay : config->every);
		rule->is_replay = config->when && cause != CAUSE_MESSAGE &&
				  (cause == CAUSE_REPLAY || !rule->was_known);
	}
	rule->holds = truth == TRUTH_TRUE;
	rule->was_known |= truth != TRUTH_UNKNOWN;
}

static void follow_reading(struct rule *rule, usec_t now)
{
	if (test(rule, now) == TRUTH_TRUE)
		rule->due = now + rule->config->delay;
	rule->retest_at = USEC_NEVER;
}

static usec_t act_if_due(struct rules *rules, struct rule *rule, enum cause cause, usec_t now)
{
	if (rule->due <= now)
		act(rules, rule, cause, now);
	return MIN(rule->due, rule->retest_at);
}

usec_t rules_handle_time(struct rules *rules, usec_t now)
{
	const enum cause cause = rules->started ? CAUSE_OUTSIDE : CAUSE_REPLAY;
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < rules->count; i++)
		if (rules->all[i].retest_at <= now)
			follow_condition(&rules->all[i], cause, now);
	rules->started = true;
	for (size_t i = 0; i < rules->count; i++)
		next = usec_earlier(next, act_if_due(rules, &rules->all[i], cause, now));
	return next;
}

static bool is_switched_by_client(const struct rules *rules, const struct event *event, usec_t now)
{
	for (size_t i = 0; i < rules->count; i++) {
		const struct rule *rule = &rules->all[i];

		if (&rule->display->device == event->device &&
		    rule->config->action.gpo == event->index + 1 &&
		    now - rule->acted_at < STREAK_GAP)
			return false;
	}
	return !output_is_driven(&event->device->config.outputs[event->index]);
}

static enum cause cause_of(const struct rules *rules, const struct change *change,
			   const struct event *event, usec_t now)
{
	if (event->kind == EVENT_GPO && is_switched_by_client(rules, event, now))
		return CAUSE_OUTSIDE;
	if (event->kind != EVENT_SOURCE)
		return CAUSE_OTHER;
	if (change->replayed)
		return CAUSE_REPLAY;
	return !rules->acting && change->round == 0 &&
			       input_sets_overlap(&change->read, &rules->outside)
		       ? CAUSE_MESSAGE
		       : CAUSE_OTHER;
}

usec_t rules_handle_event(struct rules *rules, const struct sources *sources,
			  const struct event *event)
{
	usec_t next = USEC_NEVER;

	if (!rules->started)
		return next;
	if (event->kind == EVENT_ONLINE || event->kind == EVENT_BROKER)
		for (size_t i = 0; i < rules->count; i++)
			if (rules->all[i].owed != 0)
				run_action(rules, &rules->all[i], (uint8_t)~rules->all[i].owed);
	if (!sources_event_affects(sources, event, &rules->inputs) &&
	    !(event->kind == EVENT_SOURCE &&
	      input_sets_overlap(&sources->change.read, &rules->inputs)))
		return next;

	const usec_t now = clock_now();
	const enum cause cause = cause_of(rules, &sources->change, event, now);

	for (size_t i = 0; i < rules->count; i++) {
		struct rule *rule = &rules->all[i];
		const struct rule_config *config = rule->config;

		if (config->on != NOT_SET && event->kind == EVENT_SOURCE &&
		    input_set_has_value(&sources->change.read, (size_t)config->on))
			follow_reading(rule, now);
		else if (config->on == NOT_SET && config->when &&
			 sources_event_affects(sources, event, &config->when->inputs))
			follow_condition(rule, cause, now);
		else
			continue;
		next = usec_earlier(next, act_if_due(rules, rule, cause, now));
	}
	return next;
}

static struct rule make_rule(const struct rules *old, struct display *display,
			     const struct rule_config *config, const struct config *whole)
{
	struct rule rule = { .due = USEC_NEVER };
	char *identity =
		xasprintf("%s\n%s\n%s\n%s\n%" PRId64 " %" PRId64, display->device.config.name,
			  config->name, config->when ? config->when->text : "",
			  config->on == NOT_SET ? "" : whole->values[config->on].name,
			  config->delay, config->every);

	for (size_t i = 0; i < old->count; i++)
		if (strcmp(old->all[i].identity, identity) == 0)
			rule = old->all[i];
	rule.display = display;
	rule.config = config;
	rule.identity = identity;
	rule.owed &= (uint8_t)~unrepeatable_parts(&rule);
	rule.retest_at = config->on == NOT_SET ? 0 : USEC_NEVER;
	return rule;
}

static bool is_fed_by_rule(const struct rules *rules, const struct value_config *value)
{
	for (size_t i = 0; value->source == SOURCE_TOPIC && i < rules->count; i++) {
		const char *topic = rules->all[i].config->action.publish;
		bool matches = false;

		if (topic &&
		    mosquitto_topic_matches_sub(value->topic, topic, &matches) ==
			    MOSQ_ERR_SUCCESS &&
		    matches)
			return true;
	}
	return value->source == SOURCE_FORMULA || value->source == SOURCE_DAEMON;
}

void rules_configure(struct rules *rules, const struct display_list *displays)
{
	const struct config *config = displays->config;
	struct rules made = { 0 };

	for (size_t d = 0; d < displays->count; d++) {
		const struct control_config *control = &displays->all[d]->config->control;

		for (size_t i = 0; i < control->rule_count; i++) {
			const struct rule_config *rule = &control->rules[i];

			made.all = xreallocarray(made.all, made.count + 1, sizeof(*made.all));
			made.all[made.count++] = make_rule(rules, displays->all[d], rule, config);
			if (rule->on != NOT_SET)
				input_set_add_value(&made.inputs, (size_t)rule->on);
			else if (rule->when)
				input_set_add(&made.inputs, &rule->when->inputs);
		}
	}
	for (size_t i = 0; i < config->value_count; i++)
		if (!is_fed_by_rule(&made, &config->values[i]))
			input_set_add_value(&made.outside, i);
	rules_finish(rules);
	*rules = made;
}

void rules_finish(struct rules *rules)
{
	for (size_t i = 0; i < rules->count; i++)
		free(rules->all[i].identity);
	free(rules->all);
}

/* Does what a key, a menu item or a rule of the configuration says. */
#pragma once

#include "daemon/content/display.h"

/* The parts of an action, as bits, in the order in which they run. */
enum action_part {
	ACTION_GPO = 1 << 0,
	ACTION_SET = 1 << 1,
	ACTION_PAGE = 1 << 2,
	ACTION_NOTIFY = 1 << 3,
	ACTION_PUBLISH = 1 << 4,
};

struct trigger {
	enum switch_to to;  /* for an output, if the action has neither `state` nor `pulse` */
	const char *chosen; /* for {chosen}, and the payload of an action that has none */
	const char *
		rule; /* its name; NULL at the keypad, where a failure is shown as well as logged */
	uint8_t skipped; /* a set of enum action_part */
};

static inline bool action_does_something(const struct action_config *action)
{
	return action->gpo > 0 || action->set || action->page || action->notify || action->publish;
}

void action_run(struct display *display, const struct action_config *action,
		struct trigger trigger);

/* These two are for the keypad. */
void action_show_page(struct display *display, const char *name);
void action_publish_code(struct display *display, const char *topic, const char *code);

/* The [rule] sections of all displays, at work. */
#pragma once

#include "daemon/content/display_list.h"

struct rule;

/* A zeroed struct has none. */
struct rules {
	struct rule *all;
	size_t count;
	struct input_set inputs;  /* of all of them */
	struct input_set outside; /* the values that get readings which no rule has published */
	bool started;             /* rules_handle_time() has tested each since it was configured */
	bool has_warned;
	bool acting; /* so a change that is announced now is a rule's doing */
};

void rules_finish(struct rules *rules);

/* Takes the displays' present rules. One whose causes are as before goes on where it was. */
void rules_configure(struct rules *rules, const struct display_list *displays);

/* Both return when rules_handle_time() is next due, by the rules that they have looked at. */
usec_t rules_handle_event(struct rules *rules, const struct sources *sources,
			  const struct event *event);
usec_t rules_handle_time(struct rules *rules, usec_t now);

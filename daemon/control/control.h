/* Runs the driven outputs, thermostats and rules of all displays. It acts on events, and never
 * polls. */
#pragma once

#include "daemon/control/rules.h"

struct control {
	struct display_list *displays;
	const struct config
		*config; /* that the rest was made for; NULL in the middle of a reload */
	struct subscriber subscriber;
	struct timer timer;
	struct {
		struct input_set inputs;
		usec_t due;
	} drivers[MAX_DISPLAYS];        /* in the order of the displays */
	struct input_set driver_inputs; /* of all of them */
	struct rules rules;
};

/* The displays must be configured. It follows each reload by itself. */
void control_init(struct control *control, struct display_list *displays);

/* Comes before the displays stop, which switches their driven outputs off. */
void control_finish(struct control *control);

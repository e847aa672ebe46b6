/* The earlier names of daemon/control/action.h, until their callers have moved. */
#pragma once

#include "daemon/control/action.h"
#include "daemon/menu/panel.h"

#define action_run(panel, action, switch_to, payload) \
	action_run((panel)->display, action,          \
		   (struct trigger){ .to = (switch_to), .chosen = (payload) })
#define action_show_page(panel, name) action_show_page((panel)->display, name)

void action_publish(struct panel *panel, struct publish_request request);

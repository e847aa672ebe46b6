#include "daemon/menu/action.h"

void action_publish(struct panel *panel, struct publish_request request)
{
	action_publish_code(panel->display, request.topic, request.payload);
}

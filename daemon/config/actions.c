#include "daemon/config/actions.h"

#include <stdlib.h>

#include "daemon/config/checks.h"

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

void action_check(struct parser *parser, const struct section *section,
		  const struct display_config *display, const struct action_config *action)
{
	struct fault fault;

	check_needs(parser, section, "pulse", "gpo");
	check_needs(parser, section, "payload", "publish");
	check_needs_broker(parser, section, "publish");
	if (action->gpo > 0 && !check_output(&display->device, action->gpo, &fault))
		mistake_in_key(parser, section, "gpo", fault.message);
}

void action_finish(struct action_config *action)
{
	free(action->page);
	free(action->publish);
	free(action->payload);
}

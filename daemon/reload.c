#include "daemon/reload.h"

#include <string.h>

#include "daemon/config/load.h"

#define REFUSAL "the old configuration stays:\n"
#define AND_MORE "\nand more, which `orbitald --check` lists"

/* A client gets as many whole lines as fit. */
static void refuse(const struct buffer *mistakes, struct fault *fault)
{
	const char *text = buffer_string(mistakes);
	const size_t room = MIN(mistakes->size, sizeof(fault->message) - sizeof(REFUSAL AND_MORE));
	const char *end = memrchr(text, '\n', room);

	fault_set(fault, FAULT_INVALID, REFUSAL "%.*s%s", end ? (int)(end - text) : (int)room, text,
		  room < mistakes->size ? AND_MORE : "");
}

static struct config *load(struct reloader *reloader, struct log_limit *limit, struct fault *fault)
{
	struct log *log = &reloader->displays->core->log;
	struct buffer mistakes = { 0 };
	struct config *config = config_reload(reloader->displays->config, &mistakes);

	if (!config)
		refuse(&mistakes, fault);
	for (char *rest = mistakes.data, *line; (line = strsep(&rest, "\n")) && rest;)
		log_line(log, limit, config ? LOG_NOTICE : LOG_ERR, "%s", line);
	if (!config)
		log_line(log, limit, LOG_ERR, "not reloaded: the old configuration stays");
	buffer_finish(&mistakes);
	return config;
}

static bool reload(struct reloader *reloader, struct config *config, struct log_limit *limit,
		   struct fault *fault)
{
	struct core *core = reloader->displays->core;

	if (reloader->stopped) {
		config_destroy(config);
		return fail(fault, FAULT_BUSY, "the daemon is stopping");
	}
	service_say_reloading();
	if (!config)
		config = load(reloader, limit, fault);
	if (config) {
		display_list_configure(reloader->displays, config);
		mqtt_configure(reloader->mqtt);
		events_emit(&core->events, &(struct event){ .kind = EVENT_RELOAD });
		log_line(&core->log, limit, LOG_INFO, "reloaded %s", reloader->path);
	}
	service_say_ready(reloader->service); /* either way, or systemd would wait for ever */
	return config != NULL;
}

void reloader_signal(struct reloader *reloader)
{
	struct fault unused;

	reload(reloader, NULL, NULL, &unused);
}

bool reloader_request(struct reloader *reloader, struct config *checked, struct fault *fault)
{
	return reload(reloader, checked, &reloader->log_limit, fault);
}

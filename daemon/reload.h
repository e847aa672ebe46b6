/* Reads the configuration again, and applies it. A reload runs to its end on the loop. */
#pragma once

#include "daemon/mqtt/mqtt.h"
#include "daemon/service.h"

struct reloader {
	const char *path;
	struct display_list *displays;
	struct mqtt *mqtt;
	struct service *service;
	struct log_limit
		log_limit; /* for a client's reloads: the client is told the outcome itself */
	bool stopped;
};

/* For SIGHUP, whose outcome goes only to the log. */
void reloader_signal(struct reloader *reloader);

/* For a client. Applies `checked`, which it takes over; or with NULL, what the files say now. */
bool reloader_request(struct reloader *reloader, struct config *checked, struct fault *fault);

/*
 * The Unix socket. Its clients' requests are run just before the loop sleeps. Clients with a
 * backlog take turns, on the budget of base/turn.h, so that a flood holds up nobody for long.
 */
#pragma once

#include "daemon/api/api.h"
#include "daemon/base/watch.h"

struct server {
	struct core *core;
	struct api *api;
	char path[SOCKET_PATH_SIZE];
	int fd;
	struct watch watch;
	struct timer pause; /* of accepting, when descriptors have run out */
	struct subscriber subscriber;
	struct log_limit log_limit;

	struct list clients;
	size_t client_count;
	size_t running_batches; /* that have yielded */
	struct list backlogged; /* with whole requests to run */
	struct list touched;    /* with something to write, or to decide */
	size_t unsent;          /* the memory that all their output takes */
	uv_idle_t awake;        /* keeps the loop from sleeping while there is a backlog */
	uv_prepare_t sweep;
};

bool server_init(struct server *server, struct core *core, struct api *api, const char *path,
		 struct fault *fault);

/* No call may be waiting for a display. The struct must stay until the loop has run out. */
void server_finish(struct server *server);

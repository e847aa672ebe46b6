/* One connection to the socket: lines in, lines out, and bounds on both. */
#pragma once

#include "daemon/api/rpc.h"
#include "daemon/socket/send_queue.h"
#include "daemon/socket/server.h"

struct client {
	struct server *server;
	struct list link, backlog_link, touched_link;
	struct caller caller;
	struct rpc_sink sink;
	int fd; /* -1 once it is closed; the struct stays until its calls have ended */
	struct watch watch;

	char *in; /* room for the longest request; NULL while it holds nothing */
	size_t filled, consumed;
	enum {
		INPUT_OPEN,
		INPUT_SKIPPING, /* to the end of a line that is too long */
		INPUT_ENDED,    /* the client will send no more */
	} input;
	struct rpc_message *batch; /* that has yielded, and goes before the next line; or NULL */

	struct send_queue out;
	usec_t waiting_since; /* for the client to take some of `out` */
	size_t unread_events; /* at most so many bytes of `out` are events */
	bool write_closed;    /* the client takes no more; what it has sent is still done */

	uint32_t events;
	char display[NAME_SIZE]; /* "" for all */
};

void client_create(struct server *server, int fd);
void client_destroy(struct client *client);

/* Runs some of the requests that have come: at least one, and more while the turn has budget. */
void client_serve(struct client *client);

/* Writes as much as possible, and decides what to wait for. This may destroy the client. */
void client_settle(struct client *client);

bool client_wants(const struct client *client, const struct event *event);
void client_send_event(struct client *client, struct block *line);

/* Keeps the output of all clients within its limit. Nothing else may hold a block then. */
void clients_limit_output(struct server *server);

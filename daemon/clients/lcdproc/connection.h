/* One client's TCP connection. A client that reads nothing loses replies, and holds up nobody. */
#pragma once

#include "daemon/base/log.h"
#include "daemon/base/watch.h"
#include "daemon/clients/lcdproc/dispatch.h"

struct connection;

/* What all connections share. */
struct connection_owner {
	uv_loop_t *loop;
	struct log *log;
	struct log_limit log_limit;
	struct lcd_server *server;
	/* Commands have run, or a client has gone. The callee calls connection_flush() on all. */
	void (*changed)(struct connection_owner *owner);
};

struct connection {
	struct lcd_client client;
	struct connection_owner *owner;
	int fd;
	struct watch watch;
	struct line_reader reader;
};

static inline struct connection *connection_of(struct lcd_client *client)
{
	return container_of(client, struct connection, client);
}

/* Takes `fd` over. The connection destroys itself when its client leaves. */
void connection_create(struct connection_owner *owner, int fd);
/* Begins to read commands. Harmless if it has begun already. */
void connection_start(struct connection *connection);
/* Whether the client has gone before connection_start(), so that nothing has noticed it. */
bool connection_is_abandoned(const struct connection *connection);
/* Sends the last lines, if the client has room for them. It calls nothing of the owner's. */
void connection_destroy(struct connection *connection);

/* Sends as much of the client's `unsent` as the socket takes now, and the rest later. */
void connection_flush(struct connection *connection);

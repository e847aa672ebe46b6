/* One display of the daemon, as the parts of the bridge see it. */
#pragma once

#include "daemon/base/log.h"
#include "daemon/clients/common/rpc_client.h"
#include "daemon/clients/lcdproc/server.h"

struct remote {
	struct rpc_client rpc;
	struct lcd_server *server;
	char *display; /* its name; NULL until the daemon has named its first */
	struct log *log;
	struct log_limit log_limit;
	/* A part calls this when a reply may have left it, or the clients, something to send. */
	void (*changed)(struct remote *remote);
};

/* rpc_client_call() for the display. It logs why it fails. */
bool remote_call(struct remote *remote, struct rpc_call *call, const char *method, cJSON *params);

/* Logs that `method` has failed, unless `error` is NULL or the daemon has gone. */
void remote_report(struct remote *remote, const char *method, const struct fault *error);

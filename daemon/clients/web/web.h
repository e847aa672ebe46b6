/* What the routes share. */
#pragma once

#include "daemon/clients/common/acceptor.h"
#include "daemon/clients/common/gateway.h"
#include "daemon/clients/web/access.h"

#define DAEMON_IS_SILENT "orbitald does not answer; see `systemctl status orbitald`"

struct web {
	struct gateway gateway;
	struct acceptor acceptor;
	struct http_server server;
	struct access access;
	const char *password_file;
	usec_t idle_exit;
	bool allow_admin, allow_configure;
};

static inline struct web *web_of(const struct http_request *request)
{
	return container_of(request->server, struct web, server);
}

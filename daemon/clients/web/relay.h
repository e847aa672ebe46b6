/*
 * Passes one message to the daemon, and waits for its reply. Each HTTP request gets a connection of
 * its own, so whatever belongs to a connection, such as a question, ends with that request.
 */
#pragma once

#include "daemon/clients/web/access.h"

#define DAEMON_IS_SILENT "orbitald does not answer; see `systemctl status orbitald`"

struct relay_options {
	const char *socket_path;
	bool allow_admin, allow_configure;
	struct access *access;
};

/* Makes the response from the daemon's reply. */
typedef void relay_respond(struct http_request *request, const struct relay_options *options,
			   const char *line, size_t size);

/* `message` is lines of JSON, and is taken over. If no reply comes or is due, this responds. */
void relay_start(struct http_request *request, const struct relay_options *options,
		 struct buffer *message, bool wants_reply, relay_respond *respond);

/* The error in a reply. */
void relay_read_error(const char *line, size_t size, struct fault *fault);

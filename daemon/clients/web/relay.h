/*
 * Passes one message to the daemon, and waits for its reply. Each HTTP request gets a connection of
 * its own, so whatever belongs to a connection, such as a question, ends with that request.
 */
#pragma once

#include "daemon/clients/web/web.h"

/* Makes the response from the daemon's reply. */
typedef void relay_respond(struct http_request *request, const char *line, size_t size);

/* `message` is lines of JSON, and is taken over. If no reply comes or is due, this responds. */
void relay_start(struct http_request *request, struct buffer *message, bool wants_reply,
		 relay_respond *respond);

/* The error in a reply. */
void relay_read_error(const char *line, size_t size, struct fault *fault);

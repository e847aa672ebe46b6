/* JSON-RPC 2.0, whatever carries it. */
#pragma once

#include "daemon/api/api.h"

enum { MAX_BATCH = 1024, MAX_BATCH_ANSWERS = 1024 * 1024 };

/* Hears exactly once for each message, with no text if no reply is due. The text is borrowed. */
struct rpc_sink {
	void (*reply)(struct rpc_sink *sink, const char *text, size_t size);
};

/* Runs a request or a batch. The reply comes from inside this call, or later. */
void rpc_handle(struct api *api, struct caller *caller, const char *bytes, size_t size,
		struct rpc_sink *sink);

/* Adds an error object: {"code", "message", "data"}. */
void rpc_add_error(struct buffer *out, const struct fault *fault);

/* Adds the reply to a request whose id is not known. */
void rpc_add_refusal(struct buffer *out, const struct fault *fault);

/* Adds an event that clients can subscribe to, as a notification. */
void rpc_add_event(struct buffer *out, const struct event *event);

/* JSON-RPC 2.0, whatever carries it. */
#pragma once

#include "daemon/api/api.h"
#include "daemon/base/defaults.h"
#include "daemon/base/rpc_error.h"

enum { MAX_BATCH_ANSWERS = 1024 * 1024 };

/* `reply` is called once for each message, with no text if none is due. It may take the text. */
struct rpc_sink {
	void (*reply)(struct rpc_sink *sink, struct buffer *text);
};

struct rpc_message;

/*
 * Runs a request, or a batch while the turn has budget. The reply comes from inside a call, or
 * later. Returns NULL if all has been run. Otherwise the caller lets the loop turn and calls
 * rpc_resume(), and meanwhile starts no other request of that client, so that their order holds.
 */
struct rpc_message *rpc_start(struct api *api, struct caller *caller, const char *bytes,
			      size_t size, struct rpc_sink *sink);
struct rpc_message *rpc_resume(struct rpc_message *message);

/* In place of rpc_resume(): drops the requests that have not been run. */
void rpc_cancel(struct rpc_message *message);

/* Adds the reply to a request whose id is not known. */
void rpc_add_refusal(struct buffer *out, const struct fault *fault);

/* Adds an event that has a name, as a notification. */
void rpc_add_event(struct buffer *out, const struct event *event);

/*
 * libmicrohttpd on the libuv loop, with limits on connections, bodies, slow clients and unread
 * responses. A handler gets each request whole, and responds at once or later.
 */
#pragma once

#include <microhttpd.h>
#include <netinet/in.h>

#include "daemon/base/timer.h"
#include "daemon/base/watch.h"
#include "lib/base/buffer.h"
#include "lib/base/fault.h"
#include "lib/base/list.h"

/* For a client to send a whole request, or to read some more of a response. */
#define HTTP_TIMEOUT SECONDS(10)

enum http_state {
	HTTP_RECEIVING, /* or between requests */
	HTTP_DELAYED,   /* the handler has asked to be called again later */
	HTTP_HANDLING,  /* a task will respond */
	HTTP_RESPONDING,
	HTTP_STREAMING,
	HTTP_CLOSING,
};

/* What works on a request after the handler has returned. */
struct http_task {
	/* The request is over, responded to or not. Never called from a function below. */
	void (*destroy)(struct http_task *task);
};

/* A connection, and its current request. */
struct http_request {
	/* For the handler to read. */
	struct in6_addr peer; /* an IPv4 address is mapped */
	const char *method;
	struct buffer path; /* decoded, and UTF-8 */
	struct buffer body;
	usec_t received_at;

	/* For the handler to set. */
	struct http_task *task;
	struct {
		const char *name, *value; /* static strings */
	} extra_header;

	struct http_server *server;
	struct MHD_Connection *connection;
	struct list link;
	int fd;
	enum http_state state;
	struct timer timer;
	struct watch suspension; /* started while libmicrohttpd does not watch `fd` */
	bool input_seen;         /* by `suspension`: more input, or the end of it */
	unsigned int status;
	const char *content_type;
	struct buffer out;
};

struct http_server {
	/* Must respond, call http_delay(), or set a task. */
	void (*handle)(struct http_request *request);
	uv_loop_t *loop;
	struct MHD_Daemon *daemon;
	struct watch activity;
	uv_idle_t *pending;
	struct timer idle;
	usec_t idle_timeout;
	struct list connections; /* the one that has waited longest for a request is first */
};

/* The loop is stopped after `idle_timeout` without a connection, unless that is 0. */
bool http_server_init(struct http_server *server, uv_loop_t *loop, usec_t idle_timeout,
		      void (*handle)(struct http_request *), struct fault *fault);
void http_server_finish(struct http_server *server);

/* Takes an accepted socket over. */
void http_server_add(struct http_server *server, int fd);

/* A header, and an argument of the query string. NULL if there is none. */
const char *http_header(const struct http_request *request, const char *name);
const char *http_argument(const struct http_request *request, const char *name);

/* Whether the client has closed its connection, or at least the sending side. */
bool http_has_hung_up(const struct http_request *request);

/* The handler is called again at `until`. */
void http_delay(struct http_request *request, usec_t until);

/* `content_type` is a static string, or NULL without a body. The body is copied. */
void http_respond(struct http_request *request, unsigned int status, const char *content_type,
		  const char *body, size_t size);

/* The body is {"error": {"code", "message", "data"}}, or a sentence for a browser's window. */
void http_refuse(struct http_request *request, unsigned int status, const struct fault *fault);

/* Refuses with the status that stands for the fault's kind. */
void http_fail(struct http_request *request, const struct fault *fault);

/* Adds to a response that has no end. The first call begins it. */
void http_stream(struct http_request *request, const char *content_type, const char *bytes,
		 size_t size);

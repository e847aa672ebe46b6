#include "daemon/clients/web/http.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/defaults.h"
#include "daemon/base/handle.h"
#include "daemon/base/rpc_error.h"
#include "daemon/clients/web/address.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

/* A client that closes only its sending side looks like one that has gone. Both get this long. */
#define HANG_UP_GRACE SECONDS(1)

enum {
	MAX_CONNECTIONS = 64,
	MAX_HEADERS_SIZE = 32 * 1024,
	MAX_UNREAD_STREAM = 2 * 1024 * 1024,
	MAX_UNREAD_TOTAL = 8 * 1024 * 1024,
	BLOCK_SIZE = 16 * 1024,
};

/* The page may be framed by its own origin, as Home Assistant's ingress does. */
static const char *const common_headers[][2] = {
	{ "Content-Security-Policy",
	  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
	  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; "
	  "require-trusted-types-for 'script'" },
	{ "Cross-Origin-Resource-Policy", "same-origin" },
	{ "Referrer-Policy", "same-origin" },
	{ "X-Content-Type-Options", "nosniff" },
	{ "Cache-Control", "no-store" },
	{ "X-Accel-Buffering", "no" }, /* nginx would hold events back */
};

/* Running libmicrohttpd */

static void on_pending(uv_idle_t *idle);

static void run_soon(struct http_server *server)
{
	uv_idle_start(server->pending, on_pending);
}

/* libmicrohttpd is given no timeouts, so it reports one only when it has more to do at once. */
static void run(struct http_server *server)
{
	MHD_UNSIGNED_LONG_LONG timeout;

	uv_idle_stop(server->pending);
	MHD_run(server->daemon);
	if (MHD_get_timeout(server->daemon, &timeout) == MHD_YES)
		run_soon(server);
}

static void on_pending(uv_idle_t *idle)
{
	run(idle->data);
}

static void on_activity(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	run(container_of(watch, struct http_server, activity));
}

/* Suspending and dropping a connection */

static void on_suspended_input(struct watch *watch, UNUSED bool readable, UNUSED bool writable);

static void suspend(struct http_request *request)
{
	MHD_suspend_connection(request->connection);
	request->input_seen = false;
	watch_start(&request->suspension, request->server->loop, request->fd, on_suspended_input);
}

static void resume(struct http_request *request)
{
	if (!request->suspension.handle)
		return;
	watch_stop(&request->suspension);
	MHD_resume_connection(request->connection);
	run_soon(request->server);
}

/* libmicrohttpd then finds the socket closed, and ends the request and the connection. */
static void drop(struct http_request *request)
{
	request->state = HTTP_CLOSING;
	buffer_finish(&request->out);
	shutdown(request->fd, SHUT_RDWR);
	resume(request);
}

static void on_suspended_input(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct http_request *request = container_of(watch, struct http_request, suspension);
	char byte;
	const ssize_t size = recv(request->fd, &byte, 1, MSG_PEEK);

	if (size < 0 && errno == EAGAIN && !request->input_seen)
		return;
	if (size < 0 || request->input_seen) {
		drop(request);
		return;
	}
	/* A pipelined request stays unread until its turn. From here on, only an error wakes us. */
	request->input_seen = true;
	watch_want(watch, false, false);
	if (size == 0)
		timer_set_by(&request->timer, clock_now() + HANG_UP_GRACE);
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct http_request *request = container_of(timer, struct http_request, timer);

	if (request->state == HTTP_DELAYED)
		resume(request);
	else
		drop(request);
}

void http_delay(struct http_request *request, usec_t until)
{
	request->state = HTTP_DELAYED;
	timer_set(&request->timer, until);
}

/* Responses */

/* Past the limit, drops the client that has gone longest without reading. */
static void bound_unread_total(struct http_server *server)
{
	for (;;) {
		struct http_request *slowest = NULL;
		size_t total = 0;

		list_for_each (struct http_request, request, &server->connections, link) {
			total += request->out.capacity;
			if (request->out.capacity > 0 &&
			    (!slowest || request->timer.due < slowest->timer.due))
				slowest = request;
		}
		if (!slowest || total <= MAX_UNREAD_TOTAL)
			return;
		drop(slowest);
	}
}

static void add_output(struct http_request *request, enum http_state state, const char *bytes,
		       size_t size)
{
	request->state = state;
	if (size > 0)
		buffer_add(&request->out, bytes, size);
	timer_set_by(&request->timer, clock_now() + HTTP_TIMEOUT);
	resume(request);
	bound_unread_total(request->server);
}

void http_respond(struct http_request *request, unsigned int status, const char *content_type,
		  const char *body, size_t size)
{
	if (request->state == HTTP_CLOSING)
		return;
	request->status = status;
	request->content_type = content_type;
	add_output(request, HTTP_RESPONDING, body, size);
}

void http_stream(struct http_request *request, const char *content_type, const char *bytes,
		 size_t size)
{
	if (request->state == HTTP_CLOSING)
		return;
	request->status = MHD_HTTP_OK;
	request->content_type = content_type;
	if (request->out.size + size > MAX_UNREAD_STREAM)
		drop(request);
	else
		add_output(request, HTTP_STREAMING, bytes, size);
}

static void add_error(struct buffer *body, const struct fault *fault)
{
	buffer_add_string(body, "{\"error\":");
	rpc_add_error(body, fault);
	buffer_add_string(body, "}\n");
}

void http_refuse(struct http_request *request, unsigned int status, const struct fault *fault)
{
	/* Browsers send this when they open a page, and scripts do not. */
	const bool for_window = http_header(request, "Upgrade-Insecure-Requests") != NULL;
	struct buffer body = { 0 };

	if (for_window)
		buffer_printf(&body, "orbitald-web refuses this request: %s.\n", fault->message);
	else
		add_error(&body, fault);
	http_respond(request, status, for_window ? "text/plain; charset=utf-8" : "application/json",
		     body.data, body.size);
	buffer_finish(&body);
}

static unsigned int status_of(const struct fault *fault)
{
	switch (fault->kind) {
	case FAULT_NOT_FOUND:
		return MHD_HTTP_NOT_FOUND;
	case FAULT_DENIED:
		return MHD_HTTP_FORBIDDEN;
	case FAULT_LIMIT:
		return MHD_HTTP_CONTENT_TOO_LARGE;
	case FAULT_OFFLINE:
	case FAULT_BUSY:
	case FAULT_TIMEOUT:
		return MHD_HTTP_SERVICE_UNAVAILABLE;
	default:
		return MHD_HTTP_BAD_REQUEST;
	}
}

void http_fail(struct http_request *request, const struct fault *fault)
{
	http_refuse(request, status_of(fault), fault);
}

static ssize_t read_output(void *context, UNUSED uint64_t position, char *to, size_t capacity)
{
	struct http_request *request = context;

	if (request->state == HTTP_CLOSING)
		return MHD_CONTENT_READER_END_WITH_ERROR;

	const size_t size = MIN(capacity, request->out.size);

	if (size == 0) {
		timer_set(&request->timer, USEC_NEVER);
		suspend(request);
		return 0;
	}
	memcpy(to, request->out.data, size);
	if (size == request->out.size)
		buffer_finish(&request->out);
	else
		buffer_consume(&request->out, size);
	timer_set(&request->timer, clock_now() + HTTP_TIMEOUT);
	return (ssize_t)size;
}

static enum MHD_Result queue_response(struct http_request *request)
{
	struct MHD_Response *response =
		MHD_create_response_from_callback(request->state == HTTP_STREAMING
							  ? MHD_SIZE_UNKNOWN
							  : request->out.size,
						  BLOCK_SIZE, read_output, request, NULL);

	if (!response)
		return MHD_NO;
	for (size_t i = 0; i < ARRAY_SIZE(common_headers); i++)
		MHD_add_response_header(response, common_headers[i][0], common_headers[i][1]);
	if (request->content_type)
		MHD_add_response_header(response, "Content-Type", request->content_type);
	if (request->extra_header.name)
		MHD_add_response_header(response, request->extra_header.name,
					request->extra_header.value);

	const enum MHD_Result queued =
		MHD_queue_response(request->connection, request->status, response);

	MHD_destroy_response(response);
	return queued;
}

/* Requests */

const char *http_header(const struct http_request *request, const char *name)
{
	return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *http_argument(const struct http_request *request, const char *name)
{
	return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool http_has_hung_up(const struct http_request *request)
{
	char byte;
	const ssize_t size = recv(request->fd, &byte, 1, MSG_PEEK);

	return size == 0 || (size < 0 && errno != EAGAIN);
}

static bool refuse_if_too_large(struct http_request *request, unsigned long long size)
{
	struct fault fault;

	if (request_check_size((size_t)MIN(size, SIZE_MAX), &fault))
		return false;
	http_refuse(request, MHD_HTTP_CONTENT_TOO_LARGE, &fault);
	return true;
}

static enum MHD_Result begin_request(struct http_request *request, const char *method,
				     const char *path)
{
	const char *length = http_header(request, "Content-Length");

	request->method = method;
	utf8_add_repaired(&request->path, path, strlen(path));
	if (request->state == HTTP_CLOSING)
		return MHD_NO;
	return length && refuse_if_too_large(request, strtoull(length, NULL, 10))
		       ? queue_response(request)
		       : MHD_YES;
}

/* Called when the request is whole, and again each time that its connection is resumed. */
static enum MHD_Result continue_request(struct http_request *request)
{
	if (request->state == HTTP_RECEIVING) {
		request->received_at = clock_now();
		refuse_if_too_large(request, request->body.size);
	}
	if (request->state == HTTP_RECEIVING || request->state == HTTP_DELAYED) {
		request->state = HTTP_HANDLING;
		timer_set(&request->timer, USEC_NEVER);
		request->server->handle(request);
	}
	switch (request->state) {
	case HTTP_CLOSING:
		return MHD_NO;
	case HTTP_RESPONDING:
	case HTTP_STREAMING:
		return queue_response(request);
	default:
		suspend(request);
		return MHD_YES;
	}
}

static enum MHD_Result on_request(UNUSED void *server, struct MHD_Connection *connection,
				  const char *path, const char *method, UNUSED const char *version,
				  const char *upload, size_t *upload_size, void **context)
{
	struct http_request *request = *context;

	if (!request) {
		*context = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
				   ->socket_context;
		return begin_request(*context, method, path);
	}
	if (*upload_size == 0)
		return continue_request(request);
	/* A chunked body cannot be refused before its end. Its excess is discarded until then. */
	if (request->body.size <= MAX_REQUEST_SIZE)
		buffer_add(&request->body, upload,
			   MIN(*upload_size, MAX_REQUEST_SIZE + 1 - request->body.size));
	*upload_size = 0;
	return MHD_YES;
}

static void await_request(struct http_request *request)
{
	request->state = HTTP_RECEIVING;
	request->extra_header.name = NULL;
	timer_set(&request->timer, clock_now() + HTTP_TIMEOUT);
	list_remove(&request->link);
	list_append(&request->server->connections, &request->link);
}

static void on_request_over(UNUSED void *server, UNUSED struct MHD_Connection *connection,
			    void **context, UNUSED enum MHD_RequestTerminationCode why)
{
	struct http_request *request = *context;

	if (!request)
		return;
	if (request->task)
		request->task->destroy(request->task);
	request->task = NULL;
	buffer_finish(&request->path);
	buffer_finish(&request->body);
	buffer_finish(&request->out);
	if (request->state != HTTP_CLOSING)
		await_request(request);
}

/* Connections */

static void restart_idle_timer(struct http_server *server)
{
	timer_set(&server->idle, list_empty(&server->connections)
					 ? usec_after(clock_now(), server->idle_timeout)
					 : USEC_NEVER);
}

static void on_connection(void *server, struct MHD_Connection *connection, void **context,
			  enum MHD_ConnectionNotificationCode code)
{
	struct http_request *request = *context;

	if (code == MHD_CONNECTION_NOTIFY_STARTED) {
		*context = request = xnew(struct http_request);
		request->server = server;
		request->connection = connection;
		request->fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)
				      ->connect_fd;
		request->peer = address_of_peer(request->fd);
		list_init(&request->link);
		timer_init(&request->timer, request->server->loop, on_timer);
		await_request(request);
	} else if (request) {
		list_remove(&request->link);
		timer_finish(&request->timer);
		free(request);
	}
	restart_idle_timer(server);
}

/* Connections that have not been let in give way, so that they cannot keep anyone else out. */
static bool make_room(struct http_server *server)
{
	struct http_request *oldest = NULL;
	size_t count = 0;

	list_for_each (struct http_request, request, &server->connections, link) {
		count += request->state != HTTP_CLOSING;
		if (!oldest && (request->state == HTTP_RECEIVING || request->state == HTTP_DELAYED))
			oldest = request;
	}
	if (count >= MAX_CONNECTIONS && oldest)
		drop(oldest);
	return count < MAX_CONNECTIONS || oldest;
}

/* libmicrohttpd would close a connection past its own limit without an answer. */
static void turn_away(int fd)
{
	struct buffer response = { 0 };
	struct fault fault;

	fault_set(&fault, FAULT_BUSY, "orbitald-web serves at most %d connections; try again",
		  MAX_CONNECTIONS);
	buffer_add_string(&response, "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n"
				     "Content-Type: application/json\r\n\r\n");
	add_error(&response, &fault);
	send(fd, response.data, response.size, MSG_NOSIGNAL);
	shutdown(fd, SHUT_WR); /* ahead of the reset that closing with unread input sends */
	close(fd);
	buffer_finish(&response);
}

void http_server_add(struct http_server *server, int fd)
{
	struct sockaddr_storage address = { 0 };
	socklen_t size = sizeof(address);

	if (!make_room(server)) {
		turn_away(fd);
		return;
	}
	getpeername(fd, (struct sockaddr *)&address, &size);
	MHD_add_connection(server->daemon, fd, (struct sockaddr *)&address, size);
	run(server);
}

static void on_idle(struct timer *timer, UNUSED usec_t now)
{
	uv_stop(container_of(timer, struct http_server, idle)->loop);
}

bool http_server_init(struct http_server *server, uv_loop_t *loop, usec_t idle_timeout,
		      void (*handle)(struct http_request *), struct fault *fault)
{
	*server = (struct http_server){ .handle = handle,
					.loop = loop,
					.idle_timeout = idle_timeout };
	/* clang-format off */
	server->daemon = MHD_start_daemon(
		MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME,
		0, NULL, NULL, on_request, server,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MAX_HEADERS_SIZE,
		MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
		MHD_OPTION_NOTIFY_COMPLETED, on_request_over, server,
		MHD_OPTION_END);
	/* clang-format on */
	if (!server->daemon)
		return fail(fault, FAULT_UNSUPPORTED, "libmicrohttpd did not start: %s",
			    strerror(errno));
	list_init(&server->connections);
	server->pending = xnew(uv_idle_t);
	uv_idle_init(loop, server->pending);
	server->pending->data = server;
	timer_init(&server->idle, loop, on_idle);
	restart_idle_timer(server);
	watch_start(&server->activity, loop,
		    MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
		    on_activity);
	return true;
}

void http_server_finish(struct http_server *server)
{
	list_for_each (struct http_request, request, &server->connections, link)
		drop(request); /* libmicrohttpd must not be stopped with any suspended */
	MHD_run(server->daemon);
	watch_stop(&server->activity);
	MHD_stop_daemon(server->daemon);
	handle_destroy((uv_handle_t *)server->pending);
	timer_finish(&server->idle);
}

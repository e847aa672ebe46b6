#include "daemon/clients/web/relay.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/base/rpc_error.h"
#include "daemon/clients/common/line_stream.h"
#include "daemon/clients/common/sockets.h"
#include "lib/base/alloc.h"

/* The relay's own calls. The last does nothing but get a reply. */
#define DROP_ADMIN "{\"id\":\"relay\",\"method\":\"drop_admin\"}"
#define KEEP_CONFIGURE \
	"{\"id\":\"relay\",\"method\":\"drop_admin\",\"params\":{\"keep_configure\":true}}"
#define PING "{\"id\":\"relay\",\"method\":\"list\"}"

/* Lines are recognised by their start: parsing a reply of 1 MiB could take 40 MiB. */
#define OWN_RESULT_START "{\"jsonrpc\":\"2.0\",\"id\":\"relay\",\"result\":"
#define EVENT_START "{\"jsonrpc\":\"2.0\",\"method\":"

enum relay_state {
	/* The client's message is held back until the daemon has answered one of those calls. */
	RELAY_GREETING,
	RELAY_AWAITS_REPLY,
	/* The message has no id, so the daemon answers only a mistake. A PING marks its end. */
	RELAY_AWAITS_PING,
};

struct relay {
	struct http_task task;
	struct http_request *request;
	struct line_stream stream;
	struct timer timeout;
	enum relay_state state;
	struct buffer message;
	bool wants_reply;
	relay_respond *respond;
};

static void disconnect(struct relay *relay)
{
	line_stream_close(&relay->stream);
	timer_set(&relay->timeout, USEC_NEVER);
}

static void give_up(struct relay *relay, enum fault_kind kind, const char *reason)
{
	struct fault fault;

	fault_set(&fault, kind, "%s", reason);
	disconnect(relay);
	http_fail(relay->request, &fault);
}

static bool starts_with(const char *line, const char *start)
{
	return strncmp(line, start, strlen(start)) == 0;
}

void relay_read_error(const char *line, size_t size, struct fault *fault)
{
	cJSON *reply = json_parse(line, size, fault);

	rpc_read_error(json_get(reply, "error"), fault);
	cJSON_Delete(reply);
}

/* The daemon has too many clients, or is too old to know drop_admin. */
static void report_failed_greeting(struct relay *relay, const char *line, size_t size)
{
	struct fault fault;

	relay_read_error(line, size, &fault);
	fault_prefix(&fault, "orbitald refuses orbitald-web");
	give_up(relay, FAULT_BUSY, fault.message);
}

/* There is no timeout from here on: a question waits for as long as its client does. */
static void send_message(struct relay *relay)
{
	if (http_header(relay->request, "X-Cancel-On-Close") && http_has_hung_up(relay->request)) {
		give_up(relay, FAULT_TIMEOUT, "the client withdrew the request");
		return;
	}
	timer_set(&relay->timeout, USEC_NEVER);
	line_stream_send(&relay->stream, relay->message.data, relay->message.size);
	buffer_finish(&relay->message);
	relay->state = relay->wants_reply ? RELAY_AWAITS_REPLY : RELAY_AWAITS_PING;
	if (!relay->wants_reply)
		line_stream_send(&relay->stream, PING, strlen(PING));
}

static void on_line(struct line_stream *stream, const char *line, size_t size)
{
	struct relay *relay = container_of(stream, struct relay, stream);
	const bool is_own_result = starts_with(line, OWN_RESULT_START);

	if (starts_with(line, EVENT_START))
		return;
	if (relay->state == RELAY_GREETING && is_own_result) {
		send_message(relay);
	} else if (relay->state == RELAY_GREETING) {
		report_failed_greeting(relay, line, size);
	} else if (relay->state == RELAY_AWAITS_PING && is_own_result) {
		disconnect(relay);
		http_respond(relay->request, MHD_HTTP_NO_CONTENT, NULL, NULL, 0);
	} else {
		disconnect(relay);
		relay->respond(relay->request, line, size);
	}
}

static void on_closed(struct line_stream *stream)
{
	give_up(container_of(stream, struct relay, stream), FAULT_OFFLINE,
		"orbitald closed the connection before it replied");
}

static void on_timeout(struct timer *timer, UNUSED usec_t now)
{
	give_up(container_of(timer, struct relay, timeout), FAULT_TIMEOUT, DAEMON_IS_SILENT);
}

static void destroy(struct http_task *task)
{
	struct relay *relay = container_of(task, struct relay, task);

	line_stream_close(&relay->stream);
	timer_finish(&relay->timeout);
	buffer_finish(&relay->message);
	free(relay);
}

void relay_start(struct http_request *request, struct buffer *message, bool wants_reply,
		 relay_respond *respond)
{
	static const struct line_stream_ops ops = { .line = on_line, .closed = on_closed };
	const struct web *web = web_of(request);
	const char *greeting = web->allow_admin       ? PING
			       : web->allow_configure ? KEEP_CONFIGURE
						      : DROP_ADMIN;
	struct fault fault;
	const int fd = socket_connect_daemon(web->gateway.socket_path, &fault);

	if (fd < 0) {
		http_fail(request, &fault);
		buffer_finish(message);
		return;
	}

	struct relay *relay = xnew(struct relay);

	*relay = (struct relay){ .task.destroy = destroy,
				 .request = request,
				 .message = *message,
				 .wants_reply = wants_reply,
				 .respond = respond };
	request->task = &relay->task;
	timer_init(&relay->timeout, request->server->loop, on_timeout);
	timer_set(&relay->timeout, clock_now() + HTTP_TIMEOUT);
	line_stream_open(&relay->stream, request->server->loop, fd, &ops);
	line_stream_send(&relay->stream, greeting, strlen(greeting));
}

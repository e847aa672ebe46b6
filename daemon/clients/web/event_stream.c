#include "daemon/clients/web/event_stream.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/clients/common/rpc_client.h"
#include "daemon/clients/web/web.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* Proxies give up on a silent response after 30 or 60 s. */
#define KEEP_ALIVE_SECONDS 25

struct event_stream {
	struct http_task task;
	struct http_request *request;
	struct rpc_client daemon;
	struct rpc_call subscription, ping;
	usec_t heartbeat;        /* the silence after which the daemon is pinged, or 0 for never */
	bool stalled;            /* the client was last told that the daemon does not answer */
	struct timer keep_alive; /* until the response begins, the timeout for the daemon */
};

static void send_text(struct event_stream *stream, const char *text)
{
	http_stream(stream->request, "text/event-stream", text, strlen(text));
	timer_set(&stream->keep_alive,
		  clock_now() +
			  (stream->heartbeat ? stream->heartbeat : SECONDS(KEEP_ALIVE_SECONDS)));
}

static void send_event(struct event_stream *stream, const char *name, const cJSON *params)
{
	struct buffer text = { 0 };

	buffer_printf(&text, "event: %s\ndata: ", name);
	if (params)
		json_add(&text, params);
	else
		buffer_add_string(&text, "{}");
	buffer_add_string(&text, "\n\n");
	send_text(stream, text.data);
	buffer_finish(&text);
}

/* `problem` is NULL when events flow. Some may have been missed before that. */
static void send_daemon_event(struct event_stream *stream, const struct fault *problem)
{
	cJSON *params = cJSON_CreateObject();

	stream->stalled = false;
	json_put_string(params, "problem", problem ? problem->message : NULL);
	send_event(stream, "daemon", params);
	cJSON_Delete(params);
}

static bool has_begun(const struct event_stream *stream)
{
	return stream->request->state != HTTP_HANDLING;
}

static void refuse(struct event_stream *stream, const struct fault *fault)
{
	rpc_client_stop(&stream->daemon);
	timer_set(&stream->keep_alive, USEC_NEVER);
	http_fail(stream->request, fault);
}

static void on_subscribed(struct rpc_call *call, UNUSED const cJSON *result,
			  const struct fault *error)
{
	struct event_stream *stream = container_of(call, struct event_stream, subscription);

	if (error && error->kind == FAULT_OFFLINE)
		return; /* on_disconnected() has reported it */
	if (error && !has_begun(stream))
		refuse(stream, error);
	else
		send_daemon_event(stream, error);
}

static cJSON *read_query(const struct http_request *request)
{
	const char *display = http_argument(request, "display");
	const char *events = http_argument(request, "events");
	cJSON *params = cJSON_CreateObject();

	json_put_string(params, "display", display);
	if (events) {
		cJSON *list = cJSON_AddArrayToObject(params, "events");
		char *names = xstrdup(events);

		for (char *rest = names; rest;)
			json_append_string(list, strsep(&rest, ","));
		free(names);
	}
	return params;
}

static void on_connected(struct rpc_client *client)
{
	struct event_stream *stream = container_of(client, struct event_stream, daemon);
	struct fault fault;

	if (!rpc_client_call(client, &stream->subscription, "subscribe",
			     read_query(stream->request), &fault))
		on_subscribed(&stream->subscription, NULL, &fault);
}

static void on_disconnected(struct rpc_client *client, const struct fault *reason)
{
	send_daemon_event(container_of(client, struct event_stream, daemon), reason);
}

static void on_event(struct rpc_client *client, const char *name, const cJSON *params)
{
	send_event(container_of(client, struct event_stream, daemon), name, params);
}

static void on_pong(struct rpc_call *call, UNUSED const cJSON *result, const struct fault *error)
{
	struct event_stream *stream = container_of(call, struct event_stream, ping);

	if (!error && stream->stalled)
		send_daemon_event(stream, NULL);
}

static void on_keep_alive(struct timer *timer, UNUSED usec_t now)
{
	struct event_stream *stream = container_of(timer, struct event_stream, keep_alive);
	struct fault fault;

	fault_set(&fault, FAULT_TIMEOUT, DAEMON_IS_SILENT);
	if (stream->heartbeat &&
	    (rpc_call_is_waiting(&stream->subscription) || rpc_call_is_waiting(&stream->ping))) {
		send_daemon_event(stream, &fault);
		stream->stalled = true;
	} else if (has_begun(stream)) {
		send_text(stream, ":\n\n");
		/* Of all methods this is the cheapest, and the stream makes no admin call. */
		if (stream->heartbeat)
			rpc_client_call(&stream->daemon, &stream->ping, "drop_admin", NULL, &fault);
	} else {
		refuse(stream, &fault);
	}
}

static void destroy(struct http_task *task)
{
	struct event_stream *stream = container_of(task, struct event_stream, task);

	rpc_client_finish(&stream->daemon);
	timer_finish(&stream->keep_alive);
	free(stream);
}

void event_stream_start(struct http_request *request)
{
	static const struct rpc_client_ops ops = { .connected = on_connected,
						   .disconnected = on_disconnected,
						   .event = on_event };
	const char *heartbeat = http_argument(request, "heartbeat");
	double seconds = 0;
	struct fault fault;

	if (heartbeat &&
	    (!word_to_number(heartbeat, &seconds) || seconds < 1 || seconds > KEEP_ALIVE_SECONDS)) {
		fault_set(&fault, FAULT_INVALID, "heartbeat must be from 1 to %d seconds",
			  KEEP_ALIVE_SECONDS);
		http_fail(request, &fault);
		return;
	}

	struct event_stream *stream = xnew(struct event_stream);

	stream->task.destroy = destroy;
	stream->request = request;
	stream->subscription.done = on_subscribed;
	stream->ping.done = on_pong;
	stream->heartbeat = usec_from_seconds(seconds);
	request->task = &stream->task;
	timer_init(&stream->keep_alive, request->server->loop, on_keep_alive);
	timer_set(&stream->keep_alive,
		  clock_now() + (heartbeat ? stream->heartbeat : HTTP_TIMEOUT));
	rpc_client_init(&stream->daemon, request->server->loop,
			web_of(request)->gateway.socket_path, &ops);
	rpc_client_start(&stream->daemon);
}

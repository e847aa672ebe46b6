#include "daemon/socket/server.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/api/describe.h"
#include "daemon/base/clock.h"
#include "daemon/base/defaults.h"
#include "daemon/socket/client.h"
#include "daemon/socket/listener.h"
#include "lib/base/words.h"

#define ACCEPT_PAUSE MSEC(200)

static void settle_touched(struct server *server)
{
	while (!list_empty(&server->touched))
		client_settle(container_of(server->touched.next, struct client, touched_link));
}

static void stay_awake(UNUSED uv_idle_t *idle)
{
}

/* Each client's output of this turn goes in one write. */
static void on_sweep(uv_prepare_t *prepare)
{
	struct server *server = container_of(prepare, struct server, sweep);

	while (!list_empty(&server->backlogged)) {
		client_serve(
			container_of(list_pop(&server->backlogged), struct client, backlog_link));
		if (!turn_has_budget(&server->core->turn))
			break;
	}
	settle_touched(server);
	if (list_empty(&server->backlogged))
		uv_idle_stop(&server->awake);
	else
		uv_idle_start(&server->awake, stay_awake);
}

static void refuse_connection(struct server *server, int fd)
{
	struct buffer line = { 0 };
	struct fault fault;

	fault_set(&fault, FAULT_LIMIT, "the daemon serves at most %d clients", MAX_CLIENTS);
	log_line(&server->core->log, &server->log_limit, LOG_WARNING, "turned a client away: %s",
		 fault.message);
	rpc_add_refusal(&line, &fault);
	buffer_add_string(&line, "\n");
	send(fd, line.data, line.size, MSG_NOSIGNAL);
	buffer_finish(&line);
	close(fd);
}

static void on_connection(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct server *server = container_of(watch, struct server, watch);
	const int fd = accept4(server->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd >= 0 && server->client_count < MAX_CLIENTS) {
		client_create(server, fd);
	} else if (fd >= 0) {
		refuse_connection(server, fd);
	} else if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
		log_line(&server->core->log, &server->log_limit, LOG_WARNING,
			 "cannot accept a client: %s", strerror(errno));
		watch_want(watch, false, false);
		timer_set(&server->pause, clock_now() + ACCEPT_PAUSE);
	}
}

static void on_pause_over(struct timer *timer, UNUSED usec_t now)
{
	watch_want(&container_of(timer, struct server, pause)->watch, true, false);
}

static struct block *describe(struct server *server, const struct event *event)
{
	struct buffer text = { 0 };

	rpc_add_event(&text, event);
	return block_create(&text, &server->unsent);
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct server *server = container_of(subscriber, struct server, subscriber);
	struct block *line = NULL;

	if (!event_name(event->kind))
		return;
	list_for_each (struct client, client, &server->clients, link) {
		if (!client_wants(client, event))
			continue;
		if (!line)
			line = describe(server, event);
		client_send_event(client, line);
	}
	if (line)
		block_release(line);
	clients_limit_output(server);
}

bool server_init(struct server *server, struct core *core, struct api *api, const char *path,
		 struct fault *fault)
{
	*server = (struct server){ .core = core, .api = api, .fd = listener_open(path, fault) };
	if (server->fd < 0)
		return false;
	WORD_COPY(server->path, path);
	list_init(&server->clients);
	list_init(&server->backlogged);
	list_init(&server->touched);
	timer_init(&server->pause, &core->loop, on_pause_over);
	uv_idle_init(&core->loop, &server->awake);
	uv_prepare_init(&core->loop, &server->sweep);
	uv_prepare_start(&server->sweep, on_sweep);
	watch_start(&server->watch, &core->loop, server->fd, on_connection);
	events_subscribe(&core->events, &server->subscriber, on_event);
	return true;
}

void server_finish(struct server *server)
{
	settle_touched(server);
	list_for_each_safe (struct client, client, &server->clients, link)
		client_destroy(client);
	list_remove(&server->subscriber.link);
	uv_close((uv_handle_t *)&server->awake, NULL);
	uv_close((uv_handle_t *)&server->sweep, NULL);
	timer_finish(&server->pause);
	watch_stop(&server->watch);
	unlink(server->path);
	close(server->fd);
}

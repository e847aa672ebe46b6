#include "daemon/socket/client.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/defaults.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum {
	READ_SIZE = 16 * 1024,
	MAX_UNREAD_REPLIES = 512 * 1024,
	MAX_UNREAD_EVENTS = 1024 * 1024,
	MAX_UNSENT = 16 * 1024 * 1024,
};

static void touch(struct client *client)
{
	if (list_empty(&client->touched_link))
		list_append(&client->server->touched, &client->touched_link);
}

static void discard_output(struct client *client)
{
	client->server->unsent -= client->out.capacity;
	client->unread_events = 0;
	buffer_finish(&client->out);
}

/* Its buffer of requests may be in use, so the rest is left to client_settle(). */
static void drop(struct client *client, const char *reason)
{
	struct server *server = client->server;

	log_line(&server->core->log, &server->log_limit, LOG_WARNING, "dropped a client: %s",
		 reason);
	discard_output(client);
	client->deaf = client->ended = true;
	client->taken = client->in.size;
	shutdown(client->fd, SHUT_RDWR);
	touch(client);
}

static void drop_furthest_behind(struct server *server)
{
	struct client *worst = container_of(server->clients.next, struct client, link);

	list_for_each (struct client, client, &server->clients, link)
		if (client->out.capacity > worst->out.capacity)
			worst = client;
	drop(worst, "clients have left 16 MiB unread between them, and it was furthest behind");
}

static void send_line(struct client *client, const char *text, size_t size)
{
	struct server *server = client->server;

	touch(client);
	if (client->deaf || size == 0)
		return;
	server->unsent -= client->out.capacity;
	buffer_add(&client->out, text, size);
	buffer_add(&client->out, "\n", 1);
	server->unsent += client->out.capacity;
	while (server->unsent > MAX_UNSENT)
		drop_furthest_behind(server);
}

static void on_reply(struct rpc_sink *sink, const char *text, size_t size)
{
	send_line(container_of(sink, struct client, sink), text, size);
}

bool client_wants(const struct client *client, const struct event *event)
{
	return (client->events & 1U << event->kind) && !client->deaf &&
	       (client->display[0] == '\0' ||
		strcmp(client->display, event->device->config.name) == 0);
}

void client_send_event(struct client *client, const char *text, size_t size)
{
	client->unread_events += size;
	if (client->unread_events > MAX_UNREAD_EVENTS)
		drop(client, "it left 1 MiB of events unread");
	else
		send_line(client, text, size);
}

static void on_subscribe(struct caller *caller, uint32_t events, const char *display)
{
	struct client *client = container_of(caller, struct client, caller);

	client->events = events;
	WORD_COPY(client->display, display ? display : "");
}

/* The size of the next line with its end, or 0 if it has not all come. */
static size_t next_line(const struct client *client)
{
	const char *start = buffer_string(&client->in) + client->taken;
	const size_t left = client->in.size - client->taken;
	const char *end = memchr(start, '\n', left);

	if (end)
		return (size_t)(end - start) + 1;
	return client->ended || client->skipping || left > MAX_REQUEST_SIZE + 1 ? left : 0;
}

static void run_line(struct client *client, size_t size)
{
	const char *line = client->in.data + client->taken;
	const bool skipped = client->skipping;

	client->taken += size;
	client->skipping = line[size - 1] != '\n';
	while (size > 0 && !client->skipping && (line[size - 1] == '\n' || line[size - 1] == '\r'))
		size--;
	if (!skipped && strspn(line, " \t\r") < size)
		rpc_handle(client->server->api, &client->caller, line, size, &client->sink);
}

static bool is_held_up(const struct client *client)
{
	return client->out.size >= MAX_UNREAD_REPLIES;
}

void client_serve(struct client *client, size_t most, usec_t end)
{
	size_t size;

	touch(client);
	while (!is_held_up(client) && (size = next_line(client)) > 0) {
		run_line(client, size);
		if (--most == 0 || clock_now() >= end)
			break;
	}
	if (!is_held_up(client) && next_line(client) > 0 && list_empty(&client->backlog_link))
		list_append(&client->server->backlogged, &client->backlog_link);
}

static void receive(struct client *client)
{
	char bytes[READ_SIZE];
	const ssize_t size = read(client->fd, bytes, sizeof(bytes));

	if (size > 0)
		buffer_add(&client->in, bytes, (size_t)size);
	else if (size == 0 || (errno != EAGAIN && errno != EINTR))
		client->ended = true;
	client_serve(client, 1, USEC_NEVER);
}

static void on_ready(struct watch *watch, bool readable, UNUSED bool writable)
{
	struct client *client = container_of(watch, struct client, watch);

	touch(client);
	if (readable && !client->ended && next_line(client) == 0)
		receive(client);
}

static void flush(struct client *client)
{
	const ssize_t size = send(client->fd, client->out.data, client->out.size, MSG_NOSIGNAL);

	if (size < 0 && errno != EAGAIN && errno != EINTR)
		client->deaf = true;
	if (client->deaf || size == (ssize_t)client->out.size) {
		discard_output(client);
	} else if (size > 0) {
		buffer_consume(&client->out, (size_t)size);
		client->unread_events = MIN(client->unread_events, client->out.size);
	}
}

static void hang_up(struct client *client)
{
	if (client->fd < 0)
		return;
	watch_stop(&client->watch);
	close(client->fd);
	client->fd = -1;
	client->deaf = true;
	client->server->client_count--;
	discard_output(client);
	buffer_finish(&client->in);
	client->taken = 0;
}

void client_settle(struct client *client)
{
	if (client->out.size > 0)
		flush(client);

	const bool has_more = next_line(client) > 0;

	if (has_more && !is_held_up(client) && list_empty(&client->backlog_link))
		list_append(&client->server->backlogged, &client->backlog_link);
	if (!has_more && client->taken > 0) {
		buffer_consume(&client->in, client->taken);
		client->taken = 0;
		if (client->in.size == 0)
			buffer_finish(&client->in);
	}
	if (!client->ended || has_more || client->out.size > 0)
		watch_want(&client->watch, !client->ended && !has_more, client->out.size > 0);
	else if (client->caller.pending == 0)
		client_destroy(client);
	else if (client->deaf)
		hang_up(client);
	else
		watch_want(&client->watch, false, false);
}

void client_create(struct server *server, int fd)
{
	struct client *client = xnew(struct client);

	client->server = server;
	client->fd = fd;
	client->caller = (struct caller){ .may_administer = true, .subscribe = on_subscribe };
	client->sink.reply = on_reply;
	list_init(&client->backlog_link);
	list_init(&client->touched_link);
	list_append(&server->clients, &client->link);
	server->client_count++;
	watch_start(&client->watch, &server->core->loop, fd, on_ready);
}

void client_destroy(struct client *client)
{
	assert(client->caller.pending == 0);
	hang_up(client);
	list_remove(&client->link);
	list_remove(&client->backlog_link);
	list_remove(&client->touched_link);
	free(client);
}

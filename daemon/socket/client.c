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
	IN_CAPACITY = MAX_REQUEST_SIZE + sizeof("\r\n") - 1,
	MAX_UNREAD_REPLIES = 512 * 1024,
	MAX_UNREAD_EVENTS = 1024 * 1024,
	MAX_UNSENT = 8 * 1024 * 1024,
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
	client->taken = client->filled;
	shutdown(client->fd, SHUT_RDWR);
	touch(client);
}

/* Returns whether it took anything. */
static bool flush(struct client *client)
{
	const ssize_t size = send(client->fd, client->out.data, client->out.size, MSG_NOSIGNAL);

	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return false;
	client->deaf |= size < 0;
	client->waiting_since = clock_now();
	if (client->deaf || size == (ssize_t)client->out.size) {
		discard_output(client);
	} else {
		buffer_consume(&client->out, (size_t)size);
		client->unread_events = MIN(client->unread_events, client->out.size);
	}
	return true;
}

/* One that reads is not to blame, however much it has asked for. */
static void press_furthest_behind(struct server *server)
{
	struct client *worst = NULL;

	list_for_each (struct client, client, &server->clients, link)
		if (client->out.size > 0 &&
		    (!worst || client->waiting_since < worst->waiting_since))
			worst = client;
	assert(worst);
	if (!flush(worst))
		drop(worst, "clients have left 8 MiB unread, and it was the furthest behind");
}

static void send_line(struct client *client, const char *text, size_t size)
{
	struct server *server = client->server;

	touch(client);
	if (client->deaf || size == 0)
		return;
	if (client->out.size == 0)
		client->waiting_since = clock_now();
	server->unsent -= client->out.capacity;
	buffer_add(&client->out, text, size);
	buffer_add(&client->out, "\n", 1);
	server->unsent += client->out.capacity;
	while (server->unsent > MAX_UNSENT)
		press_furthest_behind(server);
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
	const size_t left = client->filled - client->taken;
	const char *end = left > 0 ? memchr(&client->in[client->taken], '\n', left) : NULL;

	if (end)
		return (size_t)(end - &client->in[client->taken]) + 1;
	return client->ended || client->skipping || left == IN_CAPACITY ? left : 0;
}

static void run_line(struct client *client, size_t size)
{
	const char *line = &client->in[client->taken];
	const bool skipped = client->skipping;

	client->taken += size;
	client->skipping = line[size - 1] != '\n';
	while (size > 0 && !client->skipping && (line[size - 1] == '\n' || line[size - 1] == '\r'))
		size--;
	if (!skipped && (size > MAX_REQUEST_SIZE || strspn(line, " \t\r") < size))
		rpc_handle(client->server->api, &client->caller, line, size, &client->sink);
}

static bool is_held_up(const struct client *client)
{
	return client->out.size >= MAX_UNREAD_REPLIES;
}

static void join_backlog(struct client *client)
{
	if (!is_held_up(client) && next_line(client) > 0 && list_empty(&client->backlog_link))
		list_append(&client->server->backlogged, &client->backlog_link);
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
	join_backlog(client);
}

static void discard_input(struct client *client)
{
	free(client->in);
	client->in = NULL;
	client->taken = client->filled = 0;
}

/* Buffers that grew as lines came would leave the heap in holes, and take twice as much. */
static void receive(struct client *client)
{
	if (!client->in)
		client->in = xreallocarray(NULL, IN_CAPACITY + 1, 1);
	client->filled -= client->taken;
	memmove(client->in, &client->in[client->taken], client->filled);
	client->taken = 0;

	const ssize_t size = read(client->fd, &client->in[client->filled],
				  MIN(READ_SIZE, IN_CAPACITY - client->filled));

	if (size > 0)
		client->filled += (size_t)size;
	else if (size == 0 || (errno != EAGAIN && errno != EINTR))
		client->ended = true;
	client->in[client->filled] = '\0';
	client_serve(client, 1, USEC_NEVER);
}

static void on_ready(struct watch *watch, bool readable, UNUSED bool writable)
{
	struct client *client = container_of(watch, struct client, watch);

	touch(client);
	if (readable && client->ended)
		client->deaf = true; /* we no longer ask for input, so this is a hang-up */
	else if (readable && next_line(client) == 0)
		receive(client);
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
	discard_input(client);
}

void client_settle(struct client *client)
{
	if (client->out.size > 0)
		flush(client);
	if (client->taken == client->filled)
		discard_input(client);
	join_backlog(client);

	const bool has_more = next_line(client) > 0;

	if (!client->ended || has_more || client->out.size > 0)
		watch_want(&client->watch, !client->ended && !has_more, client->out.size > 0);
	else if (client->caller.pending == 0 && (client->deaf || client->events == 0))
		client_destroy(client);
	else if (client->deaf)
		hang_up(client); /* its place is free while its calls wait */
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

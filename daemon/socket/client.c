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

/* A burst of events is not held against a client that has read something within this time. */
#define READING_GRACE MSEC(500)

enum {
	READ_SIZE = 16 * 1024,
	IN_CAPACITY = MAX_REQUEST_SIZE + sizeof("\r\n") - 1,
	MAX_UNREAD_REPLIES = 512 * 1024,
	MAX_UNREAD_EVENTS = 1024 * 1024,
	MAX_UNSENT = 8 * 1024 * 1024,
	MAX_RUNNING_BATCHES = 2, /* each is checked against the limit on memory only as it begins */
	REQUESTS_AT_A_TIME = 32, /* of one client, before the next has its turn */
};

/* Has the server call client_settle() before the loop sleeps. */
static void touch(struct client *client)
{
	if (list_empty(&client->touched_link))
		list_append(&client->server->touched, &client->touched_link);
}

static void discard_output(struct client *client)
{
	client->unread_events = 0;
	send_queue_clear(&client->out);
}

/* The input buffer may be in use, so closing is left to client_settle(). */
static void drop(struct client *client, const char *reason)
{
	struct server *server = client->server;

	log_line(&server->core->log, &server->log_limit, LOG_WARNING, "dropped a client: %s",
		 reason);
	discard_output(client);
	client->write_closed = true;
	client->input = INPUT_ENDED;
	client->consumed = client->filled;
	shutdown(client->fd, SHUT_RDWR);
	touch(client);
}

/* Returns whether the client took anything. */
static bool flush(struct client *client)
{
	const ssize_t size = send_queue_write(&client->out, client->fd);

	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return false;
	client->write_closed |= size < 0;
	client->waiting_since = clock_now();
	client->unread_events = MIN(client->unread_events, client->out.size);
	if (client->write_closed)
		discard_output(client);
	return true;
}

/* Makes room under the shared output limit. A client that is reading is never dropped. */
static void flush_or_drop_slowest(struct server *server)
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

static void send_line(struct client *client, struct block *line)
{
	if (client->write_closed)
		return;
	if (client->out.size == 0)
		client->waiting_since = clock_now();
	send_queue_add(&client->out, line);
}

void clients_limit_output(struct server *server)
{
	while (server->unsent > MAX_UNSENT)
		flush_or_drop_slowest(server);
}

static void on_reply(struct rpc_sink *sink, struct buffer *text)
{
	struct client *client = container_of(sink, struct client, sink);

	touch(client);
	if (text->size == 0)
		return;

	struct block *line = block_create(text, &client->server->unsent);

	send_line(client, line);
	block_release(line);
	clients_limit_output(client->server);
}

bool client_wants(const struct client *client, const struct event *event)
{
	if (event->owner != NO_OWNER)
		return event->owner == client->caller.owner && !client->write_closed;
	return (client->events & 1U << event->kind) && !client->write_closed &&
	       (client->display[0] == '\0' || !event->device ||
		strcmp(client->display, event->device->config.name) == 0);
}

void client_send_event(struct client *client, struct block *line)
{
	touch(client);
	client->unread_events += block_size(line);
	if (client->unread_events > MAX_UNREAD_EVENTS && !flush(client) &&
	    clock_now() - client->waiting_since > READING_GRACE)
		drop(client, "it left 1 MiB of events unread");
	else
		send_line(client, line);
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
	const size_t left = client->filled - client->consumed;
	const char *end = left > 0 ? memchr(&client->in[client->consumed], '\n', left) : NULL;

	if (end)
		return (size_t)(end - &client->in[client->consumed]) + 1;
	return client->input != INPUT_OPEN || left == IN_CAPACITY ? left : 0;
}

static void set_batch(struct client *client, struct rpc_message *batch)
{
	client->server->running_batches -= client->batch != NULL;
	client->batch = batch;
	client->server->running_batches += client->batch != NULL;
}

static bool next_is_a_batch(const struct client *client)
{
	const char *line = &client->in[client->consumed];

	return line[strspn(line, " \t\r")] == '[';
}

/* Of a line that is too long, the first piece is refused and the others are skipped. */
static void run_line(struct client *client, size_t size)
{
	const char *line = &client->in[client->consumed];
	const bool skipped = client->input == INPUT_SKIPPING;
	const bool whole = line[size - 1] == '\n';

	client->consumed += size;
	if (client->input != INPUT_ENDED)
		client->input = whole ? INPUT_OPEN : INPUT_SKIPPING;
	while (size > 0 && whole && (line[size - 1] == '\n' || line[size - 1] == '\r'))
		size--;
	if (!skipped && (size > MAX_REQUEST_SIZE || strspn(line, " \t\r") < size))
		set_batch(client, rpc_start(client->server->api, &client->caller, line, size,
					    &client->sink));
}

static bool has_work(const struct client *client)
{
	return client->batch || next_line(client) > 0;
}

/*
 * A client that does not read its replies must wait. A batch that has begun goes on all the same,
 * since other clients' batches wait for its end.
 */
static bool can_run(const struct client *client)
{
	return client->batch || (client->out.size < MAX_UNREAD_REPLIES && has_work(client));
}

static void join_backlog(struct client *client)
{
	if (can_run(client) && list_empty(&client->backlog_link))
		list_append(&client->server->backlogged, &client->backlog_link);
}

void client_serve(struct client *client)
{
	struct server *server = client->server;

	touch(client);
	for (size_t i = 0; i < REQUESTS_AT_A_TIME && can_run(client); i++) {
		if (client->batch)
			set_batch(client, rpc_resume(client->batch));
		else if (next_is_a_batch(client) && server->running_batches >= MAX_RUNNING_BATCHES)
			break;
		else
			run_line(client, next_line(client));
		if (!turn_has_budget(&server->core->turn))
			break;
	}
	join_backlog(client);
}

static void discard_input(struct client *client)
{
	free(client->in);
	client->in = NULL;
	client->consumed = client->filled = 0;
}

/* The buffer has its full size from the start: ones that grow fragment the heap. */
static void receive(struct client *client)
{
	if (!client->in)
		client->in = xreallocarray(NULL, IN_CAPACITY + 1, 1);
	client->filled -= client->consumed;
	memmove(client->in, &client->in[client->consumed], client->filled);
	client->consumed = 0;

	const ssize_t size = read(client->fd, &client->in[client->filled],
				  MIN(READ_SIZE, IN_CAPACITY - client->filled));

	if (size > 0)
		client->filled += (size_t)size;
	else if (size == 0 || (errno != EAGAIN && errno != EINTR))
		client->input = INPUT_ENDED;
	client->in[client->filled] = '\0';
	join_backlog(client);
}

static void on_ready(struct watch *watch, bool readable, UNUSED bool writable)
{
	struct client *client = container_of(watch, struct client, watch);

	touch(client);
	if (!readable)
		return;
	if (client->input == INPUT_ENDED)
		client->write_closed = true; /* we no longer ask for input, so this is a hang-up */
	else if (!has_work(client))
		receive(client);
}

static void hang_up(struct client *client)
{
	if (client->fd < 0)
		return;
	watch_stop(&client->watch);
	close(client->fd);
	client->fd = -1;
	client->write_closed = true;
	client->server->client_count--;
	discard_output(client);
	discard_input(client);
	if (client->batch)
		rpc_cancel(client->batch);
	set_batch(client, NULL);
	api_disconnect(client->server->api, &client->caller);
}

void client_settle(struct client *client)
{
	list_remove(&client->touched_link);
	if (client->out.size > 0)
		flush(client);
	if (client->consumed == client->filled)
		discard_input(client);
	join_backlog(client);

	const bool has_more = has_work(client);

	if (client->input != INPUT_ENDED || has_more || client->out.size > 0)
		watch_want(&client->watch, client->input != INPUT_ENDED && !has_more,
			   client->out.size > 0);
	/* From here on, the client has sent its last request and has had all that was due. */
	else if (client->caller.pending == 0 && (client->write_closed || client->events == 0))
		client_destroy(client);
	else if (client->write_closed)
		hang_up(client); /* free its descriptor while its calls wait */
	else
		watch_want(&client->watch, false, false);
}

void client_create(struct server *server, int fd)
{
	struct client *client = xnew(struct client);

	client->server = server;
	client->fd = fd;
	client->caller = (struct caller){ .may_administer = true,
					  .may_configure = true,
					  .subscribe = on_subscribe };
	client->sink.reply = on_reply;
	send_queue_init(&client->out);
	api_connect(server->api, &client->caller);
	list_init(&client->backlog_link);
	list_init(&client->touched_link);
	list_append(&server->clients, &client->link);
	server->client_count++;
	watch_start(&client->watch, &server->core->loop, fd, on_ready);
}

void client_destroy(struct client *client)
{
	hang_up(client);
	assert(client->caller.pending == 0);
	list_remove(&client->link);
	list_remove(&client->backlog_link);
	list_remove(&client->touched_link);
	free(client);
}

#include "daemon/clients/lcdproc/connection.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/watch.h"
#include "daemon/clients/lcdproc/dispatch.h"
#include "lib/base/alloc.h"

enum {
	READ_SIZE = 16 * 1024,
	/* The kernel would let it grow to megabytes, which count against the unit's MemoryMax. */
	SEND_BUFFER = 64 * 1024,
};

struct connection {
	struct lcd_client client;
	struct bridge *bridge;
	int fd;
	struct watch watch; /* not started until the display's size is known */
	struct line_reader reader;
};

/* After an error the output is dropped, and a later read reports the end of the connection. */
static void flush(struct connection *connection)
{
	struct buffer *unsent = &connection->client.unsent;

	if (!connection->watch.handle)
		return;
	if (unsent->size > 0) {
		const ssize_t size = send(connection->fd, unsent->data, unsent->size, MSG_NOSIGNAL);

		if (size == (ssize_t)unsent->size ||
		    (size < 0 && errno != EAGAIN && errno != EINTR))
			buffer_finish(unsent);
		else if (size > 0)
			buffer_consume(unsent, (size_t)size);
	}
	watch_want(&connection->watch, true, unsent->size > 0);
}

static void destroy(struct connection *connection)
{
	lcd_client_finish(&connection->client, clock_now());
	flush(connection);
	watch_stop(&connection->watch);
	close(connection->fd);
	buffer_finish(&connection->client.unsent);
	line_reader_reset(&connection->reader);
	free(connection);
}

static void run_commands(struct connection *connection, const char *bytes, size_t size)
{
	struct bridge *bridge = connection->bridge;
	struct lcd_client *client = &connection->client;
	const usec_t now = clock_now();

	for (const char *at = bytes; at < bytes + size && client->state != LCD_LEAVING;) {
		if (!line_reader_take(&connection->reader, &at, bytes + size))
			continue;
		client->refusal[0] = '\0';
		lcd_dispatch(client, &connection->reader, now);
		if (client->refusal[0] != '\0' && bridge->gateway.log.verbose)
			bridge_log(bridge, LOG_INFO, "refused \"%.60s\": %s",
				   buffer_string(&connection->reader.line), client->refusal);
		line_reader_reset(&connection->reader);
	}
}

static void on_ready(struct watch *watch, bool readable, UNUSED bool writable)
{
	struct connection *connection = container_of(watch, struct connection, watch);
	struct bridge *bridge = connection->bridge;
	char bytes[READ_SIZE];

	if (!readable) {
		flush(connection);
		return;
	}

	const ssize_t size = read(connection->fd, bytes, sizeof(bytes));

	if (size > 0) {
		run_commands(connection, bytes, (size_t)size);
	} else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
		/* The end of the input ends a command too. A close with a reply unread is a reset.
		 */
		if (size == 0 || errno == ECONNRESET)
			run_commands(connection, "\n", 1);
		connection->client.state = LCD_LEAVING;
	}
	if (connection->client.state == LCD_LEAVING)
		destroy(connection);
	bridge_changed(bridge);
}

/* While the display's size is awaited, clients that time out and try again would take every place.
 */
static bool make_room(struct lcd_server *server)
{
	size_t count = 0;

	list_for_each (struct lcd_client, client, &server->clients, link)
		count++;
	if (count < LCD_MAX_CLIENTS)
		return true;
	list_for_each (struct connection, connection, &server->clients, client.link) {
		struct pollfd hang_up = { .fd = connection->fd, .events = POLLRDHUP };

		if (!connection->watch.handle && poll(&hang_up, 1, 0) > 0) {
			destroy(connection);
			return true;
		}
	}
	return false;
}

static void turn_away(struct bridge *bridge, int fd)
{
	char unread[4096];

	bridge_log(bridge, LOG_WARNING, "a client was turned away, since there are %d already",
		   LCD_MAX_CLIENTS);
	dprintf(fd, "huh? there are at most %d clients\n", LCD_MAX_CLIENTS);
	/* Closing with its `hello` unread would reset the connection, and could lose that line. */
	recv(fd, unread, sizeof(unread), 0);
	close(fd);
}

void connections_accept(struct bridge *bridge, int fd)
{
	if (!make_room(&bridge->server)) {
		turn_away(bridge, fd);
		return;
	}

	struct connection *connection = xnew(struct connection);

	/* None of these is needed, and the first fails on a socket unit's Unix socket. */
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){ 1 }, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){ SEND_BUFFER }, sizeof(int));
	connection->bridge = bridge;
	connection->fd = fd;
	lcd_client_init(&connection->client, &bridge->server);
	bridge_changed(bridge);
}

void connections_update(struct bridge *bridge)
{
	list_for_each (struct connection, connection, &bridge->server.clients, client.link) {
		if (geometry_cells(bridge->server.size) > 0 && !connection->watch.handle)
			watch_start(&connection->watch, &bridge->gateway.loop, connection->fd,
				    on_ready);
		flush(connection);
	}
}

void connections_finish(struct bridge *bridge)
{
	list_for_each_safe (struct connection, connection, &bridge->server.clients, client.link)
		destroy(connection);
}

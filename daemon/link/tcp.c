/* A serial port on another machine, behind ser2net or the like in raw mode. */

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/link/link.h"

enum { UNACKNOWLEDGED_MS = 5000 }; /* after which the kernel gives the server up */

static void set_option(int fd, int level, int name, int value)
{
	setsockopt(fd, level, name, &value, sizeof(value));
}

static int connect_to(const struct addrinfo *address)
{
	const struct timeval limit = { .tv_sec = 1 }; /* it is soon tried again */
	const int fd = socket(address->ai_family, address->ai_socktype | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit));
	set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	set_option(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, UNACKNOWLEDGED_MS);
	if (connect(fd, address->ai_addr, address->ai_addrlen) == 0)
		return fd;

	const int error = errno == EINPROGRESS ? ETIMEDOUT : errno;

	close(fd);
	errno = error;
	return -1;
}

static void tcp_open(struct link *link)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	struct addrinfo *addresses;
	char port[8];

	snprintf(port, sizeof(port), "%u", link->config.port);

	const int error = getaddrinfo(link->config.target, port, &hints, &addresses);

	if (error != 0) {
		link_fail(link, "the name %s does not resolve: %s", link->config.target,
			  gai_strerror(error));
		return;
	}
	for (const struct addrinfo *at = addresses; at && link->fd < 0; at = at->ai_next)
		link->fd = connect_to(at);
	if (link->fd < 0)
		link_fail(link, "cannot connect to %s: %s; see that ser2net is running there",
			  link->config.device, strerror(errno));
	freeaddrinfo(addresses);
}

const struct link_ops tcp_ops = {
	.name = "tcp",
	.size = sizeof(struct link),
	.timeout = MSEC(800),
	.open = tcp_open,
	.opened = stream_opened,
	.transfer = stream_transfer,
	.pause = stream_pause,
};

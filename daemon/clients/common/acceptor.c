#include "daemon/clients/common/acceptor.h"

#include <errno.h>
#include <sys/socket.h>

#include "daemon/base/clock.h"
#include "lib/base/macros.h"

#define PAUSE MSEC(200)

/* Left alone, the kernel keeps megabytes for a peer that does not read, and charges our unit. */
enum { KERNEL_BUFFER_SIZE = 64 * 1024 };

static void on_connection(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct acceptor *acceptor = container_of(watch, struct acceptor, watch);
	const int fd = accept4(acceptor->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd >= 0) {
		setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){ KERNEL_BUFFER_SIZE }, sizeof(int));
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &(int){ KERNEL_BUFFER_SIZE }, sizeof(int));
		acceptor->accepted(acceptor, fd);
	} else if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
		/* The socket stays readable, so the loop would spin. */
		watch_want(watch, false, false);
		timer_set(&acceptor->pause, clock_now() + PAUSE);
	}
}

static void on_pause_over(struct timer *timer, UNUSED usec_t now)
{
	watch_want(&container_of(timer, struct acceptor, pause)->watch, true, false);
}

void acceptor_init(struct acceptor *acceptor, uv_loop_t *loop, int fd,
		   void (*accepted)(struct acceptor *, int))
{
	*acceptor = (struct acceptor){ .fd = fd, .accepted = accepted };
	timer_init(&acceptor->pause, loop, on_pause_over);
	watch_start(&acceptor->watch, loop, fd, on_connection);
}

void acceptor_finish(struct acceptor *acceptor)
{
	watch_stop(&acceptor->watch);
	timer_finish(&acceptor->pause);
}

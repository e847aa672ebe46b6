/* What serial ports, TCP connections and input devices share once they are open. */

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/link/link.h"

/* A hang-up has one message however it shows, since a message that changes is logged again. */
static void explain_loss(const struct link *link, int error, struct fault *fault)
{
	const char *cause = strerror(error);

	if (error == EAGAIN)
		cause = "it has stopped taking bytes";
	else if (error == EPIPE || error == ECONNRESET || error == EIO)
		cause = link->config.kind == LINK_TCP
				? "the server hung up; see that the display is plugged in there, "
				  "and has no other client"
				: "it was unplugged, or hung up";
	fault_set(fault, FAULT_OFFLINE, "lost %s: %s", link->config.device, cause);
}

static void on_ready(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct link *link = container_of(watch, struct link, watch);
	struct link_listener *listener = link->listener;
	uint8_t bytes[MAX_RECEIVE];
	const ssize_t size = read(link->fd, bytes, sizeof(bytes));
	struct fault fault;

	if (size > 0) {
		listener->received(listener, bytes, (size_t)size);
	} else if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
		watch_want(watch, true, false);
	} else {
		explain_loss(link, size == 0 ? EPIPE : errno, &fault);
		listener->failed(listener, &fault);
	}
}

void stream_opened(struct link *link)
{
	watch_start(&link->watch, &link->core->loop, link->fd, on_ready);
}

void stream_transfer(struct link *link, const uint8_t *bytes, size_t size, UNUSED size_t read_size)
{
	const ssize_t written = write(link->fd, bytes, size);

	if (written == (ssize_t)size)
		return;
	/* We keep only a few bytes ahead, so the kernel has no room only if none leave. */
	explain_loss(link, written >= 0 ? EAGAIN : errno, &link->fault);
	link->has_failed = true;
	link_work(link, NULL, NULL);
}

void stream_pause(struct link *link, bool paused)
{
	watch_want(&link->watch, !paused, false);
}

#include "daemon/link/stream.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static void on_ready(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct stream *stream = container_of(watch, struct stream, watch);
	struct link_listener *listener = stream->link.listener;
	uint8_t bytes[256];
	const ssize_t size = read(stream->fd, bytes, sizeof(bytes));
	struct fault fault;

	if (size > 0) {
		listener->received(listener, bytes, (size_t)size);
	} else if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
		watch_want(watch, true, false);
	} else {
		fault_set(&fault, FAULT_OFFLINE, "lost %s: %s", stream->link.config.device,
			  size == 0 ? "it was unplugged, or hung up" : strerror(errno));
		listener->failed(listener, &fault);
	}
}

void stream_opened(struct link *link)
{
	struct stream *stream = container_of(link, struct stream, link);

	watch_start(&stream->watch, &link->core->loop, stream->fd, on_ready);
}

void stream_transfer(struct link *link, const uint8_t *bytes, size_t size, UNUSED size_t read_size)
{
	struct stream *stream = container_of(link, struct stream, link);
	const ssize_t written = write(stream->fd, bytes, size);

	if (written == (ssize_t)size)
		return;
	/* We keep only a few bytes ahead of the wire, so the kernel has no room only if none leave.
	 */
	link_break(link, "lost %s: %s", link->config.device,
		   written >= 0 || errno == EAGAIN ? "it has stopped taking bytes"
						   : strerror(errno));
	link_work(link, NULL, NULL);
}

void stream_stop(struct link *link)
{
	watch_stop(&container_of(link, struct stream, link)->watch);
}

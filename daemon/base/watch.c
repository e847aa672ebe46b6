#include "daemon/base/watch.h"

#include <stdlib.h>

#include "daemon/base/handle.h"
#include "lib/base/alloc.h"

static void on_poll(uv_poll_t *handle, int status, int events)
{
	struct watch *watch = handle->data;

	if (status < 0)
		watch->events = 0; /* libuv has stopped the handle */
	if (status < 0 || !(events & (UV_READABLE | UV_WRITABLE)))
		events = UV_READABLE | UV_WRITABLE;
	watch->ready(watch, events & UV_READABLE, events & UV_WRITABLE);
}

void watch_start(struct watch *watch, uv_loop_t *loop, int fd,
		 void (*ready)(struct watch *, bool, bool))
{
	*watch = (struct watch){ .handle = xnew(uv_poll_t), .ready = ready };
	if (uv_poll_init(loop, watch->handle, fd) != 0)
		abort(); /* we watch only terminals, sockets and timers, and each only once */
	watch->handle->data = watch;
	watch_want(watch, true, false);
}

void watch_want(struct watch *watch, bool read, bool write)
{
	const int wanted = (read ? UV_READABLE : 0) | (write ? UV_WRITABLE : 0);
	/* libuv reports a hang-up only while some event is asked for, so ask for a rare event. */
	const int events = wanted != 0 ? wanted : UV_PRIORITIZED;

	if (events != watch->events)
		uv_poll_start(watch->handle, events, on_poll);
	watch->events = events;
}

void watch_stop(struct watch *watch)
{
	if (watch->handle)
		handle_destroy((uv_handle_t *)watch->handle);
	watch->handle = NULL;
}

/* A descriptor on the loop. Its owner may be freed straight after watch_stop(). */
#pragma once

#include <stdbool.h>
#include <uv.h>

/* A zeroed struct watches nothing. */
struct watch {
	uv_poll_t *handle;
	int events;
	/* An error or a hang-up counts as both readable and writable: the next I/O call fails. */
	void (*ready)(struct watch *watch, bool readable, bool writable);
};

/* Begins by waiting for input, and makes the descriptor non-blocking. */
void watch_start(struct watch *watch, uv_loop_t *loop, int fd,
		 void (*ready)(struct watch *, bool, bool));

/* With both false, the watch waits only for an error or a hang-up. */
void watch_want(struct watch *watch, bool read, bool write);

/* Must come before the descriptor is closed, or libuv aborts. Harmless if not started. */
void watch_stop(struct watch *watch);

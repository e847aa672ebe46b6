/* libuv's handles outlive uv_close(). On the heap, they need not hold up their owner's end. */
#pragma once

#include <stdlib.h>
#include <uv.h>

static inline void handle_on_closed(uv_handle_t *handle)
{
	free(handle);
}

/* Closes a handle that came from xnew(), and frees it when the loop is done with it. */
static inline void handle_destroy(uv_handle_t *handle)
{
	uv_close(handle, handle_on_closed);
}

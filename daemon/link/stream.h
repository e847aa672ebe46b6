/* What serial ports, TCP connections and input devices share once they are open. */
#pragma once

#include "daemon/base/watch.h"
#include "daemon/link/link.h"

struct stream {
	struct link link;
	int fd; /* `open` sets it first of all, to -1 if need be */
	struct watch watch;
};

void stream_opened(struct link *link);
void stream_transfer(struct link *link, const uint8_t *bytes, size_t size, size_t read_size);
void stream_pause(struct link *link, bool paused);
void stream_stop(struct link *link);
void stream_close(struct link *link);

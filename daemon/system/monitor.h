/* Reports when the clock is set, or the zone, the host name or an address changes. No polling. */
#pragma once

#include "daemon/base/watch.h"

/* A descriptor that the kernel makes readable at a change. */
struct monitor_source {
	struct monitor *monitor;
	struct watch watch;
	int fd; /* -1 if the system refused it */
};

struct monitor {
	struct monitor_source clock, files, addresses, host;
	int host_name_fd; /* what `host` waits for, or -1 */
	void (*changed)(struct monitor *monitor);
};

void monitor_init(struct monitor *monitor, uv_loop_t *loop, void (*changed)(struct monitor *));
void monitor_finish(struct monitor *monitor);

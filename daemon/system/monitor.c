#include "daemon/system/monitor.h"

#include <fcntl.h>
#include <linux/rtnetlink.h>
#include <sys/epoll.h>
#include <sys/inotify.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "lib/base/macros.h"

static void on_readable(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct monitor_source *source = container_of(watch, struct monitor_source, watch);
	char discarded[4096];

	while (read(source->fd, discarded, sizeof(discarded)) > 0)
		continue;
	watch_want(watch, true, false);
	source->monitor->changed(source->monitor);
}

static void start(struct monitor *monitor, struct monitor_source *source, uv_loop_t *loop, int fd,
		  bool armed)
{
	*source = (struct monitor_source){ .monitor = monitor, .fd = fd };
	if (armed)
		watch_start(&source->watch, loop, fd, on_readable);
}

static void stop(struct monitor_source *source)
{
	watch_stop(&source->watch);
	if (source->fd >= 0)
		close(source->fd);
}

void monitor_init(struct monitor *monitor, uv_loop_t *loop, void (*changed)(struct monitor *))
{
	const struct itimerspec far_off = { .it_value.tv_sec = INT32_MAX };
	const struct sockaddr_nl groups = { .nl_family = AF_NETLINK,
					    .nl_groups = RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR };
	int fd;

	monitor->changed = changed;
	fd = timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC);
	start(monitor, &monitor->clock, loop, fd,
	      timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &far_off, NULL) ==
		      0);
	/* Watch the directory, because /etc/localtime is replaced, not written. */
	fd = inotify_init1(IN_CLOEXEC);
	start(monitor, &monitor->files, loop, fd,
	      inotify_add_watch(fd, "/etc", IN_CREATE | IN_MOVED_TO | IN_CLOSE_WRITE) >= 0);
	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	start(monitor, &monitor->addresses, loop, fd,
	      fd >= 0 && bind(fd, (const struct sockaddr *)&groups, sizeof(groups)) == 0);
	/* This file is always readable, and signals a change only to whoever asks for EPOLLPRI. */
	monitor->host_name_fd = open("/proc/sys/kernel/hostname", O_RDONLY | O_CLOEXEC);
	fd = epoll_create1(EPOLL_CLOEXEC);
	start(monitor, &monitor->host, loop, fd,
	      epoll_ctl(fd, EPOLL_CTL_ADD, monitor->host_name_fd,
			&(struct epoll_event){ .events = EPOLLPRI }) == 0);
}

void monitor_finish(struct monitor *monitor)
{
	stop(&monitor->clock);
	stop(&monitor->files);
	stop(&monitor->addresses);
	stop(&monitor->host);
	if (monitor->host_name_fd >= 0)
		close(monitor->host_name_fd);
}

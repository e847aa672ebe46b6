/* One of the kernel's input devices. It only sends, and its bytes are whole input_events. */

#include <errno.h>
#include <fcntl.h>
#include <linux/input.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "daemon/link/link.h"
#include "lib/base/words.h"

static void fail_forbidden(struct link *link, const char *path)
{
	const char *name = path;
	const bool is_node = word_skip(&name, "/dev/input/") && !strchr(name, '/');

	link_fail(link,
		  "permission to read %s is denied; give it to the daemon with this line in "
		  "/etc/udev/rules.d/71-orbitald-input.rules, and run `udevadm trigger`: "
		  "%s==\"%s\", OWNER=\"orbitald\"",
		  path, is_node ? "KERNEL" : "SYMLINK", is_node ? name : path + strlen("/dev/"));
}

static void evdev_open(struct link *link)
{
	const char *path = link->config.target;

	link->fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	/* The grab keeps what is typed from reaching a console too. */
	if (link->fd >= 0 && ioctl(link->fd, EVIOCGRAB, 1UL) == 0)
		return;
	if (errno == EACCES)
		fail_forbidden(link, path);
	else if (errno == EBUSY)
		link_fail(link, "%s is in use by another display or program", path);
	else if (errno == ENOENT || errno == ENODEV)
		link_fail(link, "%s is missing; plug it in, or look for it with `orbitalctl scan`",
			  path);
	else if (link->fd >= 0)
		link_fail(link, "%s is not an input device that gives events", path);
	else
		link_fail(link, "cannot open %s: %s", path, strerror(errno));
}

const struct link_ops evdev_ops = {
	.name = "input",
	.size = sizeof(struct link),
	.open = evdev_open,
	.opened = stream_opened,
};

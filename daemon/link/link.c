#include "daemon/link/link.h"

#include <assert.h>
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void run_close(struct work *work)
{
	struct link *link = container_of(work, struct link, work);

	if (link->ops->close)
		link->ops->close(link);
	else if (link->fd >= 0)
		close(link->fd);
}

static void on_closed(struct work *work)
{
	free(container_of(work, struct link, work));
}

static void run_work(struct work *work)
{
	struct link *link = container_of(work, struct link, work);

	if (link->run)
		link->run(link);
}

static void on_work_done(struct work *work)
{
	struct link *link = container_of(work, struct link, work);

	if (!link->listener)
		work_start(work, &link->core->loop, run_close, on_closed);
	else if (link->has_failed)
		link->listener->failed(link->listener, &link->fault);
	else
		link->done(link);
}

void link_work(struct link *link, void (*run)(struct link *), void (*done)(struct link *))
{
	link->run = run;
	link->done = done;
	work_start(&link->work, &link->core->loop, run_work, on_work_done);
}

void link_close(struct link *link)
{
	if (!link)
		return;
	link->listener = NULL;
	watch_stop(&link->watch);
	if (link->ops->stop)
		link->ops->stop(link);
	if (link_is_busy(link))
		work_disown(&link->work);
	else
		work_start(&link->work, &link->core->loop, run_close, on_closed);
}

void link_transfer(struct link *link, const uint8_t *bytes, size_t size, size_t read_size)
{
	assert(!link_is_busy(link) && size <= MAX_TRANSFER && read_size <= MAX_TRANSFER);
	link->ops->transfer(link, bytes, size, read_size);
}

void link_set_params(struct link *link, struct link_params params)
{
	const bool new_rate = params.baud != link->config.baud;

	assert(!link_is_busy(link));
	link->config.baud = params.baud;
	link->config.i2c_address = params.i2c_address;
	if (new_rate && link->ops->set_baud)
		link->ops->set_baud(link);
}

bool link_take_byte_lost(struct link *link)
{
	const bool lost = link->byte_lost;

	link->byte_lost = false;
	return lost;
}

uint32_t link_speed(const struct link *link)
{
	return link->ops->speed > 0 ? link->ops->speed : link->config.baud;
}

static void fail_forbidden(struct link *link, const char *path)
{
	const char *name = link_kind_is_i2c(link->config.kind) ? "i2c" : "dialout";
	struct group group;
	struct group *found = NULL;
	struct stat status;
	char strings[4096];

	if (stat(path, &status) == 0 && status.st_gid != 0 &&
	    getgrgid_r(status.st_gid, &group, strings, sizeof(strings), &found) == 0 && found)
		name = found->gr_name;
	link_fail(link,
		  "permission to open %s is denied; add the daemon's user to the group %s, and "
		  "see that the port belongs to it",
		  path, name);
}

void link_fail_opening(struct link *link, const char *path, int error)
{
	if (error == EACCES || error == EPERM)
		fail_forbidden(link, path);
	else if (error == EBUSY || error == EWOULDBLOCK)
		link_fail(link,
			  "%s is busy: it is in use by another program; stop that (another "
			  "orbitald, LCDd, ModemManager, a getty)",
			  path);
	else if (error == ENOENT && link_kind_is_i2c(link->config.kind))
		link_fail(link,
			  "%s is missing; turn I2C on (raspi-config) and load the module i2c-dev",
			  path);
	else if (error == ENOENT || error == ENODEV || error == ENXIO)
		link_fail(link,
			  "%s is missing; plug the display in, "
			  "or look for it with `orbitalctl scan`",
			  path);
	else
		link_fail(link, "cannot open %s: %s", path, strerror(error));
	if (error == EBUSY || error == EWOULDBLOCK)
		link->fault.kind = FAULT_BUSY;
}

void link_fail_bus(struct link *link, int error)
{
	if (error == ETIMEDOUT)
		link_fail(link,
			  "the bus %s times out; something holds SDA or SCL low, so check the "
			  "wiring, the pull-ups and the power of each device on it",
			  link->config.target);
	else
		link_fail(link, "lost %s: %s", link->config.target, strerror(error));
}

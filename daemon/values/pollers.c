#include "daemon/values/pollers.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/base/clock.h"
#include "daemon/base/files.h"
#include "daemon/system/machine.h"
#include "lib/base/alloc.h"
#include "lib/value/payload.h"

#define PATIENCE SECONDS(3) /* a 1-Wire thermometer's file takes 750 ms */
#define DISK_INTERVAL SECONDS(30)

enum { MAX_THREADS = 4 /* besides those that are stuck */, MAX_DISKS = 32 };

static void destroy(struct poller *poller)
{
	buffer_finish(&poller->contents);
	free(poller->path);
	free(poller);
}

static void drop(struct poller *poller)
{
	list_remove(&poller->link);
	poller->pollers = NULL;
	if (work_is_running(&poller->work))
		work_disown(&poller->work);
	else
		destroy(poller);
}

/* Opening a device can have effects, so the kind of file is looked at first. */
static void run(struct work *work)
{
	struct poller *poller = container_of(work, struct poller, work);
	struct stat64 status;
	struct share used;
	char reason[96];

	poller->problem[0] = '\0';
	if (poller->is_disk)
		poller->measured = machine_disk(poller->path, &used) && used.whole > 0
					   ? 100 * used.part / used.whole
					   : NAN;
	else if (stat64(poller->path, &status) == 0 && !S_ISREG(status.st_mode))
		snprintf(poller->problem, sizeof(poller->problem), "is not a regular file");
	else if (!file_read(poller->path, MAX_VALUE_PAYLOAD, &poller->contents) && errno != EFBIG)
		snprintf(poller->problem, sizeof(poller->problem), "cannot be read: %s",
			 strerror_r(errno, reason, sizeof(reason)));
}

static void schedule(struct pollers *pollers, usec_t now);

static void on_returned(struct work *work)
{
	struct poller *poller = container_of(work, struct poller, work);
	struct pollers *pollers = poller->pollers;
	const usec_t now = clock_now();

	if (!pollers) {
		destroy(poller);
		return;
	}
	/* Files with one interval are due together, so that they cost one wake-up. */
	poller->due = now + poller->interval - now % poller->interval;
	poller->percent = poller->measured;
	poller->answers++;
	if (poller->is_disk)
		poller->wanted = false;
	pollers->report(pollers, poller, poller->problem[0] != '\0' ? NULL : &poller->contents,
			poller->problem);
	buffer_finish(&poller->contents);
	if (pollers->loop)
		schedule(pollers, now);
}

static void schedule(struct pollers *pollers, usec_t now)
{
	usec_t next = USEC_NEVER;
	size_t threads = 0;

	list_for_each (struct poller, poller, &pollers->all, link)
		threads += work_is_running(&poller->work) && poller->due != USEC_NEVER;
	list_for_each (struct poller, poller, &pollers->all, link) {
		const bool idle = !work_is_running(&poller->work);

		if (idle && poller->is_disk && !poller->wanted)
			continue;
		if (idle && poller->due <= now && threads++ >= MAX_THREADS)
			continue; /* until one returns */
		if (idle && poller->due <= now) {
			poller->due = now + PATIENCE;
			work_start(&poller->work, pollers->loop, run, on_returned);
		}
		next = MIN(next, poller->due);
	}
	timer_set(&pollers->timer, next);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct pollers *pollers = container_of(timer, struct pollers, timer);

	list_for_each (struct poller, poller, &pollers->all, link) {
		if (!work_is_running(&poller->work) || poller->due > now)
			continue;
		poller->due = USEC_NEVER;
		poller->percent = NAN;
		pollers->report(pollers, poller, NULL, "does not answer");
	}
	schedule(pollers, now);
}

/* Never reports from inside the caller's call, unless there is no loop. */
static void request(struct pollers *pollers, struct poller *poller)
{
	if (work_is_running(&poller->work))
		return;
	poller->due = 0;
	if (pollers->loop) {
		timer_set(&pollers->timer, clock_now());
	} else {
		run(&poller->work);
		on_returned(&poller->work);
	}
}

static struct poller *find(struct pollers *pollers, const char *path, bool is_disk)
{
	list_for_each (struct poller, poller, &pollers->all, link)
		if (poller->is_disk == is_disk && strcmp(poller->path, path) == 0)
			return poller;
	return NULL;
}

static struct poller *add(struct pollers *pollers, const char *path, bool is_disk)
{
	struct poller *poller = xnew(struct poller);

	*poller = (struct poller){ .pollers = pollers,
				   .path = xstrdup(path),
				   .is_disk = is_disk,
				   .interval = DISK_INTERVAL,
				   .percent = NAN };
	list_append(&pollers->all, &poller->link);
	return poller;
}

void pollers_init(struct pollers *pollers, uv_loop_t *loop,
		  void (*report)(struct pollers *, const struct poller *, const struct buffer *,
				 const char *))
{
	*pollers = (struct pollers){ .loop = loop, .report = report };
	list_init(&pollers->all);
	if (loop)
		timer_init(&pollers->timer, loop, on_timer);
}

void pollers_finish(struct pollers *pollers)
{
	while (!list_empty(&pollers->all))
		drop(container_of(list_pop(&pollers->all), struct poller, link));
	if (pollers->loop)
		timer_finish(&pollers->timer);
}

void pollers_want_file(struct pollers *pollers, const char *path, usec_t interval)
{
	struct poller *poller = find(pollers, path, false);

	if (!poller)
		poller = add(pollers, path, false);
	poller->interval = poller->wanted ? MIN(poller->interval, interval) : interval;
	poller->wanted = true;
}

void pollers_commit(struct pollers *pollers)
{
	list_for_each_safe (struct poller, poller, &pollers->all, link) {
		if (poller->is_disk)
			continue;
		if (!poller->wanted) {
			drop(poller);
			continue;
		}
		poller->wanted = false;
		poller->answers = 0;
		request(pollers, poller);
	}
}

/* Clients can name any number of disks. False if all that there is room for are still in use. */
static bool make_room_for_disk(struct pollers *pollers, usec_t now)
{
	struct poller *unused = NULL;
	size_t count = 0;

	list_for_each (struct poller, poller, &pollers->all, link) {
		count += poller->is_disk;
		if (poller->is_disk && !poller->wanted && poller->due + DISK_INTERVAL < now)
			unused = poller;
	}
	if (count == MAX_DISKS && unused)
		drop(unused);
	return count < MAX_DISKS || unused;
}

double pollers_read_disk(struct pollers *pollers, const char *path, usec_t now, usec_t *until)
{
	struct poller *poller = find(pollers, path, true);

	if (!poller && !make_room_for_disk(pollers, now)) {
		*until = MIN(*until, now + DISK_INTERVAL);
		return NAN;
	}
	if (!poller)
		poller = add(pollers, path, true);
	if (!poller->wanted && poller->due <= now) {
		poller->wanted = true;
		request(pollers, poller);
	}
	if (!poller->wanted)
		*until = MIN(*until, poller->due);
	return poller->percent;
}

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
#include "lib/base/words.h"
#include "lib/value/payload.h"

#define PATIENCE SECONDS(3) /* a 1-Wire thermometer's file takes 750 ms */
#define DISK_INTERVAL SECONDS(30)

enum { MAX_DISKS = 32 }; /* clients could name any number */

static void destroy(struct poller *poller)
{
	buffer_finish(&poller->contents);
	free(poller->path);
	free(poller);
}

static void drop(struct poller *poller)
{
	list_remove(&poller->link);
	if (poller->pollers->loop)
		timer_finish(&poller->timer);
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
	struct stat status;
	struct share used;
	char reason[96];

	poller->problem[0] = '\0';
	if (poller->is_disk)
		poller->measured = machine_disk(poller->path, &used) && used.whole > 0
					   ? 100 * used.part / used.whole
					   : NAN;
	else if (stat(poller->path, &status) == 0 && !S_ISREG(status.st_mode))
		snprintf(poller->problem, sizeof(poller->problem), "is not a regular file");
	else if (!file_read(poller->path, MAX_VALUE_PAYLOAD, &poller->contents) && errno != EFBIG)
		snprintf(poller->problem, sizeof(poller->problem), "cannot be read: %s",
			 strerror_r(errno, reason, sizeof(reason)));
}

static void take_answer(struct poller *poller)
{
	struct pollers *pollers = poller->pollers;
	const usec_t now = clock_now();

	if (pollers->loop) /* files with one interval are due together */
		timer_set(&poller->timer, now + poller->interval - now % poller->interval);
	poller->percent = poller->measured;
	poller->wanted = false;
	pollers->report(pollers, poller, word_or_null(poller->problem));
	poller->has_answered = true;
	buffer_finish(&poller->contents);
}

static void on_returned(struct work *work)
{
	struct poller *poller = container_of(work, struct poller, work);

	if (poller->pollers)
		take_answer(poller);
	else
		destroy(poller);
}

static void start(struct poller *poller)
{
	if (!poller->pollers->loop) {
		run(&poller->work);
		take_answer(poller);
	} else if (!work_is_running(&poller->work)) {
		timer_set(&poller->timer, clock_now() + PATIENCE);
		work_start(&poller->work, poller->pollers->loop, run, on_returned);
	}
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct poller *poller = container_of(timer, struct poller, timer);

	if (work_is_running(&poller->work)) {
		poller->percent = NAN;
		poller->pollers->report(poller->pollers, poller, "does not answer");
	} else if (poller->is_disk && !poller->wanted) {
		drop(poller);
	} else {
		start(poller);
	}
}

/* Adds it if there is none. NULL if there is no room. */
static struct poller *find(struct pollers *pollers, const char *path, bool is_disk)
{
	size_t disks = 0;

	list_for_each (struct poller, poller, &pollers->all, link) {
		if (poller->is_disk == is_disk && strcmp(poller->path, path) == 0)
			return poller;
		disks += poller->is_disk;
	}
	if (is_disk && disks == MAX_DISKS)
		return NULL;

	struct poller *poller = xnew(struct poller);

	*poller = (struct poller){ .pollers = pollers,
				   .path = xstrdup(path),
				   .is_disk = is_disk,
				   .interval = DISK_INTERVAL,
				   .percent = NAN };
	list_append(&pollers->all, &poller->link);
	if (pollers->loop)
		timer_init(&poller->timer, pollers->loop, on_timer);
	if (is_disk)
		start(poller);
	return poller;
}

void pollers_finish(struct pollers *pollers)
{
	list_for_each_safe (struct poller, poller, &pollers->all, link)
		drop(poller);
}

void pollers_want_file(struct pollers *pollers, const char *path, usec_t interval)
{
	struct poller *poller = find(pollers, path, false);

	poller->interval = poller->wanted ? MIN(poller->interval, interval) : interval;
	poller->wanted = true;
}

void pollers_commit(struct pollers *pollers)
{
	list_for_each_safe (struct poller, poller, &pollers->all, link) {
		if (!poller->is_disk && !poller->wanted) {
			drop(poller);
		} else if (!poller->is_disk) {
			poller->wanted = poller->has_answered = false;
			start(poller);
		}
	}
}

double pollers_read_disk(struct pollers *pollers, const char *path)
{
	struct poller *poller = find(pollers, path, true);

	if (poller)
		poller->wanted = true;
	return poller ? poller->percent : NAN;
}

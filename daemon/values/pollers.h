/*
 * Files, and the space on disks. Either can block for ever, as on a network share, so each is read
 * on a thread, and only by one at a time.
 */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/base/work.h"
#include "lib/base/buffer.h"
#include "lib/base/list.h"

struct poller {
	struct list link;
	struct pollers *pollers; /* NULL once it has been dropped, while its thread goes on */
	char *path;
	bool is_disk;
	bool wanted; /* since the last commit; for a disk, since it was last read */
	usec_t interval;
	struct timer timer; /* for the next read; during one, for its answer */
	bool has_answered;  /* since the last commit */
	double percent;     /* of a disk, in use; or NAN */

	/* The thread's own while it runs. */
	struct work work;
	struct buffer contents;
	double measured;
	char problem[128];
};

struct pollers {
	uv_loop_t *loop; /* NULL to read only once, on the caller's thread */
	struct list all;
	/* Of a new `percent` or `contents`; or of a `problem`, which completes "the file ...". */
	void (*report)(struct pollers *pollers, const struct poller *poller, const char *problem);
};

void pollers_finish(struct pollers *pollers);

/* Name every file that is wanted, and then commit, which drops the rest and reads these anew. */
void pollers_want_file(struct pollers *pollers, const char *path, usec_t interval);
void pollers_commit(struct pollers *pollers);

/* The last figure, or NAN. New ones are reported for as long as somebody then asks again. */
double pollers_read_disk(struct pollers *pollers, const char *path);

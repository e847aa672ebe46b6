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
	bool wanted;     /* by the configuration; for a disk, since it was last read */
	usec_t interval; /* of a file */
	usec_t due;      /* for the next read; during one, for its answer */
	uint32_t answers;

	/* The thread's own while it runs. */
	struct work work;
	struct buffer contents;
	double measured;
	char problem[128]; /* completes "the file ...", or "" */

	double percent; /* of a disk, in use; or NAN */
};

struct pollers {
	uv_loop_t *loop; /* NULL to read at once, on the caller's thread */
	struct list all;
	struct timer timer;
	/* A file's contents, or with NULL why there are none; or a new `percent`. */
	void (*report)(struct pollers *pollers, const struct poller *poller,
		       const struct buffer *contents, const char *problem);
};

void pollers_init(struct pollers *pollers, uv_loop_t *loop,
		  void (*report)(struct pollers *, const struct poller *, const struct buffer *,
				 const char *));
void pollers_finish(struct pollers *pollers);

/* Name every file that is wanted, and then commit, which drops the rest and reads these anew. */
void pollers_want_file(struct pollers *pollers, const char *path, usec_t interval);
void pollers_commit(struct pollers *pollers);

/* The last figure, or NAN. If that is old, a new one is reported soon. `*until` is when to ask
 * again. */
double pollers_read_disk(struct pollers *pollers, const char *path, usec_t now, usec_t *until);

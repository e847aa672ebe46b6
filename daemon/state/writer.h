/*
 * Writes the state file on a thread. Each display's content is kept as JSON text between writes, so
 * a write for one output describes again only the displays whose content has changed.
 */
#pragma once

#include "daemon/base/work.h"
#include "daemon/state/snapshot.h"

struct writer {
	const char *path; /* borrowed */
	struct work work;
	void (*done)(struct writer *writer, int error);

	/* These belong to the thread while it runs. */
	struct list contents;
	cJSON *file;
	int error;
};

void writer_init(struct writer *writer, const char *path, void (*done)(struct writer *, int));

static inline bool writer_is_running(const struct writer *writer)
{
	return work_is_running(&writer->work);
}

/*
 * False if the file may lack later changes: it cannot be replaced now, or an attempt has failed. A
 * failed write takes the old file's write permission away, which needs no room on the disk.
 */
bool writer_could_update(const char *path, const char *directory);

/* None of the rest may be called while it is running. */

void writer_finish(struct writer *writer);

/*
 * Adds an entry to the file's "displays", and takes the snapshot over. Its `content` is NULL if
 * that is as it was last time. What is not put again for a write is forgotten.
 */
void writer_put(struct writer *writer, cJSON *file, const char *name, struct snapshot snapshot);

/* Takes `file` over. `done` gets 0 or an errno. */
void writer_start(struct writer *writer, uv_loop_t *loop, cJSON *file);

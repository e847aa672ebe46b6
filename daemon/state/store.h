/* The state file: when it is read and written, and what to do when it cannot be. */
#pragma once

#include "daemon/base/work.h"
#include "daemon/content/display_list.h"
#include "daemon/state/entries.h"

struct store {
	struct display_list *displays;
	struct subscriber subscriber;
	char *path;
	int lock;               /* the directory; -1 if it could not be opened */
	bool writable;          /* false if the file is newer, unreadable or another daemon's */
	bool is_current;        /* false at the start if the file may lack later changes */
	struct journal journal; /* the owner names its socket, before any display is added */

	struct list entries;
	cJSON *rest; /* the file, less the entries */

	usec_t due; /* when what has changed is to be written; USEC_NEVER if nothing has */
	struct timer timer;
	usec_t last_write;
	int error; /* of the last write */
	void (*flushed)(struct store *store);

	/* The thread that writes, and what belongs to it while it runs. */
	struct work work;
	cJSON *file;
	struct state_entry *batch;
	int result;
};

/* Reads the file, and restores each display as it is added. Any failure is only a warning. */
void store_init(struct store *store, struct display_list *displays, const char *directory);

/* Comes after the displays are first configured. After a reload the store calls it itself. */
void store_restore_settings(struct store *store);

/* Only after `flushed`. */
void store_finish(struct store *store);

/* Writes what has not been written yet, and then calls `flushed`, from the loop. */
void store_flush(struct store *store, void (*flushed)(struct store *));

static inline bool store_is_writing(const struct store *store)
{
	return work_is_running(&store->work);
}

/* Refuses, with the reason, if a change that should have been written has not been. */
bool store_check_saved(const struct store *store, struct fault *fault);

/* An object in the file for another part of the daemon. After a change, call store_touch(). */
cJSON *store_section(struct store *store, const char *name);
void store_touch(struct store *store);

/* As store_section(), but NULL if the file has no such section yet. */
const cJSON *store_find_section(const struct store *store, const char *name);

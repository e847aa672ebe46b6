/*
 * The state file's entry for each display, whether or not the configuration has it now. An entry's
 * content is kept as JSON text between writes, and is described again only when it has changed.
 */
#pragma once

#include "daemon/state/journal.h"
#include "daemon/state/snapshot.h"

struct state_entry;

/* The next two return false, with the first cause, if something had to be left out. */

/* Empties `displays`, the file's object of that name. */
bool entries_read(struct list *entries, cJSON *displays, struct fault *fault);

/*
 * Gives a display that has just been made what its entry has. The entry then follows the display.
 */
bool entries_attach(struct list *entries, struct display *display, struct fault *fault);

/* Keeps what a display has, before it is freed. */
void entries_detach(struct list *entries, const struct display *display);

/* Calls device_snapshot_hand_over() for each display that is absent. Returns whether any did. */
bool entries_hand_over(struct list *entries, struct display *display,
		       const struct journal *journal);

/* The outputs of the displays that are absent are to start off. */
void entries_forget_outputs(struct list *entries);

/* Adds each entry to `displays`, without its content. Returns the batch for entries_complete(). */
struct state_entry *entries_put(struct list *entries, cJSON *displays);

/* Adds the content. It is for a thread: meanwhile, only displays may be attached and detached. */
void entries_complete(struct state_entry *batch);

/*
 * Drops the entries that have been absent longest, until the rest are within the limits of the
 * displays that are present. Returns whether it dropped any.
 */
bool entries_limit_absent(struct list *entries, const struct journal *journal, struct log *log);

void entries_finish(struct list *entries);

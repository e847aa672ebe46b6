/* The state file's entry for each display, whether or not the configuration has it now. */
#pragma once

#include "daemon/state/journal.h"
#include "daemon/state/writer.h"

/* The next two return false, with the first cause, if something had to be left out. */

/* Empties `displays`, the file's object of that name. */
bool entries_read(struct list *entries, cJSON *displays, struct fault *fault);

/*
 * Gives a display that has just been made what its entry has. The entry then follows the display.
 */
bool entries_attach(struct list *entries, struct display *display, struct fault *fault);

/* Keeps what a display has, before it is freed. */
void entries_detach(struct list *entries, const struct display *display);

bool entries_have(const struct list *entries, const char *name);

/*
 * Drops the entries that have been absent longest, until the rest are within the limits of the
 * displays that are present. Returns whether it dropped any.
 */
bool entries_limit_absent(struct list *entries, const struct journal *journal, struct log *log);

/* Calls journal_correct() for each entry, and returns whether any changed. */
bool entries_correct_outputs(struct list *entries, const struct journal *journal, bool is_current);
void entries_remove_journals(const struct list *entries, const struct journal *journal);

/* Calls writer_put() for each entry. */
void entries_put(struct list *entries, struct writer *writer, cJSON *file);

void entries_finish(struct list *entries);

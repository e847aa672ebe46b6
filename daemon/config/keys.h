/* Fills a struct from a section's entries, by a table of keys. */
#pragma once

#include "daemon/config/lines.h"
#include "lib/base/param.h"

enum { MAX_KEYS = 48 }; /* in a table */

/*
 * Reads the section into the struct at `target`, and gives each key that it lacks its preset. Keys
 * that are not in the table are passed over: sections_read() reports those.
 */
void keys_read(const struct param *keys, const struct section *section, void *target,
	       struct mistakes *mistakes);

/* Gives every key its preset, for a section that is not there. */
void keys_preset(const struct param *keys, void *target);

/* The steps of keys_read(), for a section whose keys are not all in one table. */
const struct param *keys_find(const struct param *keys, const char *name);
/* `*given_at` is the line that gave this key before, or 0. Returns whether the member was filled.
 */
bool key_read(const struct param *key, const struct entry *entry, void *target, uint32_t *given_at,
	      struct mistakes *mistakes);

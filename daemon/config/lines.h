/* The file's syntax: sections of keys and values, with no regard to what they mean. */
#pragma once

#include <stdbool.h>

#include "daemon/config/mistakes.h"

struct entry {
	uint32_t line;
	const char *key;
	const char *value; /* without quotes or comment; NULL if it has a reported mistake */
};

struct section {
	uint32_t line;
	/* The words of "[kind name detail]", "" where missing. The detail may hold blanks. */
	const char *kind, *name, *detail;
	uint16_t hash; /* of those words in lower case, to compare headings quickly */
	bool left_out; /* of managed.conf, for a mistake */
	struct entry *entries;
	size_t entry_count;
};

struct outline {
	struct section *sections;
	size_t section_count;
	struct entry *entries;
	size_t entry_count;
};

/*
 * Splits the text from decode_text() in place; it must outlive the outline. Bad lines are left out.
 * `start` is the file's line 0.
 */
void outline_init(struct outline *outline, char *text, uint32_t start, struct mistakes *mistakes);
void outline_finish(struct outline *outline);

/* Turns tabs and no-break or zero-width spaces into blanks. The caller frees the result. */
char *copy_with_plain_blanks(const char *text);

/* The first entry with this key in any letter case, or NULL. */
const struct entry *section_find(const struct section *section, const char *key);

/* The line of that entry, or else of the section's heading. */
uint32_t section_line(const struct section *section, const char *key);

/* A configuration's mistakes. They are found in any order, and reported in that of their lines. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/buffer.h"

/*
 * One number names a file and a line in it. Lines count from 1, and 0 stands for the file as a
 * whole. Files count from 0, so in the first a line's number is just that.
 */
enum { LINE_BITS = 22, MAX_CONFIG_FILES = 256 };

#define LINE_AT(file, line) ((uint32_t)(file) << LINE_BITS | (line))
#define LINE_FILE(at) ((at) >> LINE_BITS)
#define LINE_NUMBER(at) ((at) & ((1U << LINE_BITS) - 1))

enum { MAX_LISTED = 500 }; /* a file that is no configuration at all has a mistake on each line */

struct mistake {
	uint32_t line;
	bool is_warning;
	size_t order; /* qsort() need not be stable */
	char *text;
};

/* A zeroed struct is an empty list. */
struct mistakes {
	char *paths[MAX_CONFIG_FILES];
	struct mistake *list;
	size_t listed;
	size_t count; /* of all that were found, but for warnings; the list keeps only so many */
};

void mistake_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* For what is likely to be wrong, but is accepted. */
void warning_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
	PRINTF_LIKE(3, 4);

struct line_name {
	char text[320];
};

/* For a message at `from` that speaks of another line: "line 3", or "line 3 of FILE". */
struct line_name mistakes_name_line(const struct mistakes *mistakes, uint32_t line, uint32_t from);

void mistakes_sort(struct mistakes *mistakes);

/* Adds "FILE:LINE: what is wrong\n" to `out` for each, unless that is NULL, and frees them. */
void mistakes_finish(struct mistakes *mistakes, struct buffer *out);

/* A file's mistakes. They are found in any order, and reported in the order of their lines. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "lib/base/buffer.h"

struct mistake;

/* A zeroed struct is an empty list. */
struct mistakes {
	struct mistake *list;
	size_t listed;
	size_t count; /* of all that were found, but for warnings; the list keeps only so many */
};

/* Lines count from 1; 0 stands for the file as a whole. */
void mistake_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* For what is likely to be wrong, but is accepted. */
void warning_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Adds "FILE:LINE: what is wrong\n" to `out` for each, and frees them. */
void mistakes_finish(struct mistakes *mistakes, const char *file, struct buffer *out);

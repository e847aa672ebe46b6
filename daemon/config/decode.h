/* Decodes a text file from whichever encoding and line ends its editor used. */
#pragma once

#include <stddef.h>

#include "daemon/config/mistakes.h"

/* Stands for text in some other code page, which does no harm in a comment. */
enum { UNDECODED = 0xFFFD };

/*
 * Returns the text as UTF-8 in which every line ends with '\n', for the caller to free. It takes
 * UTF-8, UTF-16, UTF-32 and Windows-1252. For a binary file it returns NULL. `start` is the file's
 * line 0.
 */
char *decode_text(const char *bytes, size_t size, uint32_t start, struct mistakes *mistakes);

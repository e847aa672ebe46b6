/* Reading the words and numbers that people type. Letter case never matters. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/buffer.h"

/* Sets of characters, for strspn(). */
#define DECIMAL_DIGITS "0123456789"
#define HEX_DIGITS DECIMAL_DIGITS "abcdefABCDEF"
#define NUMBER_CHARS DECIMAL_DIGITS "+-.eE"

/* yes, true, on or 1; no, false, off or 0. */
bool word_to_bool(const char *word, bool *value);

/* A finite decimal number and nothing else: no white space, hexadecimal, "nan" or "inf". */
bool word_to_number(const char *word, double *value);

/* A number of seconds, or one with the unit ms, s, m, min, h or d. */
bool word_to_seconds(const char *word, double *seconds);

/* Pairs of hexadecimal digits, with any blanks between pairs; at most `capacity` of them. */
bool word_to_bytes(const char *word, uint8_t *bytes, size_t capacity, size_t *size);

/* The index of `word` in a NULL-ended list, or -1. */
int32_t word_index(const char *word, const char *const *choices);

/* Adds a NULL-ended list as "a, b or c". */
void word_add_choices(struct buffer *out, const char *const *choices);

/* The search for what a mistyped word was meant to be. Set `typed`, then offer each candidate. */
struct suggestion {
	const char *typed;
	const char *nearest; /* NULL while nothing has come close */
	size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);

/* NULL for an empty string. */
static inline const char *word_or_null(const char *string)
{
	return string[0] != '\0' ? string : NULL;
}

/* Moves `*at` past `prefix`, if the text begins with it. */
bool word_skip(const char **at, const char *prefix);

/* Cuts the white space off both ends, in place. */
char *word_trim(char *text);

/* Like strlcpy(), but returns whether all of `string` fitted, and never splits a character. */
bool word_copy(char *to, size_t capacity, const char *string);

#define WORD_COPY(array, string) word_copy(array, sizeof(array), string)

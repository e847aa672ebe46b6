/*
 * Searches in a stretch of an expression's text. They see only its top level: what is inside a
 * placeholder, double quotes or parentheses is skipped.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct span {
	const char *start, *end;
};

/* The text from `start` to `end`, without the blanks around it. */
struct span span_of(const char *start, const char *end);

/* What follows the character or the enclosure at `at`; NULL if that is never closed. */
const char *span_skip(struct span span, const char *at);

/* Whether all of it is one enclosure that begins with `opener`. */
bool span_is_enclosed(struct span span, char opener);

/* Unlike the other searches, this looks inside quotes and parentheses too. */
bool span_has_placeholder(struct span span);

/* The first of these characters, or NULL. */
const char *span_find_char(struct span span, const char *chars);

/* The first `word`, in any letter case, that follows a blank and is followed by one or the end. */
const char *span_find_word(struct span span, const char *word);

/* The last of `signs` that has a blank on each side, or NULL. */
const char *span_find_sign(struct span span, const char *signs);

/* The first of = != < <= > >=, or NULL. */
const char *span_find_comparison(struct span span);

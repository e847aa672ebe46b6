/* The operators of conditions and maps: = != < <= > >= */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Each is the set of the outcomes that satisfy it. */
enum comparison {
	COMPARE_LESS = 1 << 0,
	COMPARE_EQUAL = 1 << 1,
	COMPARE_GREATER = 1 << 2,
	COMPARE_AT_MOST = COMPARE_LESS | COMPARE_EQUAL,
	COMPARE_AT_LEAST = COMPARE_GREATER | COMPARE_EQUAL,
	COMPARE_UNEQUAL = COMPARE_LESS | COMPARE_GREATER,
};

/* Returns the length of the operator that `text` begins with, or 0 if there is none. */
size_t comparison_read(const char *text, enum comparison *comparison);

/* Returns the first operator of `template` that is outside a placeholder, or NULL. */
const char *comparison_find(const char *template);

/* Whether it asks which side is larger, and not only whether the two are the same. */
bool comparison_is_ordered(enum comparison comparison);

bool comparison_holds(enum comparison comparison, double left, double right);

/* Texts are equal or not, in any letter case, and never less or greater. */
bool comparison_holds_for_words(enum comparison comparison, const char *left, const char *right);

enum operand_kind { OPERAND_TEXT, OPERAND_NUMBER, OPERAND_CLOCK };

/* `*value` is the number, or the seconds since midnight. */
enum operand_kind operand_read(const char *text, double *value);

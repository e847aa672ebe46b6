/* Numbers as devices write them: "21.5", "48,26", "1.234,5", "21.46 °C". */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_SIZE = 48 };

/* The decimal sign of a payload. It matters only for "1,234" and "1.234". */
enum decimal_sign { SIGN_AUTO, SIGN_POINT, SIGN_COMMA };

enum number_result {
	NUMBER_NONE,
	NUMBER_FOUND,
	NUMBER_AMBIGUOUS, /* "1,234" under SIGN_AUTO */
};

struct number {
	double value;
	char spelling[NUMBER_SIZE]; /* with a point, and without grouping, unit or plus sign */
	const char *unit;           /* the rest of the text, with any blank ahead of it */
};

enum number_result number_read(const char *text, enum decimal_sign sign, struct number *number);

/* The length of the exponent that `text` begins with, such as "e-3"; or 0. */
size_t number_exponent_size(const char *text);

/* Removes the zeros that end a fraction. The spelling has no exponent. */
void number_trim(char *spelling);

/* With as many decimals as it needs, up to 9, which hides the noise of binary arithmetic. */
void number_spell(char out[NUMBER_SIZE], double value);

/* With exactly this many decimals. None of these three writes "-0". */
void number_round(char out[NUMBER_SIZE], double value, int32_t decimals);

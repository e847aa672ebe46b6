#include "lib/value/comparison.h"

#include <string.h>
#include <strings.h>

#include "lib/base/words.h"
#include "lib/value/times.h"

size_t comparison_read(const char *text, enum comparison *comparison)
{
	/* An operator comes before any that it begins with. */
	static const struct {
		const char *spelling;
		enum comparison comparison;
	} operators[] = {
		{ "==", COMPARE_EQUAL },    { "!=", COMPARE_UNEQUAL }, { "<>", COMPARE_UNEQUAL },
		{ "≠", COMPARE_UNEQUAL },   { "<=", COMPARE_AT_MOST }, { "≤", COMPARE_AT_MOST },
		{ ">=", COMPARE_AT_LEAST }, { "≥", COMPARE_AT_LEAST }, { "=", COMPARE_EQUAL },
		{ "<", COMPARE_LESS },      { ">", COMPARE_GREATER },
	};

	for (size_t i = 0; i < ARRAY_SIZE(operators); i++) {
		if (*text != *operators[i].spelling)
			continue;

		const size_t size = strlen(operators[i].spelling);

		if (strncmp(text, operators[i].spelling, size) == 0) {
			*comparison = operators[i].comparison;
			return size;
		}
	}
	return 0;
}

const char *comparison_find(const char *template)
{
	enum comparison comparison;

	for (const char *at = template; *at != '\0'; at++) {
		if (at[0] == '{' && at[1] == '{')
			at++;
		else if (at[0] == '{' && strchr(at, '}'))
			at = strchr(at, '}');
		else if (comparison_read(at, &comparison) > 0)
			return at;
	}
	return NULL;
}

bool comparison_is_ordered(enum comparison comparison)
{
	return comparison != COMPARE_EQUAL && comparison != COMPARE_UNEQUAL;
}

bool comparison_holds(enum comparison comparison, double left, double right)
{
	if (left == right)
		return comparison & COMPARE_EQUAL;
	return comparison & (left < right ? COMPARE_LESS : COMPARE_GREATER);
}

bool comparison_holds_for_words(enum comparison comparison, const char *left, const char *right)
{
	return comparison == (strcasecmp(left, right) == 0 ? COMPARE_EQUAL : COMPARE_UNEQUAL);
}

enum operand_kind operand_read(const char *text, double *value)
{
	int32_t seconds;

	text += strspn(text, " "); /* strftime() pads %e and %k */
	if (word_to_number(text, value))
		return OPERAND_NUMBER;
	if (!times_take_clock(&text, &seconds) || *text != '\0')
		return OPERAND_TEXT;
	*value = seconds;
	return OPERAND_CLOCK;
}

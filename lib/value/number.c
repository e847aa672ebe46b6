#include "lib/value/number.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/words.h"

enum { GROUP = 3, MAX_UNIT_SIZE = 16 };

/* "°C", " kWh", "%" and " µg/m3" are units. The rest of "12:30", "1h30" or "0xFF" is not. */
static bool is_unit(const char *text)
{
	const char *unit = text + (*text == ' ');
	const size_t size = strlen(unit);

	if (size == 0)
		return true;
	if (size > MAX_UNIT_SIZE || tolower((uint8_t)*text) == 'x' ||
	    !(isalpha((uint8_t)*unit) || *unit == '%' || (uint8_t)*unit >= 0x80))
		return false;

	const char *stop = strpbrk(unit, DECIMAL_DIGITS " ");

	return !stop || (stop[-1] == 'm' && (*stop == '2' || *stop == '3') && stop[1] == '\0');
}

/* Whether the text is digits with `separator` between thousands, such as "12,345,678". */
static bool is_grouped(const char *text, size_t size, char separator)
{
	if (size <= GROUP || size % (GROUP + 1) == 0 || *text == '0')
		return false;
	for (size_t i = 0; i < size; i++)
		if ((size - i) % (GROUP + 1) == 0 ? text[i] != separator
						  : !isdigit((uint8_t)text[i]))
			return false;
	return true;
}

/*
 * Sets `*whole` to the length of the part ahead of the decimal sign. `text` begins with `size`
 * digits, points and commas.
 */
static enum number_result find_decimal_sign(const char *text, size_t size, enum decimal_sign sign,
					    size_t *whole)
{
	size_t last = size;

	while (last > 0 && isdigit((uint8_t)text[last - 1]))
		last--;
	*whole = size;
	if (last == 0)
		return NUMBER_FOUND;

	const char mark = text[last - 1];

	/* 1.234 is a fraction by default, 1,234 could be either, and 1,234,567 is whole. */
	if (is_grouped(text, size, mark)) {
		const bool alone = strspn(text, DECIMAL_DIGITS) == last - 1;

		if (alone && mark == ',' && sign == SIGN_AUTO)
			return NUMBER_AMBIGUOUS;
		if (!alone || (mark == ',') != (sign == SIGN_COMMA))
			return NUMBER_FOUND;
	}
	*whole = last - 1;
	return strspn(text, DECIMAL_DIGITS) == *whole ||
			       is_grouped(text, *whole, mark == ',' ? '.' : ',')
		       ? NUMBER_FOUND
		       : NUMBER_NONE;
}

size_t number_exponent_size(const char *text)
{
	if (*text != 'e' && *text != 'E')
		return 0;

	const size_t start = text[1] == '+' || text[1] == '-' ? 2 : 1;
	const size_t digits = strspn(text + start, DECIMAL_DIGITS);

	return digits > 0 ? start + digits : 0;
}

enum number_result number_read(const char *text, enum decimal_sign sign, struct number *number)
{
	char *out = number->spelling;
	size_t whole;

	if (strnlen(text, NUMBER_SIZE + MAX_UNIT_SIZE) == NUMBER_SIZE + MAX_UNIT_SIZE)
		return NUMBER_NONE;
	if (word_skip(&text, "-") || word_skip(&text, "−"))
		*out++ = '-';
	else
		word_skip(&text, "+");

	const size_t size = strspn(text, DECIMAL_DIGITS ".,");
	const size_t end = size + number_exponent_size(text + size);

	number->unit = text + end;
	if (size == 0 || end > NUMBER_SIZE - sizeof("-") || !is_unit(number->unit))
		return NUMBER_NONE;

	const enum number_result result = find_decimal_sign(text, size, sign, &whole);

	if (result != NUMBER_FOUND)
		return result;
	for (size_t i = 0; i < end; i++) {
		if (i == whole && whole < size)
			*out++ = '.';
		else if (i >= whole || isdigit((uint8_t)text[i]))
			*out++ = text[i];
	}
	*out = '\0';
	return word_to_number(number->spelling, &number->value) ? NUMBER_FOUND : NUMBER_NONE;
}

static void drop_sign_of_zero(char *spelling)
{
	if (spelling[0] == '-' && spelling[strspn(spelling, "-0.")] == '\0')
		memmove(spelling, spelling + 1, strlen(spelling));
}

void number_trim(char *spelling)
{
	char *point = strchr(spelling, '.');
	char *end = strchr(spelling, '\0');

	if (point && point > spelling && isdigit((uint8_t)point[-1])) {
		while (end[-1] == '0')
			end--;
		*(end - 1 == point ? point : end) = '\0';
	}
	drop_sign_of_zero(spelling);
}

void number_round(char out[NUMBER_SIZE], double value, int32_t decimals)
{
	if (snprintf(out, NUMBER_SIZE, "%.*f", (int)decimals, value) >= NUMBER_SIZE)
		snprintf(out, NUMBER_SIZE, "%.15g", value);
	drop_sign_of_zero(out);
}

void number_spell(char out[NUMBER_SIZE], double value)
{
	if (value <= -1e6 || value >= 1e6) { /* nine decimals would be more than a double holds */
		snprintf(out, NUMBER_SIZE, "%.15g", value);
	} else {
		snprintf(out, NUMBER_SIZE, "%.9f", value);
		number_trim(out);
	}
}

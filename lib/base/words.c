#include "lib/base/words.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/base/utf8.h"

enum { LONGEST_COMPARED = 48 };

bool word_to_bool(const char *word, bool *value)
{
	static const char *const words[] = { "no", "yes", "false", "true", "off",
					     "on", "0",   "1",     NULL };
	const int32_t index = word_index(word, words);

	if (index >= 0)
		*value = index % 2 == 1;
	return index >= 0;
}

bool word_to_number(const char *word, double *value)
{
	char *end;

	if (word[strspn(word, NUMBER_CHARS)] != '\0')
		return false;
	*value = strtod(word, &end);
	return end != word && *end == '\0' && isfinite(*value);
}

bool word_to_seconds(const char *word, double *seconds)
{
	static const char *const units[] = { "", "ms", "s", "m", "min", "h", "d", NULL };
	static const double lengths[] = { 1, 0.001, 1, 60, 60, 3600, 86400 };
	const size_t size = strspn(word, NUMBER_CHARS);
	const int32_t unit = word_index(word + size + (word[size] == ' ' && word[size + 1]), units);
	char *end;

	*seconds = strtod(word, &end) * lengths[MAX(unit, 0)];
	return unit >= 0 && size > 0 && end == word + size && isfinite(*seconds);
}

bool word_to_bytes(const char *word, uint8_t *bytes, size_t capacity, size_t *size)
{
	for (*size = 0; *(word += strspn(word, " ")) != '\0'; word += 2) {
		if (!isxdigit((uint8_t)word[0]) || !isxdigit((uint8_t)word[1]) || *size == capacity)
			return false;
		bytes[(*size)++] =
			(uint8_t)strtoul((const char[]){ word[0], word[1], '\0' }, NULL, 16);
	}
	return true;
}

int32_t word_index(const char *word, const char *const *choices)
{
	for (int32_t i = 0; choices[i]; i++)
		if (strcasecmp(word, choices[i]) == 0)
			return i;
	return -1;
}

void word_add_choices(struct buffer *out, const char *const *choices)
{
	for (size_t i = 0; choices[i]; i++) {
		if (i > 0)
			buffer_add_string(out, choices[i + 1] ? ", " : " or ");
		buffer_add_string(out, choices[i]);
	}
}

/* How many characters must be added, removed or replaced to make `a` into `b`. */
static size_t edit_distance(const char *a, const char *b)
{
	const size_t a_size = strnlen(a, LONGEST_COMPARED);
	const size_t b_size = strnlen(b, LONGEST_COMPARED);
	size_t row[LONGEST_COMPARED + 1];

	for (size_t j = 0; j <= LONGEST_COMPARED; j++)
		row[j] = j;
	for (size_t i = 0; i < a_size; i++) {
		size_t diagonal = row[0]++;

		for (size_t j = 0; j < b_size; j++) {
			const size_t replaced =
				diagonal + (tolower((uint8_t)a[i]) != tolower((uint8_t)b[j]));

			diagonal = row[j + 1];
			row[j + 1] = MIN(replaced, MIN(row[j], diagonal) + 1);
		}
	}
	return row[b_size];
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
	const size_t distance = edit_distance(suggestion->typed, candidate);
	const size_t longer = MAX(strlen(candidate), strnlen(suggestion->typed, LONGEST_COMPARED));

	if (distance > (longer + 1) / 2 ||
	    (suggestion->nearest && distance >= suggestion->distance))
		return;
	suggestion->nearest = candidate;
	suggestion->distance = distance;
}

bool word_copy(char *to, size_t capacity, const char *string)
{
	const size_t size = strnlen(string, capacity - 1);

	memcpy(to, string, size);
	to[size] = '\0';
	if (string[size] == '\0')
		return true;
	utf8_drop_invalid(to);
	return false;
}

bool word_skip(const char **at, const char *prefix)
{
	const size_t size = strlen(prefix);
	const bool found = strncasecmp(*at, prefix, size) == 0;

	if (found)
		*at += size;
	return found;
}

char *word_trim(char *text)
{
	size_t size = strlen(text);

	while (size > 0 && strchr(" \t\r\n", text[size - 1]))
		text[--size] = '\0';
	return text + strspn(text, " \t\r\n");
}

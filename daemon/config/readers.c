#include "daemon/config/readers.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/usec.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"
#include "lib/protocol/model.h"

#define SHORTEST_TIME 0.01 /* seconds; a shorter interval would only keep the daemon busy */
#define LONGEST_TIME (365 * 24 * 60 * 60)

bool text_to_whole(const char *text, int32_t min, int32_t max, int32_t *value)
{
	const char *digits = text + (*text == '-' || *text == '+');
	const long long number = strtoll(text, NULL, 10);

	if (*digits == '\0' || digits[strspn(digits, DECIMAL_DIGITS)] != '\0' || number < min ||
	    number > max)
		return false;
	*value = (int32_t)number;
	return true;
}

bool has_decimal_comma(const char *text)
{
	return strchr(text, ',') && text[strspn(text, DECIMAL_DIGITS "+-.,")] == '\0';
}

bool text_to_number(const char *text, const char *expected, double *value, struct fault *fault)
{
	double number;

	if (has_decimal_comma(text))
		return fail(fault, FAULT_INVALID,
			    "a comma in a number is ambiguous; write 1.5 with a point, and 1500 "
			    "without a separator");
	if (!word_to_number(text, &number))
		return fail(fault, FAULT_INVALID, "must be %s", expected);
	*value = number;
	return true;
}

bool text_to_seconds(const char *text, double *seconds, struct fault *fault)
{
	return word_to_seconds(text, seconds) ||
	       text_to_number(text, "a number of seconds, or a time such as 90s, 5m, 2h or 1d",
			      seconds, fault);
}

static bool is_noncharacter(uint32_t ch)
{
	return (ch >= 0xFDD0 && ch <= 0xFDEF) || (ch & 0xFFFE) == 0xFFFE;
}

bool check_name_characters(const char *text, const char *forbidden, struct fault *fault)
{
	const char *end = text + strlen(text);
	const char *found = strpbrk(text, forbidden);

	if (found)
		return fail(fault, FAULT_INVALID, "must not have a %c in it", *found);
	if (!utf8_is_valid(text, (size_t)(end - text)))
		return fail(fault, FAULT_INVALID, "must be UTF-8");
	while (text < end) {
		const uint32_t ch = utf8_next(&text, end);

		if (utf8_is_control(ch) || is_noncharacter(ch))
			return fail(fault, FAULT_INVALID,
				    "must be printable, and has U+%04" PRIX32 " in it", ch);
	}
	return true;
}

static void store_integer(const struct param *key, int32_t value, void *to)
{
	assert(key->size == 1 || key->size == 2 || key->size == 4);
	if (key->size == 1)
		*(uint8_t *)to = (uint8_t)value;
	else if (key->size == 2)
		*(uint16_t *)to = (uint16_t)value;
	else
		*(int32_t *)to = value;
}

bool read_whole(const struct param *key, const char *text, void *to, struct fault *fault)
{
	const int32_t min =
		key->type == PARAM_ROWS || key->type == PARAM_COLS ? 1 : (int32_t)key->min;
	const int32_t max = key->type == PARAM_ROWS    ? MAX_ROWS
			    : key->type == PARAM_COLS  ? MAX_COLS
			    : key->type == PARAM_LEVEL ? UINT8_MAX
						       : (int32_t)key->max;
	int32_t value;

	if (!text_to_whole(text, min, max, &value))
		return fail(fault, FAULT_INVALID,
			    "must be a whole number from %" PRId32 " to %" PRId32 "%s", min, max,
			    has_decimal_comma(text) ? ", without a comma" : "");
	store_integer(key, value, to);
	return true;
}

static bool read_choice(const struct param *key, const char *text, void *to, struct fault *fault)
{
	const int32_t index = word_index(text, key->choices);
	struct buffer choices = { 0 };

	if (index >= 0) {
		store_integer(key, index, to);
		return true;
	}
	word_add_choices(&choices, key->choices);
	fault_set(fault, FAULT_INVALID, "must be %s", choices.data);
	buffer_finish(&choices);
	return false;
}

bool read_number(const struct param *key, const char *text, void *to, struct fault *fault)
{
	double number;

	if (!text_to_number(text, "a number", &number, fault))
		return false;
	if (key->min < key->max && (number < key->min || number > key->max))
		return fail(fault, FAULT_INVALID, "must be from %.10g to %.10g", key->min,
			    key->max);
	*(double *)to = number;
	return true;
}

bool read_seconds(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	double seconds;

	if (!text_to_seconds(text, &seconds, fault))
		return false;
	if (seconds != 0 && (seconds < SHORTEST_TIME || seconds > LONGEST_TIME))
		return fail(fault, FAULT_INVALID, "must be 0, or from %g to %d seconds",
			    SHORTEST_TIME, LONGEST_TIME);
	*(usec_t *)to = usec_from_seconds(seconds);
	return true;
}

bool read_text(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (strlen(text) >= key->size)
		return fail(fault, FAULT_INVALID, "must be at most %zu bytes long", key->size - 1);
	memset(to, 0, key->size); /* nothing of a longer default may stay */
	return word_copy(to, key->size, text);
}

bool read_some_text(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (*text == '\0')
		return fail(fault, FAULT_INVALID, "must not be empty");
	return check_name_characters(text, "", fault) && read_text(key, text, to, fault);
}

bool read_path(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (*text == '~' || *text == '$')
		return fail(fault, FAULT_INVALID, "%c is not expanded; write the path in full",
			    *text);
	return (key->min > 0 ? read_some_text : read_text)(key, text, to, fault);
}

bool read_topic(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (strpbrk(text, "+#"))
		return fail(fault, FAULT_INVALID,
			    "must be one topic, without the wildcards + and #");
	return read_some_text(key, text, to, fault);
}

bool read_string(UNUSED const struct param *key, const char *text, void *to,
		 UNUSED struct fault *fault)
{
	*(char **)to = xstrdup(text);
	return true;
}

bool read_by_type(const struct param *key, const char *text, void *to, struct fault *fault)
{
	switch (key->type) {
	case PARAM_BOOL:
		return word_to_bool(text, to) || fail(fault, FAULT_INVALID, "must be yes or no");
	case PARAM_INT:
	case PARAM_LEVEL:
	case PARAM_ROWS:
	case PARAM_COLS:
		return read_whole(key, text, to, fault);
	case PARAM_NUMBER:
		return read_number(key, text, to, fault);
	case PARAM_SECONDS:
		return read_seconds(key, text, to, fault);
	case PARAM_CHOICE:
		return read_choice(key, text, to, fault);
	default:
		assert(key->type == PARAM_STRING && key->size > sizeof(char *));
		return read_some_text(key, text, to, fault);
	}
}

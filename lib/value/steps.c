#include "lib/value/steps.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/utf8.h"
#include "lib/base/words.h"

#define BLANKS " \t\r\n"

void steps_finish(struct steps *steps)
{
	map_destroy(steps->map);
	free(steps->pattern);
	free(steps->missing);
}

bool steps_mean_nothing(const struct steps *steps, const char *input)
{
	static const char *const words[] = { "unavailable", "unknown",   "none", "null",
					     "nan",         "-nan",      "inf",  "-inf",
					     "infinity",    "-infinity", NULL };

	return !steps->literal && word_index(input, words) >= 0;
}

/* As in awk, a blank as the separator stands for any run of white space. */
static char *take_part(char **rest, const char *separator)
{
	const bool blank = strcmp(separator, " ") == 0;
	char *part = *rest;
	char *end = blank ? strpbrk(part, BLANKS) : strstr(part, separator);

	*rest = end ? end + (blank ? strspn(end, BLANKS) : strlen(separator)) : NULL;
	if (end)
		*end = '\0';
	return part;
}

bool steps_split(const struct steps *steps, const char *text, char input[INPUT_SIZE])
{
	char copy[MAX_SPLIT_SIZE + 1];
	const size_t size = strnlen(text, MAX_SPLIT_SIZE);
	const bool is_cut = text[size] != '\0';

	memcpy(copy, text, size);
	copy[size] = '\0';

	char *rest = word_trim(copy);
	char *part = rest;

	/* A text that says there is no reading has no parts, but it must still clear the value. */
	const uint8_t count = steps->part == 0 || *rest == '\0' || steps_mean_nothing(steps, rest)
				      ? 0
				      : steps->part;

	for (uint8_t i = 0; i < count; i++) {
		if (!rest)
			return false;
		part = take_part(&rest, steps->split);
	}
	if (is_cut && !rest && count > 1) /* the part may go on past the cut */
		return false;
	word_copy(input, INPUT_SIZE, word_trim(part));
	utf8_drop_invalid(input);
	return true;
}

void region_add_number(const struct region *region, struct buffer *out, const char *spelling)
{
	const size_t whole = strcspn(spelling, ".");

	buffer_add(out, spelling, whole);
	if (spelling[whole] != '\0') {
		buffer_add_string(out, region->decimal_sign);
		buffer_add_string(out, spelling + whole + 1);
	}
}

static bool is_scaled(const struct steps *steps)
{
	return steps->scale != 0 || steps->offset != 0;
}

/* Reads the result back, so that 0.1 × 3 equals 0.3 in a map or a condition. */
static bool scale(const struct steps *steps, struct number *number)
{
	const double value = number->value * (steps->scale != 0 ? steps->scale : 1) + steps->offset;

	if (!isfinite(value))
		return false;
	number_spell(number->spelling, value);
	return word_to_number(number->spelling, &number->value);
}

/* The input; but a timestamp that names no zone is given the value's. */
static const char *with_zone(const struct steps *steps, const char *input, char storage[INPUT_SIZE])
{
	struct timestamp timestamp;

	if (steps->zone[0] == '\0' || !timestamp_parse(input, &timestamp) || !timestamp.is_local)
		return input;
	snprintf(storage, INPUT_SIZE, "%.64s%s%s", input, strchr(input, ':') ? "" : "T00:00",
		 steps->zone);
	return storage;
}

static bool add_time(struct buffer *out, const struct steps *steps, const char *input,
		     const struct number *number, struct rendering *rendering, struct fault *fault)
{
	const struct region *region = rendering->region;
	struct timestamp timestamp;
	char zoned[INPUT_SIZE];

	if (steps->format == FORMAT_DURATION)
		return (number && times_add_duration(out, number->value)) ||
		       fail(fault, FAULT_INVALID, "format = duration needs a number of seconds");
	if (number ? !timestamp_from_epoch(number->value, &timestamp)
		   : !timestamp_parse(with_zone(steps, input, zoned), &timestamp))
		return fail(fault, FAULT_INVALID,
			    "its format needs ISO 8601, or seconds or milliseconds since 1970");

	const int64_t seconds =
		timestamp.is_local ? region->to_utc(timestamp.seconds) : timestamp.seconds;

	if (steps->format == FORMAT_AGO)
		rendering->lasts = times_add_age(out, rendering->wall - SECONDS(seconds));
	else
		region->add_time(region, out, steps->pattern, seconds);
	return true;
}

static void add_number(struct buffer *out, const struct steps *steps, const char *input,
		       const struct number *number, const struct rendering *rendering)
{
	char rounded[NUMBER_SIZE];

	if (steps->decimals != AS_RECEIVED) {
		number_round(rounded, number->value, steps->decimals);
		region_add_number(rendering->region, out, rounded);
	} else if (is_scaled(steps) || rendering->form == FORM_DIGITS) {
		region_add_number(rendering->region, out, number->spelling);
	} else if (strncmp(input + (*input == '+'), number->spelling, strlen(number->spelling)) ==
		   0) {
		buffer_add(out, input, *input == '+');
		region_add_number(rendering->region, out, number->spelling);
		buffer_add_string(out, number->unit);
	} else { /* it has a decimal comma or grouping of its own */
		buffer_add_string(out, input);
	}
}

static bool refuse_text(enum number_result result, struct fault *fault)
{
	if (result == NUMBER_AMBIGUOUS)
		return fail(fault, FAULT_INVALID,
			    "its comma could mark decimals or thousands; set decimal_sign to comma "
			    "or point");
	return fail(fault, FAULT_INVALID, "scale and offset need a number");
}

/* `number` is NULL if the input is not one. */
static bool add_shown(struct buffer *out, const struct steps *steps, const char *input,
		      const struct number *number, struct rendering *rendering, struct fault *fault)
{
	if (steps->format != FORMAT_NONE)
		return add_time(out, steps, input, number, rendering, fault);
	if (number)
		add_number(out, steps, input, number, rendering);
	else
		buffer_add_string(out, input);
	return true;
}

bool steps_add(struct buffer *out, const struct steps *steps, const char *input,
	       struct rendering *rendering, struct fault *fault)
{
	const size_t start = out->size;
	struct number read;
	const enum number_result result = number_read(input, steps->decimal_sign, &read);
	const struct number *number = result == NUMBER_FOUND ? &read : NULL;
	const bool named = steps->map && map_names(steps->map, input);

	rendering->lasts = USEC_NEVER;
	if (*input == '\0')
		return fail(fault, FAULT_INVALID, "it is empty");
	if (steps_mean_nothing(steps, input) && !named)
		return fail(fault, FAULT_INVALID, "it is %s", input);
	if (!number && !named &&
	    (is_scaled(steps) || (result == NUMBER_AMBIGUOUS && steps->decimals != AS_RECEIVED)))
		return refuse_text(result, fault);
	if (number && is_scaled(steps) && !scale(steps, &read))
		return fail(fault, FAULT_INVALID, "it is too large to scale");

	const char *mapped =
		steps->map ? map_find(steps->map, input, number ? &number->value : NULL) : NULL;

	if (mapped)
		buffer_add_string(out, mapped);
	else if (!add_shown(out, steps, input, number, rendering, fault))
		return false;
	if (rendering->form == FORM_RAW) {
		char zoned[INPUT_SIZE];

		buffer_truncate(out, start);
		buffer_add_string(out, number ? number->spelling : with_zone(steps, input, zoned));
		rendering->lasts = USEC_NEVER;
	}
	return true;
}

void steps_add_padded(struct buffer *out, const struct steps *steps, const char *text)
{
	struct text cells = { 0 };

	if (steps->width > 0)
		text_init(&cells, text, strlen(text));

	const int spare = cells.count < steps->width ? (int)(steps->width - cells.count) : 0;
	const int before = steps->align == ALIGN_RIGHT    ? spare
			   : steps->align == ALIGN_CENTER ? spare / 2
							  : 0;

	buffer_printf(out, "%*s%s%*s", before, "", text, spare - before, "");
	text_finish(&cells);
}

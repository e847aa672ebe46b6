#include "lib/value/times.h"

#include <inttypes.h>
#include <string.h>

#include "lib/base/words.h"

#define LARGEST_EPOCH 1e11    /* seconds; a larger number counts milliseconds */
#define CLOCK_SKEW SECONDS(5) /* a timestamp this far ahead still means now */

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

bool timestamp_from_epoch(double epoch, struct timestamp *timestamp)
{
	const double seconds = epoch < LARGEST_EPOCH ? epoch : epoch / 1000;

	if (seconds < 0 || seconds >= LARGEST_EPOCH)
		return false;
	*timestamp = (struct timestamp){ .seconds = (int64_t)seconds };
	return true;
}

/* Reads exactly `count` digits that make a number up to `max`. */
static bool take_digits(const char **at, size_t count, int32_t max, int32_t *value)
{
	if (strspn(*at, DECIMAL_DIGITS) < count)
		return false;
	for (*value = 0; count > 0; count--)
		*value = *value * 10 + *(*at)++ - '0';
	return *value <= max;
}

bool times_take_clock(const char **at, int32_t *seconds)
{
	int32_t hour;
	int32_t minute;
	int32_t second = 0;

	if (!take_digits(at, strspn(*at, DECIMAL_DIGITS) == 1 ? 1 : 2, 24, &hour) ||
	    !word_skip(at, ":") || !take_digits(at, 2, 59, &minute) ||
	    (word_skip(at, ":") && !take_digits(at, 2, 60, &second)))
		return false;
	*seconds = hour * HOUR + minute * MINUTE + second;
	return *seconds <= DAY;
}

static int32_t leap_days_through(int32_t year)
{
	return year / 4 - year / 100 + year / 400;
}

static bool take_date(const char **at, int64_t *days)
{
	static const int32_t starts[] = {
		0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365
	};
	int32_t year;
	int32_t month;
	int32_t day;

	if (!take_digits(at, 4, 9999, &year) || !word_skip(at, "-") ||
	    !take_digits(at, 2, 12, &month) || !word_skip(at, "-") ||
	    !take_digits(at, 2, 31, &day) || year == 0 || month == 0 || day == 0)
		return false;

	const int32_t leap = leap_days_through(year) - leap_days_through(year - 1);

	*days = (int64_t)(year - 1970) * 365 + leap_days_through(year - 1) -
		leap_days_through(1969) + starts[month - 1] + (month > 2 ? leap : 0) + day - 1;
	return day <= starts[month] - starts[month - 1] + (month == 2 ? leap : 0);
}

/* Z, +01, +0100 or +01:00, as seconds east of UTC. */
static bool take_zone(const char **at, int32_t *offset)
{
	const int32_t sign = **at == '-' ? -1 : 1;
	int32_t hours = 0;
	int32_t minutes = 0;

	if (!word_skip(at, "Z") && !word_skip(at, "UTC")) {
		if (!(word_skip(at, "+") || word_skip(at, "-")) || !take_digits(at, 2, 23, &hours))
			return false;
		if ((word_skip(at, ":") || **at != '\0') && !take_digits(at, 2, 59, &minutes))
			return false;
	}
	*offset = sign * (hours * HOUR + minutes * MINUTE);
	return true;
}

bool timestamp_parse(const char *text, struct timestamp *timestamp)
{
	int64_t days;
	int32_t clock = 0;
	int32_t offset = 0;

	if (!take_date(&text, &days))
		return false;
	if (word_skip(&text, "T") || word_skip(&text, " ")) {
		if (!times_take_clock(&text, &clock))
			return false;
		if (word_skip(&text, ".") || word_skip(&text, ","))
			text += strspn(text, DECIMAL_DIGITS);
		word_skip(&text, " ");
	}
	timestamp->is_local = *text == '\0';
	if (!timestamp->is_local && (!take_zone(&text, &offset) || *text != '\0'))
		return false;
	timestamp->seconds = days * DAY + clock - offset;
	return true;
}

bool times_add_duration(struct buffer *out, double seconds)
{
	const double magnitude = MAX(seconds, -seconds);

	if (magnitude >= LARGEST_EPOCH)
		return false;

	const int64_t whole = (int64_t)(magnitude + 0.5);

	if (seconds < 0 && whole > 0)
		buffer_add_string(out, "-");
	if (whole >= HOUR)
		buffer_printf(out, "%" PRId64 ":%02" PRId64, whole / HOUR, whole % HOUR / MINUTE);
	else
		buffer_printf(out, "%" PRId64, whole / MINUTE);
	buffer_printf(out, ":%02" PRId64, whole % MINUTE);
	return true;
}

usec_t times_add_age(struct buffer *out, usec_t age)
{
	static const struct {
		usec_t length;
		char symbol;
	} units[] = { { SECONDS(DAY), 'd' },
		      { SECONDS(HOUR), 'h' },
		      { SECONDS(MINUTE), 'm' },
		      { SECONDS(1), 's' } };
	const bool future = age < -CLOCK_SKEW;
	const usec_t span = future ? -age : MAX(age, 0);
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(units) && span < units[i].length)
		i++;

	const usec_t unit = units[i].length;

	buffer_printf(out, "%s%" PRId64 "%c", future ? "in " : "", span / unit, units[i].symbol);
	return future ? span % unit + 1 : (span / unit + 1) * unit - age;
}

/* The letter of the conversion that begins at `percent`. */
static const char *conversion_letter(const char *percent)
{
	const char *at = percent + 1 + strspn(percent + 1, "_-^#" DECIMAL_DIGITS);

	return at + (*at == 'E' || *at == 'O');
}

usec_t times_finest_unit(const char *format)
{
	int32_t unit = DAY;

	for (const char *at = strchr(format, '%'); at; at = strchr(at + 1, '%')) {
		at = conversion_letter(at);
		if (*at == '\0')
			break;
		if (strchr("crsSTX+", *at))
			unit = 1;
		else if (strchr("MR", *at))
			unit = MIN(unit, MINUTE);
		else if (strchr("HIklpPzZ", *at))
			unit = MIN(unit, HOUR);
	}
	return SECONDS(unit);
}

bool times_check_format(const char *format, struct fault *fault)
{
	if (!strchr(format, '%'))
		return fail(fault, FAULT_INVALID,
			    "a time needs the %% codes of strftime(3), such as time:%%H:%%M");
	for (const char *at = strchr(format, '%'); at; at = strchr(at + 1, '%')) {
		const char *start = at;

		at = conversion_letter(at);
		if (*at == '\0' || !strchr("aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%", *at))
			return fail(fault, FAULT_INVALID, "strftime(3) has no code %.*s",
				    (int)MIN(at - start + 1, 8), start);
	}
	return true;
}

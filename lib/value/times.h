/* Timestamps as devices write them, and spans of time as people read them. */
#pragma once

#include <stdbool.h>

#include "lib/base/buffer.h"
#include "lib/base/fault.h"
#include "lib/base/usec.h"

struct timestamp {
	int64_t seconds; /* since 1970 */
	bool is_local;   /* it named no zone, so `seconds` still includes the zone's offset */
};

/* Takes seconds or milliseconds since 1970, up to the year 5138. */
bool timestamp_from_epoch(double epoch, struct timestamp *timestamp);

/* Takes ISO 8601: a date, and optionally a time (after T or a blank) and a zone. */
bool timestamp_parse(const char *text, struct timestamp *timestamp);

/* Reads H:MM or H:MM:SS at `*at`, up to 24:00, as seconds since midnight, and moves past it. */
bool times_take_clock(const char **at, int32_t *seconds);

/* Adds "1:23:45", or "3:45" below an hour. False if the number is too large. */
bool times_add_duration(struct buffer *out, double seconds);

/* Adds "42s", "5m", "3h" or "2d"; "in 5m" for the future. Returns how long that stays true. */
usec_t times_add_age(struct buffer *out, usec_t age);

/* The smallest unit that a format for strftime() shows: a second, a minute, an hour or a day. */
usec_t times_finest_unit(const char *format);

/* Refuses a format for strftime() that has no conversion, or an unknown one. */
bool times_check_format(const char *format, struct fault *fault);

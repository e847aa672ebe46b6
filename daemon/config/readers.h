/* Readers for the types of setting that several sections have. */
#pragma once

#include "lib/base/param.h"

/*
 * For a key whose row names no reader. The member is a bool, an integer of 8, 16 or 32 bits, an
 * enum in the order of `choices`, a double, a usec_t, or a char[] that may not be left empty.
 */
key_reader read_by_type;

key_reader read_whole;     /* an integer, from `min` to `max` */
key_reader read_number;    /* double */
key_reader read_seconds;   /* usec_t */
key_reader read_text;      /* char[], which may be left empty */
key_reader read_some_text; /* char[], which may not */
key_reader read_path;      /* char[], of at least `min` bytes */
key_reader read_topic;     /* char[], without wildcards */
key_reader read_string;    /* char *, allocated */

/* Decimal digits and nothing else, after an optional sign. */
bool text_to_whole(const char *text, int32_t min, int32_t max, int32_t *value);

/* Whether it is digits with a comma among them. */
bool has_decimal_comma(const char *text);

/* `expected` completes "must be ...". */
bool text_to_number(const char *text, const char *expected, double *value, struct fault *fault);
bool text_to_seconds(const char *text, double *seconds, struct fault *fault);

/* Refuses what MQTT could not carry, or what holds one of the ASCII characters `forbidden`. */
bool check_name_characters(const char *text, const char *forbidden, struct fault *fault);

/* What every target has: its entry point, its input, and the checks that several share. */
#pragma once

#include "daemon/base/json.h"
#include "tests/unit/check.h"

/* Returns 0. A property that does not hold ends the program. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What is left of a target's input. */
struct input {
	const uint8_t *at;
	size_t size;
};

/* 0 once it has run out. */
uint8_t input_byte(struct input *input);

/* Takes `size` bytes, or as many as there are. */
struct input input_take(struct input *input, size_t size);

/* Takes all up to `separator` or to the end, and replaces the contents of `out` with it. */
void input_until(struct input *input, const char *separator, struct buffer *out);

/* UTF-8 with nothing that a terminal would act on. */
void check_printable(const char *text, size_t size);

/* One line of JSON, in UTF-8. The caller deletes the result. */
cJSON *check_json(const char *text, size_t size);

/* An error object with a code, a message and one of the documented kinds. */
void check_error(const cJSON *error);

/* Deletes both. */
void check_alike(cJSON *actual, cJSON *expected);

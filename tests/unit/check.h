/* All of the unit tests' framework. A failed check says where and why, and ends the program. */
#pragma once

#include <inttypes.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FAIL(...)                                                                      \
	(fprintf(stderr, "%s:%d: ", __FILE__, __LINE__), fprintf(stderr, __VA_ARGS__), \
	 fputc('\n', stderr), abort())

#define CHECK(condition) ((condition) ? (void)0 : FAIL("not so: %s", #condition))

#define CHECK_INT(actual, expected)                                                           \
	do {                                                                                  \
		const int64_t actual_ = (int64_t)(actual), expected_ = (int64_t)(expected);   \
		if (actual_ != expected_)                                                     \
			FAIL("%s is %" PRId64 ", not %" PRId64, #actual, actual_, expected_); \
	} while (0)

#define CHECK_STRING(actual, expected)                                                 \
	do {                                                                           \
		const char *actual_ = (actual), *expected_ = (expected);               \
		if (strcmp(actual_, expected_) != 0)                                   \
			FAIL("%s is \"%s\", not \"%s\"", #actual, actual_, expected_); \
	} while (0)

#define CHECK_CONTAINS(actual, part)                                                       \
	do {                                                                               \
		const char *actual_ = (actual), *part_ = (part);                           \
		if (!strstr(actual_, part_))                                               \
			FAIL("%s is \"%s\", which lacks \"%s\"", #actual, actual_, part_); \
	} while (0)

/* `expected` is spelt as in the manuals: "FE 47 01 02". */
#define CHECK_BYTES(bytes, size, expected)                                       \
	do {                                                                     \
		char hex_[4096];                                                 \
		CHECK_STRING(to_hex(hex_, sizeof(hex_), bytes, size), expected); \
	} while (0)

#define RUN(test) (test(), printf("ok %s\n", #test))

static inline const char *to_hex(char *hex, size_t capacity, const uint8_t *bytes, size_t size)
{
	size_t used = 0;

	CHECK(size * 3 < capacity);
	hex[0] = '\0';
	for (size_t i = 0; i < size; i++)
		used += (size_t)sprintf(hex + used, i > 0 ? " %02X" : "%02X", bytes[i]);
	return hex;
}

/* From 0 to `limit` - 1, the same on every machine for the same seed (SplitMix64). */
static inline uint32_t random_below(uint64_t *seed, uint32_t limit)
{
	uint64_t z = *seed += 0x9E3779B97F4A7C15;

	z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
	z = (z ^ z >> 27) * 0x94D049BB133111EB;
	return (uint32_t)((z ^ z >> 31) % limit);
}

/* The set of things that a template or a condition depends on, or that have just changed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "lib/render/template.h"

enum { MAX_VALUES = 256 };

/* A zeroed struct is the empty set. */
struct input_set {
	uint32_t kinds;                   /* a bit for each enum part_kind but PART_VALUE */
	uint64_t values[MAX_VALUES / 64]; /* a bit for each [value], by its index in the file */
};

#define INPUT_KIND(kind) (UINT32_C(1) << (kind))

/* The inputs of the welcome screen. */
#define MACHINE_INPUTS                                                              \
	((struct input_set){ .kinds = INPUT_KIND(PART_HOST) | INPUT_KIND(PART_IP) | \
				      INPUT_KIND(PART_BROKER) })

static inline void input_set_add_value(struct input_set *set, size_t index)
{
	set->values[index / 64] |= UINT64_C(1) << index % 64;
}

static inline void input_set_add(struct input_set *set, const struct input_set *more)
{
	set->kinds |= more->kinds;
	for (size_t i = 0; i < ARRAY_SIZE(set->values); i++)
		set->values[i] |= more->values[i];
}

/* The first value of the set from `index` on, or MAX_VALUES. */
static inline size_t input_set_next_value(const struct input_set *set, size_t index)
{
	for (; index < MAX_VALUES; index += 64 - index % 64) {
		const uint64_t rest = set->values[index / 64] >> index % 64;

		if (rest != 0)
			return index + (size_t)__builtin_ctzll(rest);
	}
	return MAX_VALUES;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `index` is declared. */
#define for_each_value(index, set)                                            \
	for (size_t index = input_set_next_value(set, 0); index < MAX_VALUES; \
	     index = input_set_next_value(set, index + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline struct input_set input_set_of_value(size_t index)
{
	struct input_set set = { 0 };

	input_set_add_value(&set, index);
	return set;
}

static inline bool input_set_has_value(const struct input_set *set, size_t index)
{
	return set->values[index / 64] >> index % 64 & 1;
}

static inline bool input_sets_overlap(const struct input_set *a, const struct input_set *b)
{
	uint64_t common = a->kinds & b->kinds;

	for (size_t i = 0; i < ARRAY_SIZE(a->values); i++)
		common |= a->values[i] & b->values[i];
	return common != 0;
}

static inline bool input_set_is_empty(const struct input_set *set)
{
	return !input_sets_overlap(set, set);
}

/* What the tests of lib/protocol share. */
#pragma once

#include "lib/base/words.h"
#include "lib/protocol/model.h"
#include "tests/unit/check.h"

static inline struct model named(const char *name)
{
	struct model model;
	struct fault fault;

	if (!model_named(&model, name, 0, &fault))
		FAIL("%s", fault.message);
	return model;
}

static inline struct model identified(uint8_t type, uint8_t firmware)
{
	struct model model;
	struct fault fault;

	if (!model_identify(&model, type, firmware, &fault))
		FAIL("%s", fault.message);
	return model;
}

/* The bytes that "FE 47 01 02" spells, and how many they are. */
static inline size_t from_hex(const char *hex, uint8_t *bytes, size_t capacity)
{
	size_t size;

	CHECK(word_to_bytes(hex, bytes, capacity, &size));
	return size;
}

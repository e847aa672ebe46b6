/* One message's payload, parsed at most once however many values read it. */
#pragma once

#include "lib/value/document.h"
#include "lib/value/steps.h"

enum { MAX_VALUE_PAYLOAD = 64 * 1024, EXCERPT_SIZE = 84, MEMBERS_SIZE = 256 };

/* Why a payload gave a value no input. */
enum miss {
	MISS_NONE,
	/* These leave the value as it was. */
	MISS_WHERE,
	MISS_NOT_JSON,
	MISS_FIELD,
	MISS_PART,
	MISS_RANGE,
	/* These clear it. */
	MISS_TOO_LARGE,
	MISS_CONTAINER,
	MISS_NO_ENTRY, /* in a list, for a filter */
	MISS_FILE,
};

struct payload {
	char excerpt[EXCERPT_SIZE]; /* its start, for saying why a value is missing */
	bool too_large;
	const char *text; /* UTF-8, trimmed, and ended at the first NUL; "" if it is too large */
	struct buffer storage;
	bool parsed;
	struct document document;
	const struct node *path_end; /* after MISS_FIELD or MISS_CONTAINER */
};

void payload_init(struct payload *payload, const char *bytes, size_t size);
void payload_finish(struct payload *payload);

/* Runs `where` (which may be NULL), `field` and `split`. It fills `input` only for MISS_NONE. */
enum miss payload_extract(struct payload *payload, const struct where *where, const char *field,
			  const struct steps *steps, char input[INPUT_SIZE]);

/* What there is at `path_end`, as in "the members tem, hum" or "a list". */
void payload_describe_end(const struct payload *payload, char out[MEMBERS_SIZE]);

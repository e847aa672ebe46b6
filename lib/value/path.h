/* The way to a member of a JSON payload: ENERGY.Power[1], ENERGY.Power.1, SDS["PM2.5"],
 * list[id=7].name. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/fault.h"

enum { PATH_SIZE = 256 };

struct path_step {
	const char *name; /* within the path, so not NUL-terminated */
	size_t size;
	bool is_filter; /* the name is what stood in the brackets of [status=firing] */
	bool is_index;  /* the name is a whole number, so it can select from a list too */
	int32_t index;  /* from 0, or from -1 for the last */
};

/* Checks a path, and copies it without any "{{ }}" around it. */
bool path_normalize(char out[PATH_SIZE], const char *text, struct fault *fault);

/* Skips what another tool puts ahead of a path: "$.", "value_json.", "msg.payload." or a dot. */
const char *path_skip_prefix(const char *path);

enum path_syntax {
	PATH_DOTS_ONLY, /* brackets are part of a name */
	PATH_SUBSCRIPTS,
};

/* Reads the step at `*at` of a normalised path and moves past it. False at the end. */
bool path_next(const char **at, enum path_syntax syntax, struct path_step *step);

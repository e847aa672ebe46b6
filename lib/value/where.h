/* Which messages a value takes: "idx=7", or "model=Acurite-Tower, id=1234" for both at once. */
#pragma once

#include "lib/value/criterion.h"
#include "lib/value/path.h"

enum { MAX_CLAUSES = 4 };

struct clause {
	char path[PATH_SIZE];
	struct criterion criterion;
};

struct where {
	char text[PATH_SIZE];    /* as it was written */
	char storage[PATH_SIZE]; /* of the criteria's texts */
	size_t count;
	struct clause clauses[MAX_CLAUSES];
};

/* The caller passes the result to free(). */
struct where *where_parse(const char *text, struct fault *fault);

/* Refuses a path with brackets that look like a filter, but that no entry could fit. */
bool where_check_filters(const char *path, struct fault *fault);

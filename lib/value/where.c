#include "lib/value/where.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/words.h"

static bool parse_clause(struct clause *clause, char *text, struct fault *fault)
{
	const char *sign = comparison_find(text);
	const size_t size = sign ? (size_t)(sign - text) : 0;
	char path[PATH_SIZE] = "";

	memcpy(path, text, size);
	if (*word_trim(path) == '\0')
		return fail(fault, FAULT_INVALID,
			    "must compare a member of the payload with a constant, such as idx=7");
	if (!path_normalize(clause->path, word_trim(path), fault) ||
	    !criterion_parse(&clause->criterion, text + size, fault))
		return false;
	return !comparison_find(clause->criterion.text) || strpbrk(text + size, "\"'") ||
	       fail(fault, FAULT_INVALID,
		    "needs a comma between two comparisons, such as model=Acurite-Tower, id=7");
}

struct where *where_parse(const char *text, struct fault *fault)
{
	struct where *where = xnew(struct where);
	bool ok = (WORD_COPY(where->text, text) && WORD_COPY(where->storage, text)) ||
		  fail(fault, FAULT_INVALID, "must be at most %d bytes long", PATH_SIZE - 1);

	for (char *rest = where->storage; ok && rest;) {
		if (where->count == MAX_CLAUSES)
			ok = fail(fault, FAULT_LIMIT, "can have at most %d comparisons",
				  MAX_CLAUSES);
		else
			ok = parse_clause(&where->clauses[where->count++],
					  criterion_cut(&rest, ','), fault);
	}
	if (ok)
		return where;
	free(where);
	return NULL;
}

bool where_check_filters(const char *path, struct fault *fault)
{
	struct path_step step;
	bool ok = true;

	while (ok && path_next(&path, PATH_SUBSCRIPTS, &step)) {
		char *text = xstrndup(step.name, step.size);
		struct where *where = step.is_filter ? where_parse(text, fault) : NULL;

		ok = where || !step.is_filter;
		free(where);
		free(text);
	}
	return ok;
}

#include "lib/value/path.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/words.h"

enum { MAX_INDEX_DIGITS = 9 };

static size_t index_size(const char *text)
{
	const size_t sign = *text == '-';
	const size_t digits = strspn(text + sign, DECIMAL_DIGITS);

	return digits > 0 && digits <= MAX_INDEX_DIGITS ? sign + digits : 0;
}

/* The length of what is inside the [name=value] at `text`, or 0. */
static size_t filter_size(const char *text)
{
	const size_t size = strcspn(text + 1, "[]");
	const size_t name = strcspn(text + 1, "=<>");

	return text[1 + size] == ']' && text[1] != '?' && name > 0 && name + 1 < size ? size : 0;
}

/* The length of the [1], ["name"] or filter at `text`, or 0. In "Power [W]", brackets are text. */
static size_t subscript_size(const char *text)
{
	if (*text != '[')
		return 0;
	if (text[1] == '"' || text[1] == '\'') {
		const char *end = strstr(text + 2, (const char[]){ text[1], ']', '\0' });

		return end ? (size_t)(end - text) + 2 : 0;
	}

	const size_t size = MAX(index_size(text + 1), filter_size(text));

	return size > 0 && text[1 + size] == ']' ? size + 2 : 0;
}

bool path_next(const char **at, enum path_syntax syntax, struct path_step *step)
{
	const char *text = *at;
	const bool plain = syntax == PATH_DOTS_ONLY;
	size_t size = plain ? 0 : subscript_size(text);

	if (*text == '\0')
		return false;
	if (size > 0) {
		const size_t margin = text[1] == '"' || text[1] == '\'' ? 2 : 1;

		*step = (struct path_step){ .name = text + margin, .size = size - 2 * margin };
		step->is_filter = margin == 1 && filter_size(text) > 0;
	} else {
		while (text[size] != '\0' && text[size] != '.' &&
		       (plain || subscript_size(text + size) == 0))
			size++;
		*step = (struct path_step){ .name = text, .size = size };
	}
	step->is_index = step->size > 0 && index_size(step->name) == step->size;
	if (step->is_index)
		step->index = (int32_t)strtol(step->name, NULL, 10);
	*at = text + size + (text[size] == '.');
	return true;
}

/* Whether a name that was not quoted has a [ that begins no subscript and is not plain text. */
static bool has_bad_bracket(const struct path_step *step)
{
	const char *end = step->name + step->size;

	for (const char *at = step->name; at < end; at++)
		if (*at == '[' &&
		    (strchr("?:\"'", at[1]) || strncmp(at, "[*]", 3) == 0 || !strchr(at, ']')))
			return true;
	return false;
}

/* A path that was `wrapped` comes from a language in which | and ( mean more than a name. */
static bool check_steps(const char *path, bool wrapped, struct fault *fault)
{
	struct path_step step;

	for (const char *at = path, *start = at; path_next(&at, PATH_SUBSCRIPTS, &step);
	     start = at) {
		if (step.size == 0 || (*at == '\0' && at[-1] == '.'))
			return fail(fault, FAULT_INVALID,
				    "must be names joined by dots, such as sensor.temperature");
		if (step.name == start && has_bad_bracket(&step))
			return fail(
				fault, FAULT_INVALID,
				"brackets must hold a number, a quoted name or a comparison, such as "
				"Power[1], SDS[\"PM2.5\"] or alerts[status=firing]; there are no "
				"wildcards");
		if (step.name == start && wrapped && strcspn(start, "|(") < step.size)
			return fail(
				fault, FAULT_INVALID,
				"takes no filters or functions; use keys such as scale, decimals or map");
	}
	return true;
}

const char *path_skip_prefix(const char *path)
{
	static const char *const prefixes[] = { "$", "value_json", "msg.payload", "" };

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		const size_t size = strlen(prefixes[i]);

		if (strncmp(path, prefixes[i], size) != 0)
			continue;
		if (path[size] == '.' && path[size + 1] != '\0')
			return path + size + 1;
		if (size > 0 && path[size] == '[')
			return path + size;
	}
	return path;
}

bool path_normalize(char out[PATH_SIZE], const char *text, struct fault *fault)
{
	char copy[PATH_SIZE];
	char *path = copy;
	const size_t size = strlen(text);

	if (!WORD_COPY(copy, text))
		return fail(fault, FAULT_INVALID, "must be at most %d bytes long", PATH_SIZE - 1);
	if (strncmp(copy, "{{", 2) == 0 && strcmp(copy + size - 2, "}}") == 0) {
		copy[size - 2] = '\0';
		path = word_trim(copy + 2);
	}

	const char *bare = path_skip_prefix(path);

	return check_steps(bare, path != copy || (bare != path && strchr(bare, '|')), fault) &&
	       word_copy(out, PATH_SIZE, path);
}

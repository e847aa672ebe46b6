#include "lib/value/span.h"

#include <string.h>
#include <strings.h>

#include "lib/value/comparison.h"

struct span span_of(const char *start, const char *end)
{
	while (start < end && *start == ' ')
		start++;
	while (start < end && end[-1] == ' ')
		end--;
	return (struct span){ start, end };
}

const char *span_skip(struct span span, const char *at)
{
	size_t depth = 0;
	bool quoted = false;

	while (at < span.end) {
		const char *closer = *at == '{' ? memchr(at, '}', (size_t)(span.end - at)) : NULL;

		if (at[0] == '{' && at[1] == '{')
			at++;
		else if (closer)
			at = closer;
		else if (*at == '"')
			quoted = !quoted;
		else if (*at == '(' && !quoted)
			depth++;
		else if (*at == ')' && !quoted && depth-- == 0)
			return NULL;
		at++;
		if (depth == 0 && !quoted)
			return at;
	}
	return NULL;
}

bool span_is_enclosed(struct span span, char opener)
{
	return span.end - span.start >= 2 && *span.start == opener &&
	       span_skip(span, span.start) == span.end;
}

bool span_has_placeholder(struct span span)
{
	for (const char *at = span.start; at < span.end; at += *at == '{' ? 2 : 1)
		if (at[0] == '{' && at[1] != '{')
			return true;
	return false;
}

const char *span_find_char(struct span span, const char *chars)
{
	for (const char *at = span.start; at && at < span.end; at = span_skip(span, at))
		if (strchr(chars, *at))
			return at;
	return NULL;
}

const char *span_find_word(struct span span, const char *word)
{
	const size_t size = strlen(word);

	for (const char *at = span.start; at && at < span.end; at = span_skip(span, at)) {
		const size_t left = (size_t)(span.end - at) - 1;

		if (*at == ' ' && left >= size && strncasecmp(at + 1, word, size) == 0 &&
		    (left == size || at[1 + size] == ' '))
			return at + 1;
	}
	return NULL;
}

const char *span_find_sign(struct span span, const char *signs)
{
	const char *found = NULL;

	for (const char *at = span.start; at && at < span.end; at = span_skip(span, at)) {
		if (*at == ' ' && at + 2 < span.end && strchr(signs, at[1]) && at[2] == ' ')
			found = at + 1;
	}
	return found;
}

const char *span_find_comparison(struct span span)
{
	enum comparison comparison;

	for (const char *at = span.start; at && at < span.end; at = span_skip(span, at))
		if (comparison_read(at, &comparison) > 0)
			return at;
	return NULL;
}

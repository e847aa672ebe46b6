#include "daemon/config/mistakes.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

struct mistake {
	uint32_t line;
	size_t order; /* qsort() need not be stable */
	char *text;
};

void mistake_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
{
	char text[768];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	utf8_drop_invalid(text); /* a length limit may have cut a character in two */

	if (mistakes->count == mistakes->capacity) {
		mistakes->capacity = MAX(2 * mistakes->capacity, 8);
		mistakes->list =
			xreallocarray(mistakes->list, mistakes->capacity, sizeof(struct mistake));
	}
	mistakes->list[mistakes->count] = (struct mistake){ line, mistakes->count, xstrdup(text) };
	mistakes->count++;
}

static int compare(const void *left, const void *right)
{
	const struct mistake *a = left, *b = right;

	if (a->line != b->line)
		return a->line < b->line ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

void mistakes_finish(struct mistakes *mistakes, const char *file, struct buffer *out)
{
	if (mistakes->count > 0)
		qsort(mistakes->list, mistakes->count, sizeof(struct mistake), compare);
	for (size_t i = 0; i < mistakes->count; i++) {
		const struct mistake *mistake = &mistakes->list[i];

		utf8_add_printable(out, file);
		if (mistake->line > 0)
			buffer_printf(out, ":%" PRIu32, mistake->line);
		buffer_add_string(out, ": ");
		utf8_add_printable(out, mistake->text);
		buffer_add_string(out, "\n");
		free(mistake->text);
	}
	free(mistakes->list);
	*mistakes = (struct mistakes){ 0 };
}

#include "daemon/config/mistakes.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

enum { MAX_LISTED = 500 }; /* a file that is no configuration at all has a mistake on each line */

struct mistake {
	uint32_t line;
	size_t order; /* qsort() need not be stable */
	char *text;
};

static void add(struct mistakes *mistakes, uint32_t line, const char *prefix, const char *format,
		va_list arguments) PRINTF_LIKE(4, 0);

static void add(struct mistakes *mistakes, uint32_t line, const char *prefix, const char *format,
		va_list arguments)
{
	char text[768];
	const int size = snprintf(text, sizeof(text), "%s", prefix);

	vsnprintf(text + size, sizeof(text) - (size_t)size, format, arguments);
	utf8_drop_invalid(text); /* a length limit may have cut a character in two */
	mistakes->list =
		xreallocarray(mistakes->list, mistakes->listed + 1, sizeof(struct mistake));
	mistakes->list[mistakes->listed] =
		(struct mistake){ line, mistakes->listed, xstrdup(text) };
	mistakes->listed++;
}

void mistake_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (mistakes->count++ < MAX_LISTED)
		add(mistakes, line, "", format, arguments);
	va_end(arguments);
}

void warning_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (mistakes->listed < MAX_LISTED)
		add(mistakes, line, "warning: ", format, arguments);
	va_end(arguments);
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
	const size_t listed = mistakes->listed;

	if (listed > 0)
		qsort(mistakes->list, listed, sizeof(struct mistake), compare);
	for (size_t i = 0; i < listed; i++) {
		const struct mistake *mistake = &mistakes->list[i];

		utf8_add_printable(out, file);
		if (mistake->line > 0)
			buffer_printf(out, ":%" PRIu32, mistake->line);
		buffer_add_string(out, ": ");
		utf8_add_printable(out, mistake->text);
		buffer_add_string(out, "\n");
		free(mistake->text);
	}
	if (mistakes->count > MAX_LISTED) {
		utf8_add_printable(out, file);
		buffer_printf(out, ": has %zu mistakes, of which these are %d\n", mistakes->count,
			      MAX_LISTED);
	}
	free(mistakes->list);
	*mistakes = (struct mistakes){ 0 };
}

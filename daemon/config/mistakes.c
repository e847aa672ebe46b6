#include "daemon/config/mistakes.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

/* The same files may be interpreted more than once, and so the same warning be given again. */
static bool is_listed(const struct mistakes *mistakes, uint32_t line, const char *text)
{
	for (size_t i = 0; i < mistakes->listed; i++)
		if (mistakes->list[i].line == line && strcmp(mistakes->list[i].text, text) == 0)
			return true;
	return false;
}

PRINTF_LIKE(4, 0)
static void add(struct mistakes *mistakes, uint32_t line, bool is_warning, const char *format,
		va_list arguments)
{
	char text[768];

	vsnprintf(text, sizeof(text), format, arguments);
	utf8_drop_invalid(text); /* a length limit may have cut a character in two */
	if (is_warning && is_listed(mistakes, line, text))
		return;
	mistakes->list =
		xreallocarray(mistakes->list, mistakes->listed + 1, sizeof(struct mistake));
	mistakes->list[mistakes->listed] =
		(struct mistake){ line, is_warning, mistakes->listed, xstrdup(text) };
	mistakes->listed++;
}

void mistake_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (mistakes->count++ < MAX_LISTED)
		add(mistakes, line, false, format, arguments);
	va_end(arguments);
}

void warning_at(struct mistakes *mistakes, uint32_t line, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (mistakes->listed < MAX_LISTED)
		add(mistakes, line, true, format, arguments);
	va_end(arguments);
}

static int compare(const void *left, const void *right)
{
	const struct mistake *a = left, *b = right;

	if (a->line != b->line)
		return a->line < b->line ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

struct line_name mistakes_name_line(const struct mistakes *mistakes, uint32_t line, uint32_t from)
{
	const bool is_elsewhere = LINE_FILE(line) != LINE_FILE(from);
	struct line_name name;

	snprintf(name.text, sizeof(name.text), "line %" PRIu32 "%s%s", LINE_NUMBER(line),
		 is_elsewhere ? " of " : "", is_elsewhere ? mistakes->paths[LINE_FILE(line)] : "");
	return name;
}

void mistakes_sort(struct mistakes *mistakes)
{
	if (mistakes->listed > 0)
		qsort(mistakes->list, mistakes->listed, sizeof(struct mistake), compare);
}

static void add_lines(struct buffer *out, const struct mistakes *mistakes)
{
	for (size_t i = 0; i < mistakes->listed; i++) {
		const struct mistake *mistake = &mistakes->list[i];

		utf8_add_printable(out, mistakes->paths[LINE_FILE(mistake->line)]);
		if (LINE_NUMBER(mistake->line) > 0)
			buffer_printf(out, ":%" PRIu32, LINE_NUMBER(mistake->line));
		buffer_add_string(out, mistake->is_warning ? ": warning: " : ": ");
		utf8_add_printable(out, mistake->text);
		buffer_add_string(out, "\n");
	}
	if (mistakes->count > MAX_LISTED) {
		utf8_add_printable(out, mistakes->paths[0]);
		buffer_printf(out, ": has %zu mistakes, of which these are %d\n", mistakes->count,
			      MAX_LISTED);
	}
}

void mistakes_finish(struct mistakes *mistakes, struct buffer *out)
{
	mistakes_sort(mistakes);
	if (out)
		add_lines(out, mistakes);
	for (size_t i = 0; i < mistakes->listed; i++)
		free(mistakes->list[i].text);
	for (size_t i = 0; i < MAX_CONFIG_FILES; i++)
		free(mistakes->paths[i]);
	free(mistakes->list);
	*mistakes = (struct mistakes){ 0 };
}

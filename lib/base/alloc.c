#include "lib/base/alloc.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *block)
{
	if (!block)
		abort();
	return block;
}

void *xcalloc(size_t count, size_t size)
{
	return checked(calloc(MAX(count, 1), size));
}

void *xreallocarray(void *block, size_t count, size_t size)
{
	return checked(reallocarray(block, MAX(count, 1), size));
}

char *xstrdup(const char *string)
{
	return checked(strdup(string));
}

char *xstrndup(const char *string, size_t size)
{
	return checked(strndup(string, size));
}

char *xasprintf(const char *format, ...)
{
	char *string = NULL;
	va_list arguments;

	va_start(arguments, format);
	const int size = vasprintf(&string, format, arguments);
	va_end(arguments);
	return checked(size < 0 ? NULL : string);
}

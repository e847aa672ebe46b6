#include "lib/base/fault.h"

#include <stdarg.h>
#include <stdio.h>

#include "lib/base/utf8.h"

void fault_set(struct fault *fault, enum fault_kind kind, const char *format, ...)
{
	va_list arguments;

	fault->kind = kind;
	va_start(arguments, format);
	vsnprintf(fault->message, sizeof(fault->message), format, arguments);
	va_end(arguments);
	utf8_drop_invalid(fault->message); /* a length limit may have cut a character in two */
}

void fault_prefix(struct fault *fault, const char *format, ...)
{
	const struct fault cause = *fault;
	char context[sizeof(fault->message)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(context, sizeof(context), format, arguments);
	va_end(arguments);
	fault_set(fault, cause.kind, "%s: %s", context, cause.message);
}

const char *fault_kind_name(enum fault_kind kind)
{
	static const char *const names[] = {
		[FAULT_INVALID] = "invalid",
		[FAULT_NOT_FOUND] = "not_found",
		[FAULT_UNSUPPORTED] = "unsupported",
		[FAULT_OFFLINE] = "offline",
		[FAULT_BUSY] = "busy",
		[FAULT_TIMEOUT] = "timeout",
		[FAULT_DENIED] = "denied",
		[FAULT_LIMIT] = "limit",
		[FAULT_PARSE] = "invalid",
		[FAULT_BAD_REQUEST] = "invalid",
		[FAULT_NO_METHOD] = "not_found",
	};

	return names[kind];
}

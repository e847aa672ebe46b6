#include "lib/render/template.h"

#include <string.h>
#include <strings.h>

#include "lib/base/words.h"

static const struct placeholder {
	const char *name;
	enum part_kind kind;
	bool optional;       /* its argument */
	const char *example; /* NULL if it takes no argument */
} placeholders[] = {
	{ "time", PART_TIME, .example = "%H:%M" },
	{ "host", .kind = PART_HOST },
	{ "ip", PART_IP, .optional = true, .example = "eth0" },
	{ "uptime", .kind = PART_UPTIME },
	{ "load", .kind = PART_LOAD },
	{ "cpu_temp", .kind = PART_CPU_TEMP },
	{ "broker", .kind = PART_BROKER },
	{ "probe", PART_PROBE, .example = "NAME" },
	{ "value", PART_VALUE, .example = "NAME" },
	{ "cpu", .kind = PART_CPU },
	{ "memory", .kind = PART_MEMORY },
	{ "disk", PART_DISK, .example = "/" },
	{ "rx", PART_RX, .example = "eth0" },
	{ "tx", PART_TX, .example = "eth0" },
	{ "gpo", PART_GPO, .example = "NAME" },
	{ "now", .kind = PART_NOW },
	{ "age", PART_AGE, .example = "NAME" },
	{ "min", PART_MIN, .example = "NAME" },
	{ "max", PART_MAX, .example = "NAME" },
	{ "chosen", .kind = PART_CHOSEN },
};

static bool take_argument(const struct placeholder *placeholder, const char *argument,
			  struct part *part, struct fault *fault)
{
	if (placeholder->example && (argument ? *argument == '\0' : !placeholder->optional))
		return fail(fault, FAULT_INVALID, "{%s} needs more, as in {%s:%s}",
			    placeholder->name, placeholder->name, placeholder->example);
	if (!placeholder->example && argument)
		return fail(fault, FAULT_INVALID, "{%s} takes nothing after a colon",
			    placeholder->name);
	part->kind = placeholder->kind;
	WORD_COPY(part->text, argument ? argument : "");
	return true;
}

static bool read_placeholder(const char **at, struct part *part, struct fault *fault)
{
	const size_t size = strcspn(*at + 1, "{}");
	char name[PART_SIZE] = { 0 };
	struct suggestion suggestion = { .typed = name };

	if ((*at)[1 + size] != '}')
		return fail(fault, FAULT_INVALID,
			    "a { is never closed; write {{ for a plain brace");
	if (size >= sizeof(name))
		return fail(fault, FAULT_INVALID, "a placeholder is longer than %zu bytes",
			    sizeof(name) - 1);
	memcpy(name, *at + 1, size);
	*at += size + 2;

	char *argument = strchr(name, ':');

	if (argument)
		*argument++ = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(placeholders); i++)
		if (strcasecmp(name, placeholders[i].name) == 0)
			return take_argument(&placeholders[i], argument, part, fault);
	for (size_t i = 0; i < ARRAY_SIZE(placeholders); i++)
		suggestion_offer(&suggestion, placeholders[i].name);
	if (suggestion.nearest)
		return fail(fault, FAULT_INVALID,
			    "there is no placeholder {%s}; did you mean {%s}?", name,
			    suggestion.nearest);
	return fail(fault, FAULT_INVALID,
		    "there is no placeholder {%s}; write {{ for a plain brace", name);
}

bool template_next(const char **at, struct part *part, struct fault *fault)
{
	size_t size = 0;

	if ((*at)[0] == '{' && (*at)[1] != '{')
		return read_placeholder(at, part, fault);

	while (size < sizeof(part->text) - 1 && **at != '\0') {
		const char ch = **at;
		const bool doubled = (ch == '{' || ch == '}') && (*at)[1] == ch;

		if (ch == '{' && !doubled)
			break;
		part->text[size++] = ch;
		*at += doubled ? 2 : 1;
	}
	part->text[size] = '\0';
	part->kind = size > 0 ? PART_TEXT : PART_END;
	return true;
}

#include "lib/render/template.h"

#include "lib/base/buffer.h"
#include "tests/unit/check.h"

static void check_part(const char **at, enum part_kind kind, const char *text)
{
	struct part part;
	struct fault fault;

	CHECK(template_next(at, &part, &fault));
	CHECK_INT(part.kind, kind);
	CHECK_STRING(part.text, text);
}

static void a_template_is_text_and_placeholders(void)
{
	const char *at = "{time:%H:%M} {{{HOST}}} }{ip}{uptime}{load}{cpu_temp}{broker}"
			 "{probe:attic}°{value:power}";

	check_part(&at, PART_TIME, "%H:%M");
	check_part(&at, PART_TEXT, " {");
	check_part(&at, PART_HOST, "");
	check_part(&at, PART_TEXT, "} }");
	for (enum part_kind kind = PART_IP; kind <= PART_BROKER; kind++)
		check_part(&at, kind, "");
	check_part(&at, PART_PROBE, "attic");
	check_part(&at, PART_TEXT, "°");
	check_part(&at, PART_VALUE, "power");
	check_part(&at, PART_END, "");
	check_part(&at, PART_END, "");
}

static void long_text_comes_whole_in_several_parts(void)
{
	struct buffer template = { 0 };
	struct buffer joined = { 0 };
	struct part part;
	struct fault fault;

	for (size_t i = 0; i < PART_SIZE; i++)
		buffer_add_string(&template, "€");
	for (const char *at = template.data; *at != '\0';) {
		CHECK(template_next(&at, &part, &fault) && part.kind == PART_TEXT);
		buffer_add_string(&joined, part.text);
	}
	CHECK_STRING(buffer_string(&joined), template.data);
	buffer_finish(&template);
	buffer_finish(&joined);
}

static void check_refused(const char *at, const char *message)
{
	struct part part;
	struct fault fault;

	CHECK(!template_next(&at, &part, &fault));
	CHECK_CONTAINS(fault.message, message);
}

static void mistakes_are_named(void)
{
	char endless[2 * PART_SIZE];

	snprintf(endless, sizeof(endless), "{value:%*s}", PART_SIZE, "");
	check_refused(endless, "longer than 127 bytes");
	check_refused("{", "never closed");
	check_refused("{time:{host}}", "never closed");
	check_refused("{}", "write {{");
	check_refused("{uptme}", "did you mean {uptime}?");
	check_refused("{time}", "as in {time:%H:%M}");
	check_refused("{probe:}", "as in {probe:NAME}");
	check_refused("{host:eth0}", "takes nothing");
}

int main(void)
{
	RUN(a_template_is_text_and_placeholders);
	RUN(long_text_comes_whole_in_several_parts);
	RUN(mistakes_are_named);
}

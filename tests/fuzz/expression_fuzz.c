/*
 * An expression, and on the next two lines the payloads of the values "a" and "b". A mistake names
 * its column. A result is UTF-8, can be explained, and stays as it is until it is due.
 */

#include "daemon/config/expressions.h"
#include "daemon/values/placeholders.h"
#include "lib/base/utf8.h"
#include "tests/fuzz/fuzz.h"

#define CONFIG "[display d]\ndevice = sim\n[value a]\nstale_after = 1h\n[value b]\nmap = 0: off\n"
#define NOW SECONDS(1000)
#define WALL (SECONDS(1711846770) + MSEC(250))

/* The machine's own figures move with the real clock, which this has no hold on. */
#define MACHINE_KINDS (INPUT_KIND(PART_UPTIME) | INPUT_KIND(PART_LOAD) | INPUT_KIND(PART_CPU_TEMP))

static void check_result(const struct expression *expression, const struct sources *sources)
{
	struct context context = { sources, .now = NOW, .wall = WALL };
	struct buffer explanation = { 0 };
	struct reading first;
	struct reading last;
	usec_t until = USEC_NEVER;

	placeholders_evaluate(&first, expression, &context, &until);
	placeholders_explain(&explanation, expression, &context);
	CHECK(until > NOW);
	CHECK(utf8_is_valid(first.text, strlen(first.text)));
	CHECK(utf8_is_valid(buffer_string(&explanation), explanation.size));
	buffer_finish(&explanation);

	const usec_t later = MIN(until - NOW - 1, MINUTES(3 * 24 * 60));

	context.now += later;
	context.wall += later;
	placeholders_evaluate(&last, expression, &context, &until);
	if (!(expression->inputs.kinds & MACHINE_KINDS))
		CHECK_STRING(last.text, first.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	struct buffer line = { 0 };
	struct buffer text = { 0 };
	struct config *config = config_parse("f", CONFIG, strlen(CONFIG), &text);
	struct sources sources = { 0 };
	struct fault fault;

	values_configure(&sources.values, config->values, config->value_count);
	input_until(&input, "\n", &line);
	utf8_add_repaired(&text, buffer_string(&line), line.size);
	for (size_t i = 0; i < config->value_count; i++) {
		const struct input_set which = input_set_of_value(i);
		struct input_set changed = { 0 };

		input_until(&input, "\n", &line);
		values_set(&sources.values, &which,
			   &(struct value_message){
				   .payload = line.data, line.size, .now = NOW / 3 },
			   &changed);
	}
	for (enum expression_kind kind = EXPRESSION_CONDITION; kind <= EXPRESSION_ANY; kind++) {
		struct expression *expression =
			compile_expression(&(struct scope){ .config = config },
					   buffer_string(&text), kind, &fault);

		if (expression)
			check_result(expression, &sources);
		else if (text.size <= 4096)
			CHECK_CONTAINS(fault.message, "(column ");
		expression_destroy(expression);
	}
	values_finish(&sources.values);
	config_destroy(config);
	buffer_finish(&text);
	buffer_finish(&line);
	return 0;
}

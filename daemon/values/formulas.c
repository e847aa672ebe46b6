#include "daemon/values/formulas.h"

#include <string.h>

#include "daemon/base/clock.h"

struct context formulas_context(const struct sources *sources, const char *display)
{
	struct context context = { .sources = sources, .now = clock_now(), .wall = clock_wall() };

	for (size_t i = 0; i < sources->device_count; i++)
		if (strcmp(sources->devices[i]->config.name, display) == 0)
			context.device = sources->devices[i];
	return context;
}

/* A formula has a new reading when one of its operands has, or when its result is another. */
static void compute(struct sources *sources, size_t index, struct context context,
		    struct input_set *changed)
{
	struct value *value = &sources->values.all[index];
	const struct input_set which = input_set_of_value(index);
	struct reading reading;
	usec_t newest = 0;

	context.newest = &newest;
	placeholders_evaluate(&reading, value->config.formula, &context, &value->due);

	const struct value_message result = { .payload = reading.text,
					      .size = strlen(reading.text),
					      .replayed = newest <= value->newest_operand,
					      .now = context.now };

	value->newest_operand = MAX(value->newest_operand, newest);
	values_set(&sources->values, &which, &result, changed);
}

static void update(struct sources *sources, size_t index, struct input_set *changed)
{
	struct value *value = &sources->values.all[index];
	const struct context context = formulas_context(sources, value->config.display);
	const bool was_unavailable = value->unavailable;

	value->due = USEC_NEVER;
	value->unavailable =
		!placeholders_test(value->config.available_when, &context, &value->due);
	if (value->unavailable != was_unavailable)
		input_set_add_value(changed, index);
	if (value->config.formula && !value->unavailable)
		compute(sources, index, context, changed);
}

static bool reads(const struct expression *expression, const struct input_set *inputs)
{
	return expression && input_sets_overlap(&expression->inputs, inputs);
}

usec_t formulas_update(struct sources *sources, struct input_set stirred, struct input_set *changed,
		       usec_t now)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < sources->config->derived_count; i++) {
		const size_t index = sources->config->derived[i];
		struct value *value = &sources->values.all[index];

		if (value->due <= now || reads(value->config.formula, &stirred) ||
		    reads(value->config.available_when, &stirred)) {
			update(sources, index, changed);
			value_record(value, clock_now());
			input_set_add(&stirred, changed);
			input_set_add(&stirred, &sources->values.renewed);
		}
		next = MIN(next, value->due);
	}
	return next;
}

/* What can be checked of the values only when the whole file has been read. */
#include "daemon/config/formulas.h"

#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/expressions.h"
#include "lib/base/words.h"

static const struct section *section_of(const struct parser *parser,
					const struct value_config *value)
{
	const struct section *section = parser->outline->sections;

	while (section->line != value->line)
		section++;
	return section;
}

/* A thermostat's formula is its sensor. */
static const char *formula_key(const struct value_config *value)
{
	return value->is_part ? "sensor" : "formula";
}

static void bind_value(struct parser *parser, struct value_config *value)
{
	const struct config *config = parser->config;
	const struct section *section = section_of(parser, value);
	const bool is_named = value->display[0] != '\0';
	struct scope scope = { .config = config };

	for (size_t i = 0; i < config->display_count; i++)
		if (is_named ? strcasecmp(config->displays[i].device.name, value->display) == 0
			     : config->display_count == 1)
			scope.device = &config->displays[i].device;
	if (is_named && !scope.device) {
		mistake_at(parser->mistakes, section_line(section, "display"),
			   "display: there is no [display %.40s]", value->display);
		return;
	}
	if (config->display_count == 0)
		return;
	WORD_COPY(value->display,
		  (scope.device ? scope.device : &config->displays[0].device)->name);
	bind_expression(parser, section, formula_key(value), &scope, value->formula);
	bind_expression(parser, section, "available_when", &scope, value->available_when);
}

static struct input_set operands_of(const struct value_config *value)
{
	struct input_set operands = { 0 };

	if (value->formula)
		input_set_add(&operands, &value->formula->inputs);
	if (value->available_when)
		input_set_add(&operands, &value->available_when->inputs);
	return operands;
}

/* The first value that this one reads and that is in `among`, or MAX_VALUES. */
static size_t first_operand(const struct value_config *value, const struct input_set *among)
{
	const struct input_set operands = operands_of(value);

	for_each_value (i, &operands)
		if (input_set_has_value(among, i))
			return i;
	return MAX_VALUES;
}

/* Each of `unordered` reads another of them, so a walk from any one ends in a circle. */
static void refuse_circle(struct parser *parser, const struct input_set *unordered)
{
	const struct value_config *values = parser->config->values;
	size_t start = input_set_next_value(unordered, 0);
	struct buffer text = { 0 };

	for (size_t steps = 0; steps < MAX_VALUES; steps++)
		start = first_operand(&values[start], unordered);
	buffer_printf(&text, "depends on itself: %s", values[start].name);
	for (size_t i = start, steps = 0; (steps == 0 || i != start) && text.size < 300; steps++) {
		i = first_operand(&values[i], unordered);
		buffer_printf(&text, "%s reads %s", steps == 0 ? "" : ", which", values[i].name);
	}

	const struct expression *formula = values[start].formula;

	mistake_in_key(parser, section_of(parser, &values[start]),
		       formula && input_sets_overlap(&formula->inputs, unordered)
			       ? formula_key(&values[start])
			       : "available_when",
		       text.data);
	buffer_finish(&text);
}

void check_formulas(struct parser *parser)
{
	struct config *config = parser->config;
	struct input_set unordered = { 0 };

	for (size_t i = 0; i < config->value_count; i++) {
		bind_value(parser, &config->values[i]);
		if (config->values[i].formula || config->values[i].available_when)
			input_set_add_value(&unordered, i);
	}
	for (size_t pass = 0; pass < config->value_count; pass++) {
		struct input_set waiting = { 0 };

		for_each_value (i, &unordered) {
			if (first_operand(&config->values[i], &unordered) < MAX_VALUES)
				input_set_add_value(&waiting, i);
			else
				config->derived[config->derived_count++] = (uint8_t)i;
		}
		unordered = waiting;
	}
	if (!input_set_is_empty(&unordered))
		refuse_circle(parser, &unordered);
}

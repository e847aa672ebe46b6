#include "daemon/values/samples.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/values/formulas.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

static void add_line(struct buffer *out, struct buffer *line)
{
	utf8_add_printable(out, buffer_string(line));
	buffer_add_string(out, "\n");
	buffer_finish(line);
}

static int32_t find_value(const struct config *config, const char *sample, struct fault *fault)
{
	char *name = xstrndup(sample, strcspn(sample, "="));
	const int32_t index = config_find_value(config, name, fault);

	free(name);
	return index;
}

static void add_result(struct buffer *out, const struct sources *sources, size_t index)
{
	const struct value *value = &sources->values.all[index];
	struct buffer line = { 0 };

	buffer_printf(&line, "[value %s] ", value->config.name);

	const size_t start = line.size;

	buffer_add_string(&line, "shows ");
	if (!sources_add_text(&line, sources, index)) {
		buffer_truncate(&line, start);
		buffer_add_string(&line, "is missing: ");
		value_add_problem(&line, value, true, clock_now());
	}
	add_line(out, &line);
}

bool samples_begin(struct buffer *out, struct sources *sources, const struct config *config,
		   const char *const *samples, struct fault *fault)
{
	sources_init(sources, NULL);
	sources->broker = config->mqtt.enabled ? BROKER_CONNECTED : BROKER_NONE;
	sources_configure(sources, config);
	for (; *samples; samples++) {
		const char *payload = strchr(*samples, '=');

		if (!payload++)
			return fail(fault, FAULT_INVALID, "must have the form NAME=PAYLOAD");

		const int32_t index = find_value(config, *samples, fault);

		if (index < 0 ||
		    !sources_set_value(sources, (size_t)index, payload, strlen(payload), fault))
			return false;
		add_result(out, sources, (size_t)index);
	}
	return true;
}

static void explain(struct buffer *out, const struct sources *sources,
		    struct placed_expression placed)
{
	const struct context context = formulas_context(sources, placed.display);
	struct buffer line = { 0 };

	if (!placed.expression)
		return;
	buffer_printf(&line, "%s %s = %s", placed.heading, placed.key, placed.expression->text);
	add_line(out, &line);
	buffer_add_string(&line, "  ");
	placeholders_explain(&line, placed.expression, &context);
	add_line(out, &line);
}

void samples_explain(struct buffer *out, const struct sources *sources, const struct config *config)
{
	for (size_t i = 0; i < config->value_count; i++) {
		const struct value_config *value = &config->values[i];
		char *heading = xasprintf("[value %s]", value->name);

		explain(out, sources,
			(struct placed_expression){ value->formula, heading, .key = "formula" });
		explain(out, sources,
			(struct placed_expression){ value->available_when, heading,
						    .key = "available_when" });
		free(heading);
	}
	for (size_t i = 0; i < config->expression_count; i++)
		explain(out, sources, config->expressions[i]);
}

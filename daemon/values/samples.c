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

		char *name = xstrndup(*samples, strcspn(*samples, "="));
		const int32_t index = config_find_value(config, name, fault);

		free(name);
		if (index < 0 ||
		    !sources_set_value(sources, (size_t)index, payload, strlen(payload), fault))
			return false;
		add_result(out, sources, (size_t)index);
	}
	return true;
}

void samples_explain(struct buffer *out, const struct sources *sources, const struct config *config)
{
	for (size_t i = 0; i < config->expression_count; i++) {
		const struct placed_expression *placed = &config->expressions[i];
		const struct context context = formulas_context(sources, placed->display);
		struct buffer line = { 0 };

		buffer_printf(&line, "%s %s = %s", placed->heading, placed->key,
			      placed->expression->text);
		add_line(out, &line);
		buffer_add_string(&line, "  ");
		placeholders_explain(&line, placed->expression, &context);
		add_line(out, &line);
	}
}

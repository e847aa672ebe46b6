#include "daemon/clients/orbitalctl/runners.h"

#include <string.h>

static void describe(struct buffer *out, const cJSON *status)
{
	static const char *const members[] = { "model", "firmware", "dialect",     "cols",   "rows",
					       "link",  "baud",     "i2c_address", "problem" };

	output_add(out, "# %s:", json_get_string(status, "name", "-"));
	for (size_t i = 0; i < ARRAY_SIZE(members); i++) {
		const cJSON *member = json_get(status, members[i]);

		if (!member || cJSON_IsNull(member))
			continue;
		output_add(out, " %s=", members[i]);
		output_add_value(out, member);
	}
	buffer_add_string(out, "\n");
}

static enum exit_status print_heading(struct connection *connection,
				      const struct command_line *line)
{
	const char *wanted = command_line_display(line);
	struct buffer out = { 0 };
	enum exit_status status;
	cJSON *result = call_method(connection, line, "list", NULL, &status);

	if (!result)
		return status;
	output_line(&out, "# orbitalctl %s; > is to the display, and < from it", ORBITALD_VERSION);
	json_for_each (display, json_get(result, "displays"))
		if (!wanted || strcmp(wanted, json_get_string(display, "name", "")) == 0)
			describe(&out, display);
	cJSON_Delete(result);
	return output_finish(&out);
}

enum exit_status trace_run(struct connection *connection, const struct command_line *line)
{
	const enum exit_status status =
		command_line_has(line, "json") ? EXIT_DONE : print_heading(connection, line);

	return status == EXIT_DONE ? call_run_stream(connection, line) : status;
}

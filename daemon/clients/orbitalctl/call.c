#include "daemon/clients/orbitalctl/call.h"

#include "daemon/api/catalogue.h"
#include "daemon/clients/orbitalctl/results.h"
#include "lib/base/words.h"

/* The methods that concern no single display refuse `display`, which a shell alias might add. */
static const char *display_for(const struct command_line *line, const char *method)
{
	const struct method *known = catalogue_find(method);

	return known && (known->flags & FOR_ALL) ? NULL : command_line_display(line);
}

cJSON *call_method(struct connection *connection, const struct command_line *line,
		   const char *method, const cJSON *params, enum exit_status *status)
{
	struct buffer out = { 0 };
	struct fault fault;
	cJSON *reply = connection_call(connection, method, display_for(line, method),
				       cJSON_Duplicate(params, true), &fault);
	cJSON *result = cJSON_DetachItemFromObjectCaseSensitive(reply, "result");
	const cJSON *error = json_get(reply, "error");

	if (!result && error && command_line_has(line, "json")) {
		output_add_json(&out, error);
		output_flush(&out);
	}
	if (!reply)
		*status = output_fault(&fault);
	else if (!result)
		*status = output_error(EXIT_REFUSED, json_get_string(error, "message", "refused"));
	cJSON_Delete(reply);
	return result;
}

static enum exit_status print_result(struct connection *connection, const struct command_line *line,
				     const char *method, const cJSON *params)
{
	struct buffer out = { 0 };
	enum exit_status status;
	cJSON *result = call_method(connection, line, method, params, &status);

	if (!result)
		return status;
	if (command_line_has(line, "json"))
		output_add_json(&out, result);
	else if (line->verb->print)
		line->verb->print(&out, result);
	cJSON_Delete(result);
	return output_finish(&out);
}

static enum exit_status print_events(struct connection *connection, const struct command_line *line,
				     const char *method, const cJSON *params, bool json)
{
	struct buffer out = { 0 };
	enum exit_status status;
	struct fault fault;
	cJSON *result = call_method(connection, line, method, params, &status);

	if (!result)
		return status;
	cJSON_Delete(result);
	for (bool open = true; open || connection->inbox->child;) {
		cJSON *event = connection_take(connection);

		if (!event) {
			open = connection_wait(connection, USEC_NEVER, &fault);
			continue;
		}
		print_event(&out, json_get_string(event, "method", ""), json_get(event, "params"),
			    json);
		cJSON_Delete(event);
		if (!output_flush(&out))
			return EXIT_REFUSED;
	}
	return output_fault(&fault);
}

enum exit_status call_run(struct connection *connection, const struct command_line *line)
{
	return print_result(connection, line, line->verb->name, line->params);
}

enum exit_status call_run_stream(struct connection *connection, const struct command_line *line)
{
	return print_events(connection, line, line->verb->name, line->params,
			    command_line_has(line, "json"));
}

enum exit_status call_run_any(struct connection *connection, const struct command_line *line)
{
	static const char *const streams[] = { "subscribe", "trace", "claim_keys", NULL };
	const char *method = json_get_string(line->params, "method", "");
	const cJSON *params = json_get(line->params, "params");

	if (word_index(method, streams) >= 0)
		return print_events(connection, line, method, params, true);
	return print_result(connection, line, method, params);
}

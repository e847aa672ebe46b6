#include "daemon/clients/orbitalctl/runners.h"

#include <string.h>

#include "lib/base/words.h"

/* `member` is the one of the result that holds the answer. */
static enum exit_status print_answer(struct connection *connection, const struct command_line *line,
				     const char *member)
{
	struct buffer out = { 0 };
	enum exit_status status;
	struct fault fault;
	cJSON *result = call_method(connection, line, line->verb->name, line->params, &status);
	const cJSON *answer = json_get(result, member);
	const bool answered = answer && !cJSON_IsNull(answer);

	if (!result)
		return status;
	if (command_line_has(line, "json")) {
		output_add_json(&out, result);
	} else if (answered) {
		output_add_value(&out, answer);
		buffer_add_string(&out, "\n");
	}
	status = output_finish(&out);
	if (!answered) {
		fault_set(&fault, FAULT_DENIED, "no answer: %s",
			  json_get_string(result, "reason", "-"));
		status = output_fault(&fault);
	} else if (cJSON_IsFalse(answer)) {
		status = EXIT_REFUSED;
	}
	cJSON_Delete(result);
	return status;
}

/* --value is a word, and what it means depends on --type. The daemon refuses what is left. */
static void convert_value(cJSON *params)
{
	const char *type =
		json_get_string(params, "type", json_get(params, "options") ? "choice" : "confirm");
	const char *word = json_get_string(params, "value", "");
	double number;
	bool yes;

	if (strcmp(type, "number") == 0 && word_to_number(word, &number))
		json_replace(params, "value", cJSON_CreateNumber(number));
	else if (strcmp(type, "confirm") == 0 && word_to_bool(word, &yes))
		json_replace(params, "value", cJSON_CreateBool(yes));
}

enum exit_status ask_run(struct connection *connection, const struct command_line *line)
{
	convert_value(line->params);
	return print_answer(connection, line, "answer");
}

enum exit_status menu_run(struct connection *connection, const struct command_line *line)
{
	for (cJSON *item = json_ensure_list(line->params, "items")->child; item; item = item->next)
		json_put_string(item, "next", ":close");
	return print_answer(connection, line, "id");
}

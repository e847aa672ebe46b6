#include "daemon/clients/orbitalctl/operands.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/base/defaults.h"
#include "daemon/clients/orbitalctl/help.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"
#include "lib/render/field_params.h"

enum { MAX_NUMBER_SIZE = 64 };

static cJSON *string_of(const char *bytes, size_t size)
{
	struct buffer text = { 0 };

	utf8_add_repaired(&text, bytes, size);

	cJSON *string = cJSON_CreateString(buffer_string(&text));

	buffer_finish(&text);
	return string;
}

static bool to_number(const char *word, double *number)
{
	if (strncasecmp(word, "0x", 2) != 0)
		return word_to_number(word, number);

	const size_t digits = strspn(word + 2, HEX_DIGITS);

	*number = (double)strtoul(word, NULL, 16);
	return digits > 0 && digits <= 8 && word[2 + digits] == '\0';
}

/* Reads a number that ends with `unit`. */
static bool to_quantity(const char *word, const char *unit, double *number)
{
	char digits[MAX_NUMBER_SIZE];
	const size_t size = strlen(word);

	if (size <= strlen(unit) || strcmp(&word[size - strlen(unit)], unit) != 0 ||
	    !WORD_COPY(digits, word))
		return false;
	digits[size - strlen(unit)] = '\0';
	return word_to_number(digits, number);
}

static bool to_level(const char *word, double *level)
{
	if (!to_quantity(word, "%", level))
		return to_number(word, level);
	if (*level < 0 || *level > 100)
		return false;
	*level = ROUND(*level * UINT8_MAX / 100);
	return true;
}

static cJSON *to_value(enum parameter_type type, const char *word, struct fault *fault)
{
	double number;
	bool on;

	switch (type) {
	case TYPE_NUMBER:
		if (to_number(word, &number))
			return cJSON_CreateNumber(number);
		fault_set(fault, FAULT_INVALID, "\"%s\" is not a number", word);
		return NULL;
	case TYPE_SECONDS:
		if (word_to_seconds(word, &number) || to_number(word, &number))
			return cJSON_CreateNumber(number);
		fault_set(
			fault, FAULT_INVALID,
			"\"%s\" is not a number of seconds, or a time such as 500ms, 10s, 5m or 2h",
			word);
		return NULL;
	case TYPE_LEVEL:
		if (to_level(word, &number))
			return cJSON_CreateNumber(number);
		fault_set(fault, FAULT_INVALID, "\"%s\" is not a number, or from 0%% to 100%%",
			  word);
		return NULL;
	case TYPE_SWITCH:
		if (word_to_bool(word, &on))
			return cJSON_CreateBool(on);
		fault_set(fault, FAULT_INVALID, "\"%s\" is neither on nor off", word);
		return NULL;
	case TYPE_JSON:
		return json_parse(word, strlen(word), fault);
	default:
		return string_of(word, strlen(word));
	}
}

/* The last of several wins, so that an alias can be overruled. */
bool operand_put(cJSON *object, const char *name, enum parameter_type type, const char *word,
		 struct fault *fault)
{
	if (!word)
		return fail(fault, FAULT_INVALID, "%s needs a value", name);

	cJSON *value = to_value(type, word, fault);

	if (value)
		json_replace(object, name, value);
	else
		fault_prefix(fault, "%s", name);
	return value != NULL;
}

static const char *take(struct operands *operands)
{
	return *operands->next ? *operands->next++ : NULL;
}

static bool means_input(const struct operands *operands)
{
	const char **words = operands->next;

	return !words[0] || (!operands->literal && strcmp(words[0], "-") == 0 && !words[1]);
}

/* Adds standard input, without carriage returns or its last newline. */
static bool read_input(struct operands *operands, struct buffer *text, struct fault *fault)
{
	if (!take(operands) && isatty(STDIN_FILENO))
		return fail(fault, FAULT_INVALID, "the text is missing; give it, or pipe it in");
	for (int byte; (byte = getchar()) != EOF;) {
		if (byte == '\0')
			return fail(fault, FAULT_INVALID,
				    "standard input is not text: it has a NUL");
		if (text->size == MAX_REQUEST_SIZE)
			return fail(fault, FAULT_INVALID, "standard input is over %d bytes",
				    MAX_REQUEST_SIZE);
		if (byte != '\r')
			buffer_printf(text, "%c", byte);
	}
	if (ferror(stdin))
		return fail(fault, FAULT_INVALID, "cannot read standard input: %s",
			    strerror(errno));
	if (text->size > 0 && text->data[text->size - 1] == '\n')
		buffer_truncate(text, text->size - 1);
	return true;
}

static bool read_text(cJSON *params, const struct parameter *parameter, struct operands *operands,
		      struct fault *fault)
{
	struct buffer text = { 0 };
	bool good = !means_input(operands) || read_input(operands, &text, fault);

	for (const char *word; (word = take(operands));)
		buffer_printf(&text, "%s%s", word, *operands->next ? " " : "");
	good = good &&
	       operand_put(params, parameter->name, parameter->type, buffer_string(&text), fault);
	buffer_finish(&text);
	return good;
}

static void read_list(cJSON *list, struct operands *operands, bool with_numbers)
{
	double number;

	for (const char *word; (word = take(operands));)
		cJSON_AddItemToArray(list, with_numbers && to_number(word, &number)
						   ? cJSON_CreateNumber(number)
						   : string_of(word, strlen(word)));
}

static bool read_lines(cJSON *list, struct operands *operands, struct fault *fault)
{
	struct buffer text = { 0 };
	const bool good = !means_input(operands) || read_input(operands, &text, fault);

	for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));)
		cJSON_AddItemToArray(list, string_of(line, strlen(line)));
	read_list(list, operands, false);
	buffer_finish(&text);
	return good;
}

static bool read_items(cJSON *list, struct operands *operands, struct fault *fault)
{
	for (const char *id; (id = take(operands));) {
		cJSON *item = json_append_object(list);

		if (!*operands->next)
			return fail(fault, FAULT_INVALID, "the item \"%s\" has no label", id);
		operand_put(item, "id", TYPE_WORD, id, fault);
		operand_put(item, "label", TYPE_WORD, take(operands), fault);
	}
	return true;
}

static bool read_bar_value(cJSON *params, const char *word, struct fault *fault)
{
	const struct field *defaults = &field_types[FIELD_TYPE_BAR].defaults;
	const double min = json_get_number(params, "min", defaults->min);
	const double max = json_get_number(params, "max", defaults->max);
	double percent;

	if (!to_quantity(word, "%", &percent))
		return operand_put(params, "value", TYPE_NUMBER, word, fault);
	cJSON_AddNumberToObject(params, "value", min + (max - min) * percent / 100);
	return true;
}

static bool read_output(cJSON *params, const char *word, struct fault *fault)
{
	double number;

	return to_number(word, &number) ? operand_put(params, "number", TYPE_NUMBER, word, fault)
					: operand_put(params, "name", TYPE_WORD, word, fault);
}

static bool read_state(cJSON *params, struct operands *operands, struct fault *fault)
{
	const char *word = take(operands);

	if (strcasecmp(word, "pulse") == 0)
		return operand_put(params, "pulse", TYPE_SECONDS, take(operands), fault);
	if (strcasecmp(word, "toggle") == 0)
		return operand_put(params, "state", TYPE_WORD, "toggle", fault);
	return operand_put(params, "state", TYPE_SWITCH, word, fault) ||
	       fail(fault, FAULT_INVALID, "\"%s\" is not on, off, toggle or pulse", word);
}

static bool refuse_missing(const struct parameter *parameter, struct fault *fault)
{
	struct buffer name = { 0 };

	help_add_placeholder(&name, parameter);
	fault_set(fault, FAULT_INVALID, "%s is missing", name.data);
	buffer_finish(&name);
	return false;
}

bool operands_read(struct operands *operands, const struct parameter *parameter, cJSON *params,
		   struct fault *fault)
{
	const bool given = *operands->next != NULL;

	if (!given && parameter->place == OPERAND)
		return refuse_missing(parameter, fault);
	switch (parameter->type) {
	case TYPE_TEXT:
		if (!json_get(params, "follow"))
			return read_text(params, parameter, operands, fault);
		if (!means_input(operands))
			return fail(fault, FAULT_INVALID,
				    "--follow shows standard input, so give no text");
		take(operands);
		return true;
	case TYPE_BAR_VALUE:
		return read_bar_value(params, take(operands), fault);
	case TYPE_OUTPUT:
		return read_output(params, take(operands), fault);
	case TYPE_ITEMS:
		return read_items(json_ensure_list(params, parameter->name), operands, fault);
	case TYPE_JSON:
		return !given || read_text(params, parameter, operands, fault);
	case TYPE_LINES:
		return (!given && json_get(params, "fields")) ||
		       read_lines(json_ensure_list(params, parameter->name), operands, fault);
	case TYPE_WORDS:
	case TYPE_VALUES:
		/* To subscribe, no list means all; to glyph, an empty one means the usual look. */
		if (given || strcmp(parameter->name, "pixels") == 0)
			read_list(json_ensure_list(params, parameter->name), operands,
				  parameter->type == TYPE_VALUES);
		return true;
	case TYPE_STATE:
		return read_state(params, operands, fault);
	default:
		return !given ||
		       operand_put(params, parameter->name, parameter->type, take(operands), fault);
	}
}

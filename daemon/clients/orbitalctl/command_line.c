#include "daemon/clients/orbitalctl/command_line.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/clients/orbitalctl/operands.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* The search for what a mistyped option or verb was meant to be. */
struct hint {
	struct suggestion suggestion;
	char nearest[MAX_OPTION_SIZE];
};

static void offer(struct hint *hint, const char *candidate)
{
	hint->suggestion.nearest = word_or_null(hint->nearest);
	suggestion_offer(&hint->suggestion, candidate);
	if (hint->suggestion.nearest == candidate)
		WORD_COPY(hint->nearest, candidate);
}

static void offer_options(struct hint *hint, const struct parameter *parameters)
{
	char spelling[MAX_OPTION_SIZE];

	for (const struct parameter *option = parameters; option->name; option++) {
		option_spell(option, spelling);
		if (option->place == OPTION)
			offer(hint, spelling);
	}
}

static bool refuse_name(const char *what, const char *dashes, const struct hint *hint,
			struct fault *fault)
{
	const char *typed = hint->suggestion.typed;

	if (hint->nearest[0] == '\0')
		return fail(fault, FAULT_INVALID, "unknown %s %s%s", what, dashes, typed);
	return fail(fault, FAULT_INVALID, "unknown %s %s%s; did you mean %s%s?", what, dashes,
		    typed, dashes, hint->nearest);
}

/* Only two dashes and a letter begin an option, so that "-5" and "-- hi --" are text. */
static bool is_option(const char *word, char name[MAX_OPTION_SIZE])
{
	if (strcmp(word, "-h") == 0 || strcmp(word, "-d") == 0)
		return word_copy(name, MAX_OPTION_SIZE, word[1] == 'h' ? "help" : "display");
	if (strncmp(word, "--", 2) != 0 || !isalpha((unsigned char)word[2]))
		return false;
	word_copy(name, MAX_OPTION_SIZE, word + 2);
	name[strcspn(name, "=")] = '\0';
	return true;
}

enum option_kind { OPTION_UNKNOWN, OPTION_FLAG, OPTION_WITH_VALUE };

static enum option_kind kind_in(const struct parameter *parameters, const char *name)
{
	const struct parameter *option = option_named(parameters, name);

	if (!option)
		return OPTION_UNKNOWN;
	return option_is_flag(option) ? OPTION_FLAG : OPTION_WITH_VALUE;
}

/* Ahead of the verb, the first verb that has the option decides whether it takes a value. */
static enum option_kind kind_of(const struct command_line *line, const char *name)
{
	enum option_kind kind = line->verb ? kind_in(line->verb->parameters, name) : OPTION_UNKNOWN;

	if (kind == OPTION_UNKNOWN)
		kind = kind_in(common_options, name);
	for (const struct verb *verb = line->verbs; verb->name && kind == OPTION_UNKNOWN; verb++)
		kind = kind_in(verb->parameters, name);
	return kind;
}

/* Moves past the option `name` at `*words`, and returns its value or NULL. */
static const char *skip_option(const struct command_line *line, char *const **words,
			       const char *name)
{
	const char *equals = strchr(*(*words)++, '=');

	if (equals)
		return equals + 1;
	return **words && kind_of(line, name) == OPTION_WITH_VALUE ? *(*words)++ : NULL;
}

/* A setting stands for a verb too: `backlight off` is `set backlight off`. */
static bool choose_verb(struct command_line *line, const char *word, struct fault *fault)
{
	const struct verb *set = verb_named(line->verbs, "set");
	struct hint hint = { .suggestion.typed = word };

	assert(set);
	line->verb = verb_named(line->verbs, word);
	if (!line->verb && option_named(set->parameters, word))
		line->verb = set;
	if (line->verb)
		return true;
	for (const struct verb *verb = line->verbs; verb->name; verb++)
		offer(&hint, verb->name);
	offer_options(&hint, set->parameters);
	return refuse_name("verb", "", &hint, fault);
}

/* The verb is the first word that is neither an option nor an option's value. */
static bool find_verb(struct command_line *line, char *const *words, struct fault *fault)
{
	char name[MAX_OPTION_SIZE];
	struct hint hint = { .suggestion.typed = name };

	for (; *words && is_option(*words, name); skip_option(line, &words, name)) {
		if (kind_of(line, name) != OPTION_UNKNOWN)
			continue;
		offer_options(&hint, common_options);
		for (const struct verb *verb = line->verbs; verb->name; verb++)
			offer_options(&hint, verb->parameters);
		return refuse_name("option", "--", &hint, fault);
	}
	return !*words || choose_verb(line, *words, fault);
}

/* A verb's own option, such as the --timeout of `ask`, hides a common one of the same name. */
static bool read_option(struct command_line *line, const char *name, const char *value,
			struct fault *fault)
{
	const struct parameter *own =
		line->verb ? option_named(line->verb->parameters, name) : NULL;
	const struct parameter *option = own ? own : option_named(common_options, name);
	cJSON *object = own ? line->params : line->options;

	if (!option) {
		struct hint hint = { .suggestion.typed = name };

		if (line->verb)
			offer_options(&hint, line->verb->parameters);
		offer_options(&hint, common_options);
		return refuse_name("option", "--", &hint, fault);
	}
	if (!option_is_flag(option))
		return operand_put(object, option->name, option->type, value, fault);
	if (value)
		return fail(fault, FAULT_INVALID, "--%s takes no value", name);
	json_replace(object, option->name, cJSON_CreateBool(option->type == TYPE_FLAG));
	return true;
}

/* Reads the options, wherever they are, and gathers the other words. */
static bool sort_words(struct command_line *line, char *const *words, struct operands *operands,
		       struct fault *fault)
{
	char name[MAX_OPTION_SIZE];

	for (size_t count = 0; *words;) {
		if (!operands->literal && is_option(*words, name)) {
			if (!read_option(line, name, skip_option(line, &words, name), fault))
				return false;
		} else if (!operands->literal && strcmp(*words, "--") == 0) {
			operands->literal = true;
			words++;
		} else {
			operands->next[count++] = *words++;
		}
	}
	return true;
}

static bool read_settings(cJSON *params, const struct parameter *settings,
			  struct operands *operands, struct fault *fault)
{
	for (; *operands->next; operands->next += 2) {
		const struct parameter *option = option_named(settings, operands->next[0]);
		struct hint hint = { .suggestion.typed = operands->next[0] };

		if (!option) {
			offer_options(&hint, settings);
			return refuse_name("setting", "", &hint, fault);
		}
		if (!operand_put(params, option->name, option->type, operands->next[1], fault))
			return false;
	}
	return params->child || fail(fault, FAULT_INVALID, "there is nothing to set");
}

static bool read_operands(struct command_line *line, struct operands *operands, struct fault *fault)
{
	if (command_line_has(line, "help") || command_line_has(line, "version"))
		return true;
	if (!line->verb)
		return fail(fault, FAULT_INVALID, "a verb is missing, such as text or status");
	if (verb_named(line->verbs, *operands->next))
		operands->next++;
	for (const struct parameter *each = line->verb->parameters; each->name; each++) {
		if (each->type == TYPE_SETTINGS)
			return read_settings(line->params, line->verb->parameters, operands, fault);
		if (each->place != OPTION && !operands_read(operands, each, line->params, fault))
			return false;
	}
	if (*operands->next)
		return fail(fault, FAULT_INVALID, "\"%s\" is more than %s takes", *operands->next,
			    line->verb->name);

	const cJSON *raw_params = json_get(line->params, "params");

	return !raw_params || cJSON_IsObject(raw_params) ||
	       fail(fault, FAULT_INVALID, "JSON must be an object, such as '{\"row\": 1}'");
}

bool command_line_parse(struct command_line *line, char *const *words, struct fault *fault)
{
	size_t count = 0;

	*line = (struct command_line){ verbs_create(), NULL, cJSON_CreateObject(),
				       cJSON_CreateObject() };
	while (words[count])
		count++;

	const char **gathered = xcalloc(count + 1, sizeof(*gathered));
	struct operands operands = { gathered, false };
	const bool good = find_verb(line, words, fault) &&
			  sort_words(line, words, &operands, fault) &&
			  read_operands(line, &operands, fault);

	free(gathered);
	return good;
}

void command_line_finish(struct command_line *line)
{
	free(line->verbs);
	cJSON_Delete(line->options);
	cJSON_Delete(line->params);
}

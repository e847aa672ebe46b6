#include "daemon/clients/orbitalctl/verbs.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "daemon/api/catalogue.h"
#include "daemon/base/defaults.h"
#include "daemon/clients/orbitalctl/results.h"
#include "daemon/clients/orbitalctl/runners.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* clang-format off */
#define OPT(name, type, placeholder, text) { name, type, OPTION, placeholder, .help = (text) }
#define FLAG(name, text) OPT(name, TYPE_FLAG, NULL, text)
#define WORD(name, placeholder, text) OPT(name, TYPE_WORD, placeholder, text)
/* An operand has the help of the method's parameter, unless it is given its own. */
#define REQUIRED(name, type, ...) { name, type, OPERAND, .placeholder = __VA_ARGS__ }
#define OPTIONAL(name, type, ...) { name, type, OPTIONAL_OPERAND, .placeholder = __VA_ARGS__ }
#define UNUSED_PARAMS(...) .unused = (const char *const[]){ __VA_ARGS__, NULL }

#define FROM_INPUT "Without it, or with -, standard input."
#define TEXT OPTIONAL("text", TYPE_TEXT, "TEXT...", FROM_INPUT)
#define ROWS OPTIONAL("rows", TYPE_LINES, "ROW...", "A text for each row; without any, standard input.")

const struct parameter common_options[] = {
	WORD("display", "NAME", "Which display, if there are several (also -d)."),
	FLAG("json", "Prints the result, the error or each event as a line of JSON."),
	WORD("socket", "PATH", "By default $ORBITALD_SOCKET, or " DEFAULT_SOCKET "."),
	WORD("mqtt", "URL", "Goes through a broker: mqtt[s]://[USER@]HOST[:PORT]/BASE_TOPIC."),
	WORD("password_file", "FILE", "Holds the broker's password; by default $ORBITALD_PASSWORD."),
	WORD("ca_file", "FILE", "The authority to trust; by default the system's."),
	WORD("cert_file", "FILE", "A certificate to show the broker."),
	WORD("key_file", "FILE", "That certificate's key."),
	OPT("timeout", TYPE_SECONDS, "SECONDS", "How long to wait for an answer; by default 15."),
	FLAG("help", "Explains the program, or a verb (also -h)."),
	FLAG("version", "Prints the version."),
	{ 0 },
};

/*
 * What the description of a method cannot say: its operands, if they are not just its required
 * parameters, and how its result is printed. A verb with `help` is no method.
 */
static const struct verb specifics[] = {
	{ "text", .parameters = { TEXT, FLAG("follow", "Shows each line of standard input as it comes.") },
	  .run = text_run },
	{ "bar", .parameters = {
		REQUIRED("value", TYPE_BAR_VALUE, "VALUE", "From --min to --max, or such as 75%.") } },
	{ "digits", .parameters = { TEXT } },
	{ "glyph", .parameters = {
		REQUIRED("char", TYPE_WORD, "CHAR"), OPTIONAL("pixels", TYPE_VALUES, "ROW...") } },
	{ "page", .parameters = { REQUIRED("page", TYPE_WORD, "PAGE"), ROWS }, UNUSED_PARAMS("transient") },
	{ "preview", .parameters = { ROWS }, .print = print_preview },
	{ "get_page", .parameters = { OPTIONAL("page", TYPE_WORD, "PAGE", "By default `main`.") } },
	{ "pages", .print = print_pages },
	{ "notify", .parameters = { TEXT } },
	{ "dismiss", .print = print_dismissed },
	{ "ask", .parameters = {
		REQUIRED("text", TYPE_WORD, "QUESTION"), OPTIONAL("options", TYPE_WORDS, "CHOICE...") },
	  .run = ask_run },
	{ "menu", .parameters = {
		REQUIRED("title", TYPE_WORD, "TITLE"),
		REQUIRED("items", TYPE_ITEMS, "ID LABEL...", "For each item, what to print and what to show.") },
	  UNUSED_PARAMS("private"), .run = menu_run },
	{ "close_menu", .print = print_closed },
	{ "values", .print = print_values },
	{ "value", .parameters = {
		REQUIRED("name", TYPE_WORD, "NAME"), OPTIONAL("value", TYPE_TEXT, "PAYLOAD...", FROM_INPUT) },
	  .print = print_value },
	{ "list", .print = print_displays },
	{ "status", .print = print_members },
	{ "screen", .print = print_screen },
	{ "set", .parameters = {
		OPTIONAL("settings", TYPE_SETTINGS, "SETTING VALUE...", "The options below, without their dashes.") } },
	{ "gpo", .parameters = {
		REQUIRED("number", TYPE_OUTPUT, "OUTPUT", "Its number from 1, or its name."),
		REQUIRED("state", TYPE_STATE, "STATE", "`on`, `off`, `toggle` or `pulse SECONDS`.") },
	  UNUSED_PARAMS("name", "pulse"), .print = print_output },
	{ "probes", .print = print_probes },
	{ "simulate", .parameters = {
		REQUIRED("probe", TYPE_WORD, "PROBE"),
		OPTIONAL("celsius", TYPE_NUMBER, "CELSIUS", "What it measures; without this, it fails.") },
	  .print = print_probes },
	{ "subscribe", .parameters = { OPTIONAL("events", TYPE_WORDS, "EVENT...") }, .run = call_run_stream },
	{ "commands", .print = print_commands },
	{ "command", .parameters = {
		REQUIRED("name", TYPE_WORD, "NAME"),
		OPTIONAL("args", TYPE_VALUES, "ARG...", "Numbers (80 or 0x50) and texts.") },
	  .print = print_bytes },
	{ "onewire", .parameters = { OPTIONAL("send", TYPE_WORD, "HEX") }, .print = print_members },
	{ "put_codes", .parameters = { REQUIRED("codes", TYPE_VALUES, "CODE...") } },
	{ "trace", .run = trace_run, .socket_only = true },
	{ "purge", .print = print_purged },
	{ "schema", .print = output_add_json },
	{ "get_config", .print = print_text },
	{ "set_config", .parameters = { TEXT } },
	{ "call", "Calls any method, and prints its result as JSON.", {
		REQUIRED("method", TYPE_WORD, "METHOD", "Its name."),
		OPTIONAL("params", TYPE_JSON, "JSON", "An object of parameters; - for standard input.") },
	  .print = output_add_json, .run = call_run_any },
	{ "watch", "Follows the display live, and works a simulated one's keypad.", {
		FLAG("text", "Draws text even where there is room for pixels.") },
	  .run = watch_run },
	{ "scan", "Looks for displays on this machine's ports. It needs no daemon, and writes to no port.",
	  .run = scan_run, .needs_no_daemon = true, .socket_only = true },
	{ "selftest", "Checks the display with you, and prints the configuration that it needs. It saves "
		      "nothing in the display.", {
		FLAG("outputs", "Also offers to switch each output on for a second.") },
	  .run = selftest_run, .socket_only = true },
	{ "keys", "Has you press each key, and prints the keypad's configuration.",
	  .run = keys_run, .socket_only = true },
	{ 0 },
};
/* clang-format on */

/* These are of use only to a program, and are left to `call`. */
static const char *const without_verb[] = { "claim_keys", "drop_admin",   "icons",
					    "lenient",    "rpc.discover", NULL };

static struct parameter parameter_of(const struct verb *verb, const struct param *param)
{
	static const struct parameter by_type[PARAM_INCLUDE] = {
		[PARAM_BOOL] = { .type = TYPE_FLAG },
		[PARAM_INT] = { .type = TYPE_NUMBER, .placeholder = "N" },
		[PARAM_LEVEL] = { .type = TYPE_LEVEL, .placeholder = "N" },
		[PARAM_ROWS] = { .type = TYPE_NUMBER, .placeholder = "N" },
		[PARAM_COLS] = { .type = TYPE_NUMBER, .placeholder = "N" },
		[PARAM_NUMBER] = { .type = TYPE_NUMBER, .placeholder = "N" },
		[PARAM_SECONDS] = { .type = TYPE_SECONDS, .placeholder = "SECONDS" },
		[PARAM_LIST] = { .type = TYPE_JSON, .placeholder = "JSON" },
		[PARAM_FIELDS] = { .type = TYPE_JSON, .placeholder = "JSON" },
		[PARAM_OBJECT] = { .type = TYPE_JSON, .placeholder = "JSON" },
	};
	const bool is_time = param->format && strcmp(param->format, "duration") == 0;
	struct parameter parameter = by_type[is_time ? PARAM_SECONDS : param->type];
	bool is_on = false;

	if (parameter.type == TYPE_FLAG && verb->parameters[0].type == TYPE_SETTINGS)
		parameter = (struct parameter){ .type = TYPE_SWITCH, .placeholder = "on|off" };
	else if (parameter.type == TYPE_FLAG && param->preset &&
		 word_to_bool(param->preset, &is_on) && is_on)
		parameter.type = TYPE_NEGATED_FLAG;
	parameter.name = param->name;
	parameter.place = param->required ? OPERAND : OPTION;
	return parameter;
}

static void add_parameters(struct verb *verb, const struct param *table)
{
	for (const struct param *param = table; param->name; param++) {
		struct parameter *slot = verb->parameters;

		if (strcmp(param->name, "display") == 0 ||
		    (verb->unused && word_index(param->name, verb->unused) >= 0))
			continue;
		while (slot->name && strcmp(slot->name, param->name) != 0)
			slot++;
		assert(slot < &verb->parameters[MAX_PARAMETERS]);
		if (!slot->name)
			*slot = parameter_of(verb, param);
		slot->help = slot->help ? slot->help : param->help;
		slot->preset =
			slot->place == OPTION && !option_is_flag(slot) ? param->preset : NULL;
		slot->choices = param->choices;
	}
}

struct verb *verbs_create(void)
{
	size_t count = ARRAY_SIZE(specifics);

	for (const struct method *method = NULL; (method = catalogue_next(method));)
		count++;

	struct verb *verbs = xcalloc(count, sizeof(*verbs));
	struct verb *verb = verbs;

	for (const struct method *method = NULL; (method = catalogue_next(method));) {
		const struct verb *specific = verb_named(specifics, method->name);
		const struct param *whole = param_whole(method->params);

		if (word_index(method->name, without_verb) >= 0)
			continue;
		*verb = specific ? *specific : (struct verb){ .name = method->name };
		verb->help = whole->help;
		if (!verb->print && whole->members)
			verb->print = print_members;
		add_parameters(verb, method->params);
		add_parameters(verb++, catalogue_common_params(method));
	}
	for (const struct verb *specific = specifics; specific->name; specific++)
		if (specific->help)
			*verb++ = *specific;
	return verbs;
}

static bool is_same_name(const char *typed, const char *name)
{
	for (; *name != '\0'; typed++, name++)
		if (*typed != *name && !(strchr("-_", *name) && (*typed == '-' || *typed == '_')))
			return false;
	return *typed == '\0';
}

const struct verb *verb_named(const struct verb *verbs, const char *name)
{
	for (const struct verb *verb = verbs; verb->name; verb++)
		if (is_same_name(name, verb->name))
			return verb;
	return NULL;
}

void option_spell(const struct parameter *option, char typed[MAX_OPTION_SIZE])
{
	snprintf(typed, MAX_OPTION_SIZE, "%s%s", option->type == TYPE_NEGATED_FLAG ? "no-" : "",
		 option->name);
	for (char *at = typed; (at = strchr(at, '_'));)
		*at = '-';
}

const struct parameter *option_named(const struct parameter *parameters, const char *name)
{
	char spelling[MAX_OPTION_SIZE];

	for (const struct parameter *option = parameters; option->name; option++) {
		option_spell(option, spelling);
		if (option->place == OPTION && is_same_name(name, spelling))
			return option;
	}
	return NULL;
}

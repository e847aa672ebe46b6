/*
 * What can be typed. Each method is a verb, and each of its parameters an option or an operand. The
 * parser, the help and (through the help) the completion and the man page all read this.
 */
#pragma once

#include "daemon/clients/orbitalctl/output.h"

struct connection;
struct command_line;

typedef enum exit_status verb_runner(struct connection *connection,
				     const struct command_line *line);

enum parameter_type {
	TYPE_WORD,
	TYPE_FLAG,
	TYPE_NEGATED_FLAG, /* typed as --no-NAME, and makes NAME false */
	TYPE_NUMBER,
	TYPE_SECONDS, /* a number, or one with a unit, such as 10s or 5m */
	TYPE_LEVEL,   /* from 0 to 255, or a percentage of 255 */
	TYPE_SWITCH,  /* on or off */
	TYPE_JSON,
	/* These are operands. */
	TYPE_BAR_VALUE, /* a number, or a percentage of the way from --min to --max */
	TYPE_OUTPUT,    /* an output's number or name */
	/* These operands take all the words that are left. */
	TYPE_TEXT,     /* joined by blanks; standard input if there are none */
	TYPE_LINES,    /* a list of texts; likewise */
	TYPE_WORDS,    /* a list of strings */
	TYPE_VALUES,   /* a list of numbers and strings */
	TYPE_ITEMS,    /* pairs of a menu item's id and label */
	TYPE_STATE,    /* on, off, toggle or pulse SECONDS */
	TYPE_SETTINGS, /* the verb's options as pairs, without their dashes */
};

enum parameter_place { OPTION, OPERAND, OPTIONAL_OPERAND };

struct parameter {
	const char *name; /* the method's; typed with "-" for "_" */
	enum parameter_type type;
	enum parameter_place place;
	const char *placeholder;    /* by default its name in capitals */
	const char *help, *preset;  /* as in lib/base/param.h */
	const char *const *choices; /* of an option, in place of a placeholder; or of an operand */
};

enum { MAX_PARAMETERS = 20, MAX_OPTION_SIZE = 64 };

struct verb {
	const char *name;
	const char *help;
	struct parameter parameters[MAX_PARAMETERS + 1]; /* ended by one without a name */
	const char *const *unused; /* the method's parameters that make no option; NULL-ended */
	/* Prints the method's result. NULL if there is nothing to say. */
	void (*print)(struct buffer *out, const cJSON *result);
	/* NULL for a verb that only calls the method of its name. */
	verb_runner *run;
	bool needs_no_daemon; /* `run` is given no connection */
	bool socket_only;
};

/* Both lists end with an entry that has no name. The caller frees the first. */
struct verb *verbs_create(void);
extern const struct parameter common_options[];

/* These take "-" for "_", and return NULL for a name that they do not know. */
const struct verb *verb_named(const struct verb *verbs, const char *name);
const struct parameter *option_named(const struct parameter *parameters, const char *name);

/* Writes the name as it is typed, without its leading dashes. */
void option_spell(const struct parameter *option, char typed[MAX_OPTION_SIZE]);

static inline bool option_is_flag(const struct parameter *option)
{
	return option->type == TYPE_FLAG || option->type == TYPE_NEGATED_FLAG;
}

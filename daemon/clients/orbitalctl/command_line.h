/* The parsed command line. Whether a value is in range is left to the daemon. */
#pragma once

#include "daemon/clients/orbitalctl/verbs.h"

struct command_line {
	struct verb *verbs;      /* all that there are */
	const struct verb *verb; /* NULL only with --help or --version */
	cJSON *options;          /* those of common_options that were given */
	cJSON *params;           /* the verb's */
};

/* `words` is NULL-ended. This may read standard input. Finish the line even after a failure. */
bool command_line_parse(struct command_line *line, char *const *words, struct fault *fault);
void command_line_finish(struct command_line *line);

static inline bool command_line_has(const struct command_line *line, const char *option)
{
	return json_get(line->options, option) != NULL;
}

/* NULL if none was named. */
static inline const char *command_line_display(const struct command_line *line)
{
	return json_get_string(line->options, "display", NULL);
}

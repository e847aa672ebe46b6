/* The checks of templates, both in the file and from clients. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/config/keys.h"

/* What a template may refer to. Whatever it does refer to is added to `inputs`. */
struct scope {
	const struct config *config;
	const struct device_config *device; /* NULL if it may name no probe or output */
	struct input_set *inputs;           /* may be NULL */
	bool has_chosen;
};

key_reader read_template; /* char *, allocated */

/* Refuses more than MAX_TEXT_CHARS. */
bool check_length(const char *text, struct fault *fault);

/* Refuses what names something that is not there. `plain`, unless NULL, gets its other text. */
bool check_template(const struct scope *scope, const char *template, struct buffer *plain,
		    struct fault *fault);

/* Refuses a name that is not that of a value with a history. */
bool check_history(const struct scope *scope, const char *name, struct fault *fault);

/* What can be known of a template before it is filled in. Begin with a zeroed struct. */
struct survey {
	size_t count;                     /* of its placeholders */
	struct part last;                 /* of those */
	const struct value_config *value; /* the last that they name */
	struct buffer plain;              /* its text without them */
	struct buffer example;            /* its text with a typical value for each */
};

/* As check_template(). Finish the survey whatever the result. */
bool survey_template(struct survey *survey, const struct scope *scope, const char *template,
		     struct fault *fault);
void survey_finish(struct survey *survey);

/* The index of the output with this name or number, or -1. */
int32_t config_output_named(const struct device_config *device, const char *name);

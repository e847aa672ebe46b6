/* A [value] section. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"
#include "lib/value/expression.h"
#include "lib/value/steps.h"
#include "lib/value/where.h"

enum value_source {
	SOURCE_CLIENT, /* only the method `value` sets it */
	SOURCE_TOPIC,
	SOURCE_FILE,
	SOURCE_HOOK,
	SOURCE_FORMULA,
	SOURCE_SETTING,
	SOURCE_DAEMON, /* the part of the daemon that has made it sets it */
};

enum setting_type { SETTING_NUMBER, SETTING_SWITCH, SETTING_CHOICE, SETTING_TEXT };

/* By those two enums; NULL-ended. */
extern const char *const source_names[];
extern const char *const setting_names[];

struct value_config {
	char name[NAME_SIZE];
	uint32_t line; /* of the heading of the section that has made it */
	enum value_source source;
	char topic[SETTING_SIZE]; /* a filter; "" for any other source */
	char *file;
	usec_t interval; /* at which the file is read */
	char *hook;      /* the token, which is a secret */
	struct expression *formula;

	struct where *where;   /* NULL to take every message */
	char field[PATH_SIZE]; /* normalised; "" for the whole payload */
	struct steps steps;
	double min, max;    /* of a valid reading, or of a setting; infinite unless given */
	usec_t stale_after; /* 0 for never */
	struct expression *available_when;

	enum setting_type setting;
	double step;
	char **options; /* a choice's; NULL-ended */
	size_t option_count;
	char *initial; /* a setting's default, as setting_accept() spells it */

	usec_t history; /* 0 for none */
	char unit[32];
	char display[NAME_SIZE]; /* one that exists */
	bool announce;
	bool is_part; /* of another section, such as a thermostat, which presents it */
};

/* An expression of the file with its place, so that it can be explained. */
struct placed_expression {
	const struct expression *expression;
	char *heading; /* such as "[page hall alarm]" */
	const char *key;
	char display[NAME_SIZE];
};

/* Refuses what a setting cannot be. Otherwise, `out` is its plain spelling: rounded, ON or OFF. */
bool setting_accept(const struct value_config *setting, const char *text, char out[INPUT_SIZE],
		    struct fault *fault);

/* What makes the daemon act: actions, the conditions of outputs, thermostats and rules. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"
#include "lib/protocol/model.h"

struct expression;

enum action_state { STATE_UNSAID, STATE_OFF, STATE_ON, STATE_TOGGLE };

/* What a key, a menu item or a rule does. Its parts combine, and a zeroed struct does nothing. */
struct action_config {
	uint8_t gpo; /* the output to switch, from 1; or 0 */
	enum action_state state;
	usec_t pulse; /* above 0, the output is pulsed instead */

	/* Each pointer is NULL unless it is configured. */
	char *page;   /* to show. It may be a client's, and so may not exist */
	char *notify; /* a template */
	char *set;    /* the name of a setting */
	struct expression *to;
	char *publish; /* a topic */
	char *payload, *payload_template;
	bool retain;
};

/* The conditions of a [gpo] section. Without `on_when` there are none. */
struct drive_config {
	struct expression *on_when, *off_when;
};

/* The values that a thermostat makes, as NAME.target and so on. */
enum thermostat_value {
	THERMOSTAT_TARGET,
	THERMOSTAT_MODE,
	THERMOSTAT_READING,
	THERMOSTAT_ACTION,
	THERMOSTAT_OUTPUT, /* 1 while it heats, -1 while it cools, and else 0 */
	THERMOSTAT_VALUES,
};

/* Its temperatures are in the configuration's `temperature_unit`. */
struct thermostat_config {
	char name[NAME_SIZE]; /* no other in the daemon has it */
	uint8_t heat, cool;   /* outputs, from 1; or 0 */
	double min, max, step, hysteresis;
	size_t first_value; /* plus an enum thermostat_value, an index into the config's values */
};

/* A bit for heating and a bit for cooling. */
enum thermostat_mode { MODE_OFF, MODE_HEAT, MODE_COOL, MODE_HEAT_COOL };

extern const char *const thermostat_mode_names[];

static inline enum thermostat_mode thermostat_fullest_mode(const struct thermostat_config *config)
{
	return (config->heat > 0 ? MODE_HEAT : MODE_OFF) |
	       (config->cool > 0 ? MODE_COOL : MODE_OFF);
}

static inline bool thermostat_allows(const struct thermostat_config *config,
				     enum thermostat_mode mode)
{
	return (mode & thermostat_fullest_mode(config)) == mode;
}

struct rule_config {
	char name[NAME_SIZE];
	struct expression *when; /* or NULL */
	int32_t on;              /* the index of a value, or NOT_SET */
	usec_t delay, every;     /* 0 for none */
	struct action_config action;
};

/* One display's share. */
struct control_config {
	struct drive_config drives[MAX_OUTPUTS];
	struct thermostat_config thermostats[MAX_OUTPUTS];
	size_t thermostat_count;
	struct rule_config *rules;
	size_t rule_count;
};

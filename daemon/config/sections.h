/* What each kind of section means. Each reader reports its mistakes and continues. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/config/keys.h"

struct parser {
	struct config *config;
	struct mistakes *mistakes;
	const struct outline *outline;
	const struct section *display_sections[MAX_DISPLAYS]; /* in the order of config->displays */
};

struct section_kind {
	const char *name;
	const char *words; /* those that follow the name in a heading, such as "DISPLAY NUMBER" */
	bool case_matters; /* in the last word */
	bool owner_only;   /* managed.conf cannot have it */
	const struct param *keys;
	/* Keys with a row's number: the row {"bar", .members = bar_params} makes bar2 and bar2_max.
	 */
	const struct param *numbered;

	/* One of these two. A part belongs to the display that its heading names. */
	void (*read)(struct parser *parser, const struct section *section);
	void (*read_part)(struct parser *parser, const struct section *section,
			  struct display_config *display);
	/* Optional. Runs once, when all sections of all kinds have been read. */
	void (*check)(struct parser *parser);
	/* Optional. Frees what `read_part` has added to a display. */
	void (*finish_part)(struct display_config *display);
};

extern const struct section_kind daemon_section, mqtt_section, value_section, display_section,
	gpo_section, probe_section, thermostat_section, key_section, page_section, field_section,
	glyph_section, item_section, rule_section;

/* All of them, in the order in which they are read; NULL-ended. */
extern const struct section_kind *const section_kinds[];

/* NULL if there is none of that name. */
const struct section_kind *section_kind_named(const char *name);

/* Fills parser->config, which is zeroed, from parser->outline. */
void sections_read(struct parser *parser);

void display_config_finish(struct display_config *display);

key_reader read_keypad; /* the labels of struct key_config[KEY_COUNT] */

void value_config_finish(struct value_config *value);

/* The first value that takes messages from this topic, or NULL. */
const struct value_config *value_config_on_topic(const struct config *config, const char *topic);

/* Gives the MQTT settings the values that they have without a section. */
void mqtt_config_init(struct mqtt_config *mqtt);

/* Gives a display the values that it has before its section is read. */
void display_config_init(struct display_config *display);

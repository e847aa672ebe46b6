/* A display with its pages and its menu. */
#pragma once

#include "daemon/config/control_config.h"
#include "daemon/config/device_config.h"
#include "daemon/system/local_time.h"
#include "lib/menu/tree.h"
#include "lib/render/glyphs.h"
#include "lib/render/layer.h"
#include "lib/value/expression.h"
#include "lib/value/inputs.h"

enum item_type {
	ITEM_ACTION,
	ITEM_TOGGLE,
	ITEM_CHOICE,
	ITEM_NUMBER,
	ITEM_BRIGHTNESS,
	ITEM_CONTRAST,
	ITEM_PAGES,
	ITEM_ABOUT,
};

#define NO_SOURCE SIZE_MAX /* the `source` of a submenu */

/* What an item of the configured menu does. How it looks is in its struct item. */
struct item_config {
	enum item_type type;
	struct action_config action;
	char value[NAME_SIZE]; /* the name of a [value] that exists, or "" */
	bool edits_setting;    /* that value is a setting, which a choice changes */
};

enum page_light { PAGE_LIGHT_AUTO, PAGE_LIGHT_ON, PAGE_LIGHT_OFF };

extern const char *const page_light_names[]; /* NULL-ended */

/* How a page shows, wherever it comes from. */
struct page_options {
	int32_t priority;
	usec_t duration; /* 0 for the default, or as long as the text takes to read */
	bool hidden;     /* it takes no turn */
	enum page_light light;
	enum cursor cursor;             /* CURSOR_OFF leaves the cursor to the display's setting */
	uint8_t cursor_row, cursor_col; /* from 1 */

	/* Only a client's page has these. */
	usec_t expires_at; /* or USEC_NEVER */
	usec_t expires_by; /* the same on the wall clock, for a page of an earlier boot; else 0 */
};

struct page_config {
	char name[NAME_SIZE];
	struct page_options options;
	struct layer layer;      /* in the file's order; its texts, bars and digits are templates */
	struct input_set inputs; /* of its fields */
	struct expression *when; /* or NULL */
};

struct display_config {
	struct device_config device;
	usec_t backlight_timeout; /* 0 for none */
	uint8_t idle_brightness;  /* after `backlight_timeout`; 0 is dark */
	struct daily_period night;
	uint8_t night_brightness; /* 0 is dark */
	bool wake_only;
	usec_t scroll_step;            /* the time for one cell, from `scroll_speed` */
	char code_topic[SETTING_SIZE]; /* or "" */
	struct control_config control;
	struct action_config key_actions[KEY_COUNT];
	struct item *menu; /* each item's `source` is an index into `items` */
	struct item_config *items;
	size_t item_count;
	struct input_set menu_inputs; /* the values of its items */
	usec_t menu_timeout;          /* 0 for none */
	struct page_config *pages;
	size_t page_count;
	struct glyphs glyphs;
	struct input_set schedule_inputs; /* of `night` and of every page's `when` */
};

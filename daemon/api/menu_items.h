/* Reads a client's menu or question into a tree of items. */
#pragma once

#include "daemon/base/json.h"
#include "lib/base/param.h"
#include "lib/menu/tree.h"

enum {
	MAX_MENU_DEPTH = 8,
	MAX_MENU_SIZE = 1024,   /* items and options together */
	MAX_MENU_STRING = 1024, /* bytes */
};

/* The rows that an item and a question share. */
/* clang-format off */
#define ITEM_VALUE_PARAMS \
	{ "options", PARAM_LIST, .of = PARAM_TEXT, .help = "What a choice offers." }, \
	{ "min", PARAM_NUMBER, .help = "The lowest number, or the shortest text or code." }, \
	{ "max", PARAM_NUMBER, .help = "The highest number, or the longest text or code." }, \
	{ "step", PARAM_NUMBER, .preset = "1", .help = "Between numbers." }, \
	{ "characters", PARAM_STRING, .help = "Those that a text or code may have." }
/* clang-format on */

/* The values of `type`, NULL-ended. Those of an item are by enum item_kind. */
extern const char *const item_type_names[];
extern const char *const question_type_names[];

extern const struct param item_params[];

/*
 * These read the checked parameters of `menu` and `ask`, and return a tree for the caller to
 * destroy, or NULL. `title` is the default. For `lenient`, see lenient.h.
 */
struct item *menu_items_read(const cJSON *params, const char *title, bool lenient,
			     struct fault *fault);
struct item *menu_items_read_question(const cJSON *params, bool lenient, struct fault *fault);

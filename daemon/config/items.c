/* The [item] sections, whose paths make the tree of a display's menu. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/actions.h"
#include "daemon/config/checks.h"
#include "daemon/config/setting.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

static const char *const type_names[] = { "action",   "toggle", "choice", "number", "brightness",
					  "contrast", "pages",  "about",  NULL };

/* By enum item_type. */
static const enum item_kind kinds[] = { KIND_ACTION, KIND_TOGGLE, KIND_CHOICE, KIND_NUMBER,
					KIND_NUMBER, KIND_NUMBER, KIND_LIST,   KIND_LIST };

/* A section's keys, before they are shared out between an item and its struct item_config. */
struct draft {
	enum item_type type;
	struct action_config action;
	char value[NAME_SIZE];
	char **options;
	size_t option_count;
	double min, max, step;
	bool confirm;
};

/* Its member is the whole draft. */
static bool read_options(UNUSED const struct param *key, const char *text, void *to,
			 struct fault *fault)
{
	struct draft *draft = to;

	return options_read(text, &draft->options, &draft->option_count, fault);
}

static bool read_bound(const struct param *key, const char *text, void *to, struct fault *fault)
{
	const char *point = strchr(text, '.');
	const double *number = to;

	return read_number(key, text, to, fault) &&
	       ((*number >= -1e9 && *number <= 1e9 && !strpbrk(text, "eE") &&
		 (!point || strlen(point + 1) <= 6)) ||
		fail(fault, FAULT_INVALID,
		     "must be from -1000000000 to 1000000000, with at most 6 decimals and no exponent"));
}

#define ITEM(member) MEMBER(struct draft, member)

static const struct param item_keys[] = {
	{ "type", PARAM_CHOICE, ITEM(type), .choices = type_names,
	  .help = "What the item is; by default `action`, or what suits a setting. "
		  "`brightness`, `contrast`, `pages` and `about` take no other key." },
	ACTION_KEYS(struct draft),
	{ "value", PARAM_STRING, ITEM(value), .format = "value",
	  .help = "The name of a `[value]`, which shows at the right and is where an editor "
		  "begins. If it is a setting, the item changes it, and takes its type and "
		  "range." },
	{ "confirm", PARAM_BOOL, ITEM(confirm), .preset = "no", .help = "Asks before it acts." },
	{ "options", PARAM_STRING, .read = read_options, .has_syntax = true,
	  .help = "A choice's names, up to 64, with commas between them." },
	{ "min", PARAM_NUMBER, ITEM(min), .read = read_bound, .preset = "0",
	  .help = "A number's lowest value: up to 10⁹ either way, with at most 6 decimals." },
	{ "max", PARAM_NUMBER, ITEM(max), .read = read_bound, .preset = "100",
	  .help = "Its highest." },
	{ "step", PARAM_NUMBER, ITEM(step), .read = read_bound, .preset = "1",
	  .help = "What lies between its values." },
	{ .help = "An item of the display's [menu](keypad.md#the-configured-menu). A path such "
		  "as `Lights/Porch` makes the tree, and the file gives the order." },
};

static bool takes(const struct item_config *config, enum item_kind kind, const char *key)
{
	static const char *const of_setting[] = { "options", "min", "max", "step", NULL };
	static const char *const of_action[] = { "state", "pulse", NULL };
	static const char *const of_switch[] = { "gpo", "payload", NULL };

	if (config->type > ITEM_NUMBER)
		return strcasecmp(key, "type") == 0;
	return item_takes(kind, key) &&
	       (!config->edits_setting || word_index(key, of_setting) < 0) &&
	       (kind == KIND_ACTION || word_index(key, of_action) < 0) &&
	       (kind <= KIND_TOGGLE || word_index(key, of_switch) < 0);
}

static void check_keys(struct parser *parser, const struct section *section,
		       const struct item_config *config, enum item_kind kind)
{
	static const char *const needs[][7] = {
		[ITEM_ACTION] = { "gpo", "page", "notify", "set", "publish", "value" },
		[ITEM_TOGGLE] = { "gpo", "publish", "set" },
		[ITEM_CHOICE] = { "publish", "set" },
		[ITEM_NUMBER] = { "publish", "set" },
	};
	bool satisfied = config->type > ITEM_NUMBER || config->edits_setting;
	struct buffer needed = { 0 };

	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		satisfied = satisfied || word_index(entry->key, needs[config->type]) >= 0;
		if (keys_find(item_keys, entry->key) && !takes(config, kind, entry->key))
			mistake_at(parser->mistakes, entry->line, "%s: is not for an item %s%s",
				   entry->key, config->edits_setting ? "on a setting" : "of type ",
				   config->edits_setting ? "" : type_names[config->type]);
	}
	if (satisfied)
		return;
	word_add_choices(&needed, needs[config->type]);
	mistake_at(parser->mistakes, section->line, "an item of type %s needs %s",
		   type_names[config->type], needed.data);
	buffer_finish(&needed);
}

static void take_range(struct parser *parser, const struct section *section, struct item *item,
		       const struct draft *draft)
{
	struct fault fault;

	for (size_t i = 0; item->kind == KIND_CHOICE && i < draft->option_count; i++)
		item_add_option(item, draft->options[i]);
	if (item->kind == KIND_CHOICE && !draft->options)
		mistake_in_key(parser, section, "type",
			       "a choice needs options, such as options = Off, Eco");
	else if (draft->min >= draft->max)
		mistake_in_key(parser, section, section_find(section, "max") ? "max" : "min",
			       "min must be less than max; by default they are 0 and 100");
	else if (draft->step <= 0 || draft->step > draft->max - draft->min)
		mistake_in_key(parser, section, "step",
			       "must be above 0, and at most max minus min");
	else if (item->kind == KIND_NUMBER)
		item->hidden =
			!range_init(&item->range, draft->min, draft->max, draft->step, &fault);
}

static enum item_kind kind_for(const struct value_config *setting)
{
	static const enum item_kind by_type[] = { [SETTING_NUMBER] = KIND_NUMBER,
						  [SETTING_SWITCH] = KIND_TOGGLE,
						  [SETTING_CHOICE] = KIND_CHOICE,
						  [SETTING_TEXT] = KIND_TEXT };

	return by_type[setting->setting];
}

static bool take_setting(struct item *item, const struct value_config *setting, struct fault *fault)
{
	for (size_t i = 0; i < setting->option_count; i++)
		item_add_option(item, setting->options[i]);
	if (item->kind == KIND_TEXT)
		item->range.max = MAX_ENTRY_LENGTH;
	return item->kind != KIND_NUMBER ||
	       range_init(&item->range, setting->min, setting->max, setting->step, fault);
}

/* Finds the item with this label, or adds one of this kind. Its id is its path. */
static struct item *enter(struct item *list, const char *label, enum item_kind kind)
{
	struct item *item = list->first;

	while (item && strcmp(item->label, label) != 0)
		item = item->following;
	if (item)
		return item;
	item = item_create(list, kind, label);
	item->id = list->id ? xasprintf("%s/%s", list->id, label) : xstrdup(label);
	item->source = NO_SOURCE;
	return item;
}

static size_t count_items(const struct item *root)
{
	size_t count = 0;

	for (const struct item *item = root->first; item; item = item_walk(item))
		count++;
	return count;
}

/* Makes the item at `path`, which is cut up, and the submenus that lead to it. */
static struct item *make_item(struct item *root, char *path, enum item_kind kind,
			      struct fault *fault)
{
	struct item *item = root;

	for (size_t depth = 1; path; depth++) {
		const char *label = word_trim(strsep(&path, "/"));

		if (*label == '\0' || strlen(label) >= NAME_SIZE)
			fault_set(fault, FAULT_INVALID,
				  "an item's path is labels of 1 to %d bytes with / between them, "
				  "such as Lights/Porch",
				  NAME_SIZE - 1);
		else if (depth > MAX_ITEM_DEPTH)
			fault_set(fault, FAULT_LIMIT, "a menu can be at most %d levels deep",
				  MAX_ITEM_DEPTH);
		else if (count_items(root) >= MAX_ITEMS)
			fault_set(fault, FAULT_LIMIT,
				  "a menu can have at most %d items, submenus included", MAX_ITEMS);
		else if (item->source != NO_SOURCE)
			fault_set(
				fault, FAULT_INVALID,
				"\"%s\" is an item with settings of its own, so it cannot hold others",
				item->label);
		else {
			item = enter(item, label, path ? KIND_LIST : kind);
			continue;
		}
		return NULL;
	}
	if (item->source == NO_SOURCE && !item->first && item->kind == kind)
		return item;
	fault_set(fault, FAULT_INVALID, "\"%s\" is %s already", item->label,
		  item->source == NO_SOURCE ? "a submenu" : "an item");
	return NULL;
}

static struct item *root_of(struct display_config *display)
{
	if (!display->menu) {
		display->menu = item_create(NULL, KIND_LIST, "Menu");
		display->menu->source = NO_SOURCE;
	}
	return display->menu;
}

/* Takes `config` over. `item` is NULL if it could not be made. */
static void add_config(struct display_config *display, struct item *item, struct item_config config)
{
	display->items = xreallocarray(display->items, display->item_count + 1, sizeof(config));
	if (item)
		item->source = display->item_count;
	display->items[display->item_count++] = config;
}

/* The setting that the item is to edit, or NULL. An item that does more than that only shows it. */
static const struct value_config *setting_of(struct parser *parser, const struct section *section,
					     struct display_config *display,
					     const struct draft *draft)
{
	struct fault fault;

	if (draft->value[0] == '\0')
		return NULL;

	const int32_t index = config_find_value(parser->config, draft->value, &fault);

	if (index < 0) {
		mistake_in_key(parser, section, "value", fault.message);
		return NULL;
	}

	const struct value_config *value = &parser->config->values[index];
	const bool is_typed = section_find(section, "type") != NULL;

	input_set_add_value(&display->menu_inputs, (size_t)index);
	if (value->source != SOURCE_SETTING || draft->action.set ||
	    (draft->type == ITEM_ACTION &&
	     (is_typed || draft->action.page || section_find(section, "gpo"))))
		return NULL;
	if (is_typed && kinds[draft->type] != kind_for(value))
		mistake_in_key(parser, section, "type", "does not suit the setting; leave it out");
	return value;
}

static void section_read_item(struct parser *parser, const struct section *section,
			      struct display_config *display)
{
	const size_t mistakes_before = parser->mistakes->count;
	char *path = copy_with_plain_blanks(section->detail);
	struct draft draft = { 0 };
	struct fault fault;

	keys_read(item_keys, section, &draft, parser->mistakes);

	const bool is_readable = parser->mistakes->count == mistakes_before;
	const struct value_config *setting = setting_of(parser, section, display, &draft);
	const enum item_kind kind = setting ? kind_for(setting) : kinds[draft.type];
	struct item *item = make_item(root_of(display), path, kind, &fault);
	struct item_config config = { draft.type, draft.action, .edits_setting = setting != NULL };

	if (!item)
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
	if (section->entry_count == 0)
		mistake_at(parser->mistakes, section->line,
			   "this item has no settings; a submenu needs no section, because paths "
			   "such as Lights/Porch make it");
	else if (is_readable) /* else the type may be unknown */
		check_keys(parser, section, &config, kind);
	if (item && setting && !take_setting(item, setting, &fault))
		mistake_in_key(parser, section, "value", fault.message);
	else if (item && !setting && is_readable)
		take_range(parser, section, item, &draft);
	if (item)
		item->confirm = draft.confirm;
	for (size_t i = 0; kind == KIND_LIST && i < display->item_count; i++)
		if (display->items[i].type == draft.type)
			mistake_in_key(parser, section, "type",
				       "a menu can have only one item of this type");
	action_check(parser, section, display, &config.action);
	WORD_COPY(config.value, draft.value);
	add_config(display, item, config);
	for (size_t i = 0; i < draft.option_count; i++)
		free(draft.options[i]);
	free((void *)draft.options);
	free(path);
}

static void add_setting(const struct config *config, struct display_config *display,
			struct item *list, const char *label, size_t index)
{
	const struct value_config *setting = &config->values[index];
	struct item *item = enter(list, label, kind_for(setting));
	struct item_config added = { .edits_setting = true };
	struct fault fault;

	item->hidden = !take_setting(item, setting, &fault);
	WORD_COPY(added.value, setting->name);
	input_set_add_value(&display->menu_inputs, index);
	add_config(display, item, added);
}

static void add_default_menu(const struct config *config, struct display_config *display)
{
	static const char *const labels[] = { [ITEM_PAGES] = "Pages",
					      [ITEM_BRIGHTNESS] = "Brightness",
					      [ITEM_CONTRAST] = "Contrast",
					      [ITEM_ABOUT] = "About" };
	static const enum item_type order[] = { ITEM_PAGES, ITEM_BRIGHTNESS, ITEM_CONTRAST,
						ITEM_ABOUT };
	const struct control_config *control = &display->control;
	struct item *root = root_of(display);
	struct item *list =
		control->thermostat_count > 1 ? enter(root, "Thermostats", KIND_LIST) : NULL;

	for (size_t i = 0; i < control->thermostat_count; i++) {
		const struct thermostat_config *thermostat = &control->thermostats[i];
		struct item *own = list ? enter(list, thermostat->name, KIND_LIST) : root;

		add_setting(config, display, own, "Set point",
			    thermostat->first_value + THERMOSTAT_TARGET);
		add_setting(config, display, own, "Mode",
			    thermostat->first_value + THERMOSTAT_MODE);
	}
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		add_config(display, enter(root, labels[order[i]], kinds[order[i]]),
			   (struct item_config){ .type = order[i] });
}

static void add_default_menus(struct parser *parser)
{
	for (size_t i = 0; parser->mistakes->count == 0 && i < parser->config->display_count; i++)
		if (!parser->config->displays[i].menu)
			add_default_menu(parser->config, &parser->config->displays[i]);
}

static void finish_items(struct display_config *display)
{
	for (size_t i = 0; i < display->item_count; i++)
		action_finish(&display->items[i].action);
	free(display->items);
	item_destroy(display->menu);
}

const struct section_kind item_section = {
	.name = "item",
	.words = "DISPLAY PATH",
	.keys = item_keys,
	.case_matters = true,
	.read_part = section_read_item,
	.check = add_default_menus,
	.finish_part = finish_items,
};

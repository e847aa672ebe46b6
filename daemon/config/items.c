/* The [item] sections, whose paths make the tree of a display's menu. */
#include <stdlib.h>
#include <string.h>

#include "daemon/config/actions.h"
#include "daemon/config/checks.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

static const char *const type_names[] = { "action",   "toggle", "choice", "number", "brightness",
					  "contrast", "pages",  "about",  NULL };

/* Its member is the whole struct item_config. */
static bool read_options(UNUSED const struct param *key, const char *text, void *to,
			 struct fault *fault)
{
	struct item_config *item = to;
	char *copy = xstrdup(text);
	char *rest = copy;
	bool ok = true;

	item->options = xcalloc(MAX_ITEM_OPTIONS + 1, sizeof(*item->options));
	while (ok && rest) {
		const char *option = word_trim(strsep(&rest, ","));

		if (*option == '\0' || strlen(option) >= NAME_SIZE)
			ok = fail(
				fault, FAULT_INVALID,
				"must be names of 1 to %d bytes with commas between them, such as "
				"Off, Eco, Comfort",
				NAME_SIZE - 1);
		else if (item->option_count == MAX_ITEM_OPTIONS)
			ok = fail(fault, FAULT_LIMIT, "there can be at most %d", MAX_ITEM_OPTIONS);
		else if (word_index(option, (const char *const *)item->options) >= 0)
			ok = fail(fault, FAULT_INVALID, "%s is given twice", option);
		else
			item->options[item->option_count++] = xstrdup(option);
	}
	free(copy);
	return ok;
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

#define ITEM(member) MEMBER(struct item_config, member)

static const struct param item_keys[] = {
	{ "type", PARAM_CHOICE, ITEM(type), .choices = type_names, .preset = "action",
	  .help = "What the item is. `brightness`, `contrast`, `pages` and `about` take no other key." },
	ACTION_KEYS(struct item_config),
	{ "value", PARAM_STRING, ITEM(value), .format = "value",
	  .help = "The name of a `[value]`, which shows at the right and is where an editor begins." },
	{ "confirm", PARAM_BOOL, ITEM(confirm), .preset = "no", .help = "Asks before it acts." },
	{ "options", PARAM_STRING, .read = read_options, .has_syntax = true,
	  .help = "A choice's names, up to 64, with commas between them." },
	{ "min", PARAM_NUMBER, ITEM(min), .read = read_bound, .preset = "0",
	  .help = "A number's lowest value: up to 10⁹ either way, with at most 6 decimals." },
	{ "max", PARAM_NUMBER, ITEM(max), .read = read_bound, .preset = "100",
	  .help = "Its highest." },
	{ "step", PARAM_NUMBER, ITEM(step), .read = read_bound, .preset = "1",
	  .help = "What lies between its values." },
	{ .help = "An item of the display's [menu](keypad.md#the-configured-menu). A path such as `Lights/Porch` makes the tree, and the file gives the order." },
};

/* The keys that each type takes, and those of which it needs one. Both lists are NULL-ended. */
static const struct {
	const char *takes[9];
	const char *needs[5];
} rules[ITEM_SUBMENU] = {
	[ITEM_ACTION] = { { "type", "gpo", "pulse", "page", "publish", "payload", "value",
			    "confirm" },
			  { "gpo", "page", "publish", "value" } },
	[ITEM_TOGGLE] = { { "type", "gpo", "publish", "payload", "value", "confirm" },
			  { "gpo", "publish" } },
	[ITEM_CHOICE] = { { "type", "options", "publish", "value", "confirm" }, { "publish" } },
	[ITEM_NUMBER] = { { "type", "min", "max", "step", "publish", "value", "confirm" },
			  { "publish" } },
	[ITEM_BRIGHTNESS] = { .takes = { "type" } },
	[ITEM_CONTRAST] = { .takes = { "type" } },
	[ITEM_PAGES] = { .takes = { "type" } },
	[ITEM_ABOUT] = { .takes = { "type" } },
};

static void check_keys_of_type(struct parser *parser, const struct section *section,
			       enum item_type type)
{
	bool satisfied = !rules[type].needs[0];
	struct buffer needed = { 0 };

	for (size_t i = 0; i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];

		satisfied |= word_index(entry->key, rules[type].needs) >= 0;
		if (keys_find(item_keys, entry->key) &&
		    word_index(entry->key, rules[type].takes) < 0)
			mistake_at(parser->mistakes, entry->line,
				   "%s: is not for an item of type %s", entry->key,
				   type_names[type]);
	}
	if (satisfied)
		return;
	word_add_choices(&needed, rules[type].needs);
	mistake_at(parser->mistakes, section->line, "an item of type %s needs %s", type_names[type],
		   needed.data);
	buffer_finish(&needed);
}

static void check_item(struct parser *parser, const struct section *section,
		       const struct item_config *item)
{
	check_keys_of_type(parser, section, item->type);
	if (item->type == ITEM_CHOICE && !section_find(section, "options"))
		mistake_in_key(parser, section, "type",
			       "a choice needs options, such as options = Off, Eco");
	if (item->min >= item->max)
		mistake_in_key(parser, section, section_find(section, "max") ? "max" : "min",
			       "min must be less than max; by default they are 0 and 100");
	else if (item->step <= 0 || item->step > item->max - item->min)
		mistake_in_key(parser, section, "step",
			       "must be above 0, and at most max minus min");
}

static void add_input(struct parser *parser, const struct section *section, const char *name,
		      struct input_set *inputs)
{
	struct fault fault;
	const int32_t index = config_find_value(parser->config, name, &fault);

	if (index < 0)
		mistake_in_key(parser, section, "value", fault.message);
	else
		input_set_add_value(inputs, (size_t)index);
}

static size_t count_items(const struct item_config *menu)
{
	size_t count = menu->item_count;

	for (size_t i = 0; i < menu->item_count; i++)
		count += count_items(&menu->items[i]);
	return count;
}

static bool has_type(const struct item_config *item, enum item_type type)
{
	for (size_t i = 0; i < item->item_count; i++)
		if (has_type(&item->items[i], type))
			return true;
	return item->type == type;
}

/* Finds the item with this label, or adds an empty submenu. */
static struct item_config *enter(struct item_config *menu, const char *label)
{
	struct item_config *item;

	for (size_t i = 0; i < menu->item_count; i++)
		if (strcmp(menu->items[i].label, label) == 0)
			return &menu->items[i];
	menu->items = xreallocarray(menu->items, ++menu->item_count, sizeof(*item));
	item = &menu->items[menu->item_count - 1];
	*item = (struct item_config){ .type = ITEM_SUBMENU };
	WORD_COPY(item->label, label);
	return item;
}

/* Returns the empty place for the item at `path`, which is cut up. */
static struct item_config *make_place(struct item_config *root, char *path, struct fault *fault)
{
	struct item_config *item = root;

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
		else if (item->type != ITEM_SUBMENU)
			fault_set(
				fault, FAULT_INVALID,
				"\"%s\" is an item with settings of its own, so it cannot hold others",
				item->label);
		else {
			item = enter(item, label);
			continue;
		}
		return NULL;
	}
	if (item->type == ITEM_SUBMENU && item->item_count == 0)
		return item;
	fault_set(fault, FAULT_INVALID, "\"%s\" is %s already", item->label,
		  item->item_count > 0 ? "a submenu" : "an item");
	return NULL;
}

static void item_config_finish(struct item_config *item)
{
	for (size_t i = 0; i < item->item_count; i++)
		item_config_finish(&item->items[i]);
	for (size_t i = 0; i < item->option_count; i++)
		free(item->options[i]);
	free(item->items);
	free((void *)item->options);
	action_finish(&item->action);
}

static void section_read_item(struct parser *parser, const struct section *section,
			      struct display_config *display)
{
	struct item_config item = { 0 };
	const size_t mistakes_before = parser->mistakes->count;
	char *path = copy_with_plain_blanks(section->detail);
	struct fault fault;

	keys_read(item_keys, section, &item, parser->mistakes);
	if (section->entry_count == 0)
		mistake_at(parser->mistakes, section->line,
			   "this item has no settings; a submenu needs no section, because paths "
			   "such as Lights/Porch make it");
	else if (parser->mistakes->count == mistakes_before) /* else the type may be unknown */
		check_item(parser, section, &item);
	if ((item.type == ITEM_PAGES || item.type == ITEM_ABOUT) &&
	    has_type(&display->menu, item.type))
		mistake_in_key(parser, section, "type",
			       "a menu can have only one item of this type");
	if (item.value[0] != '\0')
		add_input(parser, section, item.value, &display->menu_inputs);
	action_check(parser, section, display, &item.action);

	struct item_config *place = make_place(&display->menu, path, &fault);

	if (place) {
		WORD_COPY(item.label, place->label);
		*place = item;
	} else {
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
		item_config_finish(&item);
	}
	free(path);
}

static void finish_items(struct display_config *display)
{
	item_config_finish(&display->menu);
}

const struct section_kind item_section = {
	.name = "item",
	.words = "DISPLAY PATH",
	.keys = item_keys,
	.case_matters = true,
	.read_part = section_read_item,
	.finish_part = finish_items,
};

#include "daemon/api/menu_items.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/lenient.h"
#include "lib/base/alloc.h"
#include "lib/menu/entry.h"

enum { DEFAULT_MAX = 999999, DEFAULT_SLIDER_MAX = 100 };

const char *const item_type_names[] = { "menu", "action", "toggle", "choice", "number",
					"text", "code",   "ipv4",   "ipv6",   NULL };

/* By enum item_kind too, from KIND_ACTION on. */
const char *const question_type_names[] = { "key",  "confirm", "choice", "number", "text",
					    "code", "ipv4",    "ipv6",   NULL };

const struct param item_params[] = {
	{ "id", PARAM_TEXT, .help = "What events call it; by default its label." },
	{ "label", PARAM_TEXT, .help = "What shows; by default its id." },
	{ "type", PARAM_CHOICE, .choices = item_type_names,
	  .help = "By default `menu` with `items`, `choice` with `options`, and else `action`." },
	{ "value", PARAM_ANY,
	  .help = "Its value to begin with; for an action, a note at the right." },
	{ "items", PARAM_LIST, .members = item_params, .help = "A submenu's." },
	ITEM_VALUE_PARAMS,
	{ "index", PARAM_INT, .max = MAX_MENU_SIZE,
	  .help = "In place of a choice's `value`: its place, from 0." },
	{ "min_label", PARAM_TEXT, .help = "At the left end of a slider." },
	{ "max_label", PARAM_TEXT, .help = "At its right end." },
	{ "masked", PARAM_BOOL, .preset = "no", .help = "Hides a text as it is typed." },
	{ "mixed", PARAM_BOOL, .preset = "no", .help = "Gives a toggle a third state." },
	{ "live", PARAM_BOOL, .preset = "no", .help = "Reports each change at once." },
	{ "confirm", PARAM_BOOL, .preset = "no", .help = "Asks before it acts." },
	{ "hidden", PARAM_BOOL, .preset = "no", .help = "Leaves it out of its list." },
	{ "next", PARAM_TEXT, .help = "Where to go once it has been chosen." },
	{ "back", PARAM_TEXT, .help = "Where the back key leads." },
	{ .help = "An item of a [program's menu](keypad.md#menus-from-programs).",
	  .format = "item" },
};

struct reader {
	struct item *root;
	size_t size; /* items and options so far */
	bool lenient;
	struct fault *fault;
};

static bool count_one(struct reader *reader)
{
	return ++reader->size <= MAX_MENU_SIZE ||
	       fail(reader->fault, FAULT_LIMIT, "there are more than %d items and options",
		    MAX_MENU_SIZE);
}

/* Replaces `*string` with a string or a number, unless `json` is NULL. */
static bool read_string(const cJSON *json, const char *name, char **string, struct fault *fault)
{
	struct buffer text = { 0 };

	if (!json)
		return true;
	if (!cJSON_IsString(json) && !cJSON_IsNumber(json))
		return fail(fault, FAULT_INVALID, "%s must be a string or a number", name);
	json_add_as_text(&text, json);
	free(*string);
	*string = xstrdup(buffer_string(&text)); /* a buffer has room to spare, and this is kept */
	buffer_finish(&text);
	return strlen(*string) <= MAX_MENU_STRING ||
	       fail(fault, FAULT_LIMIT, "%s has more than %d bytes", name, MAX_MENU_STRING);
}

static bool read_member(const cJSON *object, const char *name, char **string, struct fault *fault)
{
	return read_string(params_get(object, name), name, string, fault);
}

static bool read_toggle(struct item *item, const cJSON *json, struct fault *fault)
{
	const cJSON *value = params_get(json, "value");
	const bool is_mixed = strcmp(json_get_string(json, "value", ""), "mixed") == 0;

	if (value && !cJSON_IsBool(value) && !(is_mixed && item->parent))
		return fail(fault, FAULT_INVALID, "value must be true or false%s",
			    item->parent ? ", or \"mixed\"" : "");
	item->range.max = json_get_bool(json, "mixed", false) ? TOGGLE_MIXED : TOGGLE_ON;
	item->number = is_mixed ? TOGGLE_MIXED : json_get_bool(json, "value", !item->parent);
	return true;
}

static bool read_choice(struct reader *reader, struct item *item, const cJSON *json)
{
	struct fault *fault = reader->fault;

	json_for_each (option, params_get(json, "options")) {
		if (!count_one(reader) || !read_string(option, "an option", &item->text, fault))
			return false;
		item_add_option(item, item->text);
	}
	if (!item->options)
		return fail(fault, FAULT_INVALID, "a choice needs options");
	if (!params_get(json, "value")) {
		item->number = json_get_int(json, "index", 0, MAX_MENU_SIZE, 0);
		return item->number <= item->range.max ||
		       fail(fault, FAULT_INVALID, "index must be from 0 to %" PRId64,
			    item->range.max);
	}
	if (!read_member(json, "value", &item->text, fault))
		return false;
	item->number = item_find_option(item, item->text);
	return item->number >= 0 || fail(fault, FAULT_INVALID, "value must be one of the options");
}

static bool read_number(struct item *item, const cJSON *json, struct fault *fault)
{
	const cJSON *given = params_get(json, "value");
	const double min = json_get_number(json, "min", 0);
	const double max =
		json_get_number(json, "max", item->live ? DEFAULT_SLIDER_MAX : DEFAULT_MAX);
	const double value = json_get_number(json, "value", CLAMP(0, min, max));

	if (!range_init(&item->range, min, max, json_get_number(json, "step", 1), fault))
		return false;
	if ((given && !cJSON_IsNumber(given)) || value < min || value > max)
		return fail(fault, FAULT_INVALID, "value must be a number from min to max");
	if (item->live && item->confirm)
		return fail(fault, FAULT_INVALID, "a live number takes no confirm");
	item->number = range_from_double(&item->range, value);
	return read_member(json, "min_label", &item->min_label, fault) &&
	       read_member(json, "max_label", &item->max_label, fault);
}

static bool read_lengths(struct range *range, const cJSON *json, struct fault *fault)
{
	const cJSON *min = params_get(json, "min");
	const cJSON *max = params_get(json, "max");

	if (max && !params_check_int(max, 1, MAX_ENTRY_LENGTH, fault))
		return false;
	if (min && !params_check_int(min, 0, max ? max->valueint : MAX_ENTRY_LENGTH, fault))
		return false;
	range->min = min ? min->valueint : range->min;
	range->max = max ? max->valueint : MAX(range->max, range->min);
	return true;
}

static bool read_entry(struct item *item, const cJSON *json, struct fault *fault)
{
	struct entry entry;

	item->masked |= json_get_bool(json, "masked", false);
	if (!read_lengths(&item->range, json, fault) ||
	    !read_member(json, "characters", &item->characters, fault) ||
	    !read_member(json, "value", &item->text, fault))
		return false;
	if (item->characters && item->characters[0] == '\0')
		return fail(fault, FAULT_INVALID, "characters must not be empty");
	return entry_init(&entry, item) || fail(fault, FAULT_INVALID, "value must be an %s address",
						item->kind == KIND_IPV4 ? "IPv4" : "IPv6");
}

/* Reads the members that items and questions share. `type` is the client's word for the kind. */
static bool read_value(struct reader *reader, struct item *item, const cJSON *json,
		       const char *type)
{
	struct fault *fault = reader->fault;

	json_for_each (member, json)
		if (!cJSON_IsNull(member) && !item_takes(item->kind, member->string))
			return fail(fault, FAULT_INVALID, "the type %s takes no %s", type,
				    member->string);
	switch (item->kind) {
	case KIND_LIST:
		return true;
	case KIND_ACTION:
		return read_member(json, "value", &item->note, fault);
	case KIND_TOGGLE:
		return read_toggle(item, json, fault);
	case KIND_CHOICE:
		return read_choice(reader, item, json);
	case KIND_NUMBER:
		return read_number(item, json, fault);
	default:
		return read_entry(item, json, fault);
	}
}

/* Either of the id and the label stands in for the other, but a submenu needs no id. */
static bool read_names(struct reader *reader, struct item *item, const cJSON *json)
{
	const cJSON *label = params_get(json, "label");
	const cJSON *id = params_get(json, "id");
	struct fault *fault = reader->fault;

	if (!id && !label)
		return fail(fault, FAULT_INVALID, "an id or a label is required");
	if (!read_string(label ? label : id, label ? "label" : "id", &item->label, fault) ||
	    !read_string(id || item->kind == KIND_LIST ? id : label, "id", &item->id, fault))
		return false;
	if (id && item->id[0] == ':')
		return fail(fault, FAULT_INVALID, "id must not begin with a colon");
	return !item->id || item_find(reader->root, item->id) == item ||
	       fail(fault, FAULT_INVALID, "the id \"%.40s\" is used twice", item->id);
}

static enum item_kind kind_of(const cJSON *json)
{
	const enum item_kind implied = params_get(json, "items")     ? KIND_LIST
				       : params_get(json, "options") ? KIND_CHOICE
								     : KIND_ACTION;

	return (enum item_kind)params_choice(json, "type", item_type_names, (int32_t)implied);
}

/* A shallow copy of an item or a question, with its strings converted if the caller is lenient. */
static cJSON *copy_as_meant(const struct reader *reader, const cJSON *json, enum item_kind kind)
{
	const struct param value[] = {
		{ .name = "value",
		  .type = kind == KIND_NUMBER   ? PARAM_NUMBER
			  : kind == KIND_TOGGLE ? PARAM_BOOL
						: PARAM_ANY },
		{ 0 },
	};
	cJSON *copy = cJSON_CreateObject();

	for (cJSON *member = json ? json->child : NULL; member; member = member->next)
		cJSON_AddItemReferenceToObject(copy, member->string, member);
	if (reader->lenient) {
		lenient_convert(copy, item_params);
		lenient_convert(copy, value);
	}
	return copy;
}

static bool read_item(struct reader *reader, struct item *item, const cJSON *json)
{
	struct fault *fault = reader->fault;

	item->hidden = json_get_bool(json, "hidden", false);
	item->confirm = json_get_bool(json, "confirm", false);
	item->live = json_get_bool(json, "live", false);
	return params_check(json, item_params, NULL, (struct geometry){ 0 }, fault) &&
	       read_names(reader, item, json) && read_member(json, "next", &item->next, fault) &&
	       read_member(json, "back", &item->back, fault) &&
	       read_value(reader, item, json, item_type_names[item->kind]);
}

static bool read_list(struct reader *reader, struct item *list, const cJSON *items, size_t depth)
{
	size_t number = 1;

	if (depth > MAX_MENU_DEPTH && json_first(items))
		return fail(reader->fault, FAULT_LIMIT, "a menu has at most %d levels",
			    MAX_MENU_DEPTH);
	json_for_each (json, items) {
		if (!cJSON_IsObject(json))
			return fail(reader->fault, FAULT_INVALID, "item %zu must be an object",
				    number);

		struct item *item = item_create(list, kind_of(json), "");
		cJSON *copy = copy_as_meant(reader, json, item->kind);
		const bool valid = count_one(reader) && read_item(reader, item, copy);

		cJSON_Delete(copy);
		if (!valid || !read_list(reader, item, params_get(json, "items"), depth + 1)) {
			fault_prefix(reader->fault, "item %zu", number);
			return false;
		}
		number++;
	}
	return true;
}

struct item *menu_items_read(const cJSON *params, const char *title, bool lenient,
			     struct fault *fault)
{
	struct item *root = item_create(NULL, KIND_LIST, title);
	struct reader reader = { .root = root, .lenient = lenient, .fault = fault };

	if (read_member(params, "title", &root->label, fault) &&
	    read_list(&reader, root, params_get(params, "items"), 1))
		return root;
	item_destroy(root);
	return NULL;
}

struct item *menu_items_read_question(const cJSON *params, bool lenient, struct fault *fault)
{
	const enum item_kind implied = params_get(params, "options") ? KIND_CHOICE : KIND_TOGGLE;
	const int32_t type =
		params_choice(params, "type", question_type_names, (int32_t)implied - KIND_ACTION);
	struct item *item = item_create(NULL, (enum item_kind)(KIND_ACTION + type), "");
	struct reader reader = { .lenient = lenient, .fault = fault };
	cJSON *copy = copy_as_meant(&reader, params, item->kind);
	const bool valid = read_member(copy, "text", &item->label, fault) &&
			   read_value(&reader, item, copy, question_type_names[type]);

	cJSON_Delete(copy);
	if (valid)
		return item;
	item_destroy(item);
	return NULL;
}

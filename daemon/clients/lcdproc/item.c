#include "daemon/clients/lcdproc/item.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/clients/lcdproc/parser.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum {
	MAX_TEXT = 256, /* bytes kept of a label, a value or a ring's string */
	/* Bytes of JSON for an item without its texts. An alpha also lists its alphabet. */
	ITEM_SIZE = 200,
	ALPHA_SIZE = 300,
	/* Counted for each of a ring's strings, to stay within the daemon's 1,024 of them too. */
	CHOICE_SIZE = 64,
};

const char *const lcd_item_type_names[] = {
	"menu", "action", "checkbox", "ring", "slider", "numeric", "alpha", "ip", NULL,
};
const char *const lcd_checkbox_names[] = { "off", "on", "gray", NULL };

enum option_kind { AS_BOOL, AS_NUMBER, AS_CHECKBOX, AS_TEXT, AS_TARGET, AS_RESULT };

struct item_option {
	const char *name;
	uint32_t types; /* a bit for each enum lcd_item_type that has it */
	enum option_kind kind;
	size_t where; /* a member's offset for a boolean or a number, else an enum lcd_string */
};

#define OF(type) (1U << LCD_##type)
#define MEMBER(name) offsetof(struct lcd_item, name)

static const struct item_option options[] = {
	{ "-text", ~0U, AS_TEXT, LCD_LABEL },
	{ "-is_hidden", ~0U, AS_BOOL, MEMBER(hidden) },
	{ "-prev", ~0U, AS_TARGET, LCD_PREV },
	{ "-next", ~0U, AS_TARGET, LCD_NEXT },
	{ "-menu_result", OF(ACTION), AS_RESULT, LCD_NEXT },
	{ "-value", OF(CHECKBOX), AS_CHECKBOX, MEMBER(value) },
	{ "-value", OF(RING) | OF(SLIDER) | OF(NUMERIC), AS_NUMBER, MEMBER(value) },
	{ "-value", OF(ALPHA) | OF(IP), AS_TEXT, LCD_TEXT },
	{ "-allow_gray", OF(CHECKBOX), AS_BOOL, MEMBER(allow_gray) },
	{ "-strings", OF(RING), AS_TEXT, LCD_STRINGS },
	{ "-minvalue", OF(SLIDER) | OF(NUMERIC), AS_NUMBER, MEMBER(min) },
	{ "-maxvalue", OF(SLIDER) | OF(NUMERIC), AS_NUMBER, MEMBER(max) },
	{ "-stepsize", OF(SLIDER), AS_NUMBER, MEMBER(step) },
	{ "-mintext", OF(SLIDER), AS_TEXT, LCD_MIN_TEXT },
	{ "-maxtext", OF(SLIDER), AS_TEXT, LCD_MAX_TEXT },
	{ "-minlength", OF(ALPHA), AS_NUMBER, MEMBER(min) },
	{ "-maxlength", OF(ALPHA), AS_NUMBER, MEMBER(max) },
	{ "-password_char", OF(ALPHA), AS_TEXT, LCD_PASSWORD_CHAR },
	{ "-allow_caps", OF(ALPHA), AS_BOOL, MEMBER(allow_caps) },
	{ "-allow_noncaps", OF(ALPHA), AS_BOOL, MEMBER(allow_noncaps) },
	{ "-allow_numbers", OF(ALPHA), AS_BOOL, MEMBER(allow_numbers) },
	{ "-allowed_extra", OF(ALPHA), AS_TEXT, LCD_EXTRA },
	{ "-v6", OF(IP), AS_BOOL, MEMBER(v6) },
};

struct lcd_item *lcd_item_create(struct lcd_item *parent, uint32_t serial, const char *id,
				 enum lcd_item_type type)
{
	struct lcd_item *item = xnew(struct lcd_item);

	*item = (struct lcd_item){
		.parent = parent,
		.serial = serial,
		.id = xstrdup(id),
		.type = type,
		.value = type == LCD_SLIDER ? 25 : 0,
		.max = type == LCD_ALPHA ? 10 : 100,
		.step = 1,
		.allow_caps = true,
		.allow_numbers = true,
	};
	list_init(&item->link);
	list_init(&item->children);
	if (parent)
		list_append(&parent->children, &item->link);
	if (type == LCD_ALPHA)
		lcd_item_put_string(item, LCD_EXTRA, "-./");
	if (type == LCD_IP)
		lcd_item_put_string(item, LCD_TEXT, "192.168.1.245");
	return item;
}

void lcd_item_destroy(struct lcd_item *item)
{
	if (!item)
		return;
	list_for_each_safe (struct lcd_item, child, &item->children, link)
		lcd_item_destroy(child);
	list_remove(&item->link);
	for (size_t i = 0; i < LCD_STRING_COUNT; i++)
		free(item->strings[i]);
	free(item->id);
	free(item);
}

/* By `id`, or if that is NULL, by `serial`. */
static struct lcd_item *find(struct lcd_item *tree, const char *id, uint32_t serial)
{
	if (!tree || (id ? strcmp(tree->id, id) == 0 : tree->serial == serial))
		return tree;
	list_for_each (struct lcd_item, child, &tree->children, link) {
		struct lcd_item *found = find(child, id, serial);

		if (found)
			return found;
	}
	return NULL;
}

struct lcd_item *lcd_item_find(struct lcd_item *tree, const char *id)
{
	return find(tree, id, 0);
}

struct lcd_item *lcd_item_find_serial(struct lcd_item *tree, uint32_t serial)
{
	return find(tree, NULL, serial);
}

size_t lcd_item_depth(const struct lcd_item *item)
{
	return item ? lcd_item_depth(item->parent) + 1 : 0;
}

static size_t string_size(const char *string)
{
	size_t size = 0;

	for (; *string; string++)
		size += *string == '\t' ? CHOICE_SIZE : *string == '"' || *string == '\\' ? 2 : 1;
	return size;
}

size_t lcd_item_size(const struct lcd_item *tree)
{
	if (!tree)
		return 0;

	size_t size = tree->type == LCD_ALPHA ? ALPHA_SIZE : ITEM_SIZE;

	for (enum lcd_string which = 0; which < LCD_STRING_COUNT; which++)
		size += string_size(lcd_item_string(tree, which));
	list_for_each (struct lcd_item, child, &tree->children, link)
		size += lcd_item_size(child);
	return size;
}

void lcd_item_put_string(struct lcd_item *item, enum lcd_string which, const char *string)
{
	char *copy = xstrdup(string);

	free(item->strings[which]);
	item->strings[which] = copy;
}

bool lcd_item_reserve(struct lcd_item_context *context, size_t size, struct fault *fault)
{
	if (size > context->room)
		return fail(fault, FAULT_LIMIT, "the menus are full");
	context->room -= size;
	return true;
}

static bool set_string(struct lcd_item *item, enum lcd_string which, const char *string,
		       struct lcd_item_context *context, struct fault *fault)
{
	const size_t old_size = string_size(lcd_item_string(item, which));
	const size_t new_size = string_size(string);

	if (new_size > old_size && !lcd_item_reserve(context, new_size - old_size, fault))
		return false;
	lcd_item_put_string(item, which, string);
	return true;
}

static void add_decoded(struct buffer *out, const char *bytes, size_t size,
			const struct encoding *encoding)
{
	struct buffer whole = { 0 };
	struct text text;
	char cut[MAX_TEXT];

	encoding_decode(encoding, bytes, size, &text);
	text_add_utf8(&whole, &text);
	WORD_COPY(cut, buffer_string(&whole));
	buffer_add_string(out, cut);
	buffer_finish(&whole);
	text_finish(&text);
}

static bool set_text(struct lcd_item *item, enum lcd_string which, const char *word,
		     struct lcd_item_context *context, struct fault *fault)
{
	struct buffer utf8 = { 0 };

	while (*word != '\0') {
		const size_t size = strcspn(word, which == LCD_STRINGS ? "\t" : "");

		add_decoded(&utf8, word, size, context->encoding);
		word += size + (word[size] == '\t');
		if (*word != '\0')
			buffer_add_string(&utf8, "\t");
	}

	const bool set = set_string(item, which, buffer_string(&utf8), context, fault);

	buffer_finish(&utf8);
	return set;
}

/* `-next` and `-prev` take a keyword, or an id in the item's tree. */
static bool check_target(struct lcd_item *item, const char *target, struct fault *fault)
{
	static const char *const keywords[] = { LCD_STAY, LCD_CLOSE, LCD_QUIT, NULL };

	while (item->parent)
		item = item->parent;
	return argument_index(target, keywords) >= 0 || lcd_item_find(item, target) ||
	       fail(fault, FAULT_NOT_FOUND, "there is no item \"%s\"", target);
}

static bool read_number(const char *word, int32_t *number)
{
	char *end;
	const long long value = strtoll(word, &end, 0);

	if (end == word || *end != '\0')
		return false;
	*number = (int32_t)CLAMP(value, INT32_MIN, INT32_MAX);
	return true;
}

static bool apply(struct lcd_item *item, const struct item_option *option, const char *word,
		  struct lcd_item_context *context, struct fault *fault)
{
	static const char *const booleans[] = { "false", "true", NULL };
	static const char *const results[] = { "none", "close", "quit", NULL };
	static const char *const result_targets[] = { LCD_STAY, LCD_CLOSE, LCD_QUIT };
	void *const member = (char *)item + option->where;
	const enum lcd_string string = (enum lcd_string)option->where;
	int32_t index;

	switch (option->kind) {
	case AS_BOOL:
		if ((index = argument_index(word, booleans)) < 0)
			return fail(fault, FAULT_INVALID, "%s must be true or false", option->name);
		*(bool *)member = index == 1;
		return true;
	case AS_NUMBER:
		return read_number(word, member) ||
		       fail(fault, FAULT_INVALID, "%s must be a whole number", option->name);
	case AS_CHECKBOX:
		if ((index = argument_index(word, lcd_checkbox_names)) < 0)
			return fail(fault, FAULT_INVALID, "-value must be off, on or gray");
		item->value = index;
		return true;
	case AS_RESULT:
		if ((index = argument_index(word, results)) < 0)
			return fail(fault, FAULT_INVALID,
				    "-menu_result must be none, close or quit");
		return set_string(item, string, result_targets[index], context, fault);
	case AS_TARGET:
		if (string == LCD_NEXT && item->type == LCD_MENU)
			return fail(fault, FAULT_INVALID, "a menu has no -next");
		return check_target(item, word, fault) &&
		       set_string(item, string, word, context, fault);
	default:
		return set_text(item, string, word, context, fault);
	}
}

bool lcd_item_set(struct lcd_item *item, const char *const **words,
		  struct lcd_item_context *context, struct fault *fault)
{
	const char *const name = *(*words)++;
	const char *const value = **words;

	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		const struct item_option *option = &options[i];

		if (strcmp(option->name, name) != 0 || !(option->types & 1U << item->type))
			continue;
		if (!value)
			return fail(fault, FAULT_INVALID, "%s needs a value", name);

		const bool applied = apply(item, option, value, context, fault);

		/* LCDd reads a wrong -menu_result as the next option, and so refuses it twice. */
		*words += applied || option->kind != AS_RESULT;
		return applied;
	}
	return fail(fault, FAULT_INVALID, "the type %s has no option \"%s\"",
		    lcd_item_type_names[item->type], name);
}

#include "lib/menu/tree.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/base/alloc.h"

static struct range default_range(enum item_kind kind)
{
	switch (kind) {
	case KIND_TOGGLE:
		return (struct range){ .max = TOGGLE_ON, .step = 1 };
	case KIND_CHOICE:
		return (struct range){ .max = -1, .step = 1 };
	case KIND_NUMBER:
		return (struct range){ .max = 100, .step = 1 };
	case KIND_TEXT:
	case KIND_CODE:
		return (struct range){ .min = kind == KIND_CODE,
				       .max = DEFAULT_ENTRY_LENGTH,
				       .step = 1 };
	default:
		return (struct range){ .step = 1 };
	}
}

struct item *item_create(struct item *parent, enum item_kind kind, const char *label)
{
	struct item *item = xnew(struct item);

	item->kind = kind;
	item->label = xstrdup(label);
	item->range = default_range(kind);
	item->masked = kind == KIND_CODE;
	if (parent) {
		item->parent = parent;
		item->previous = parent->last;
		*(parent->last ? &parent->last->following : &parent->first) = item;
		parent->last = item;
	}
	return item;
}

void item_destroy(struct item *root)
{
	for (struct item *item = root, *following; item; item = following) {
		following = item->following;
		item_destroy(item->first);
		for (int64_t i = 0; item->options && i <= item->range.max; i++)
			free(item->options[i]);
		free(item->options);
		free(item->id);
		free(item->label);
		free(item->note);
		free(item->next);
		free(item->back);
		free(item->min_label);
		free(item->max_label);
		free(item->text);
		free(item->characters);
		free(item);
	}
}

void item_add_option(struct item *choice, const char *option)
{
	const size_t index = (size_t)++choice->range.max;

	choice->options = xreallocarray(choice->options, index + 1, sizeof(*choice->options));
	choice->options[index] = xstrdup(option);
}

int64_t item_find_option(const struct item *choice, const char *option)
{
	for (int64_t i = 0; i <= choice->range.max; i++)
		if (strcmp(choice->options[i], option) == 0)
			return i;
	return -1;
}

#define KIND(name) (1U << KIND_##name)

/* The members that only some kinds of item take. */
static const struct {
	const char *name;
	uint32_t kinds;
} restricted[] = {
	{ "value", ~KIND(LIST) },
	{ "confirm", ~KIND(LIST) },
	{ "items", KIND(LIST) },
	{ "options", KIND(CHOICE) },
	{ "index", KIND(CHOICE) },
	{ "min", KIND(NUMBER) | KIND(TEXT) | KIND(CODE) },
	{ "max", KIND(NUMBER) | KIND(TEXT) | KIND(CODE) },
	{ "step", KIND(NUMBER) },
	{ "min_label", KIND(NUMBER) },
	{ "max_label", KIND(NUMBER) },
	{ "characters", KIND(TEXT) | KIND(CODE) },
	{ "masked", KIND(TEXT) },
	{ "mixed", KIND(TOGGLE) },
	{ "live", KIND(TOGGLE) | KIND(CHOICE) | KIND(NUMBER) },
};

bool item_takes(enum item_kind kind, const char *member)
{
	for (size_t i = 0; i < ARRAY_SIZE(restricted); i++)
		if (strcasecmp(restricted[i].name, member) == 0)
			return restricted[i].kinds >> kind & 1;
	return true;
}

bool item_opens(const struct item *item)
{
	if (item->kind == KIND_CHOICE)
		return !item->live;
	return item->kind != KIND_ACTION && item->kind != KIND_TOGGLE;
}

bool item_edits_alike(const struct item *a, const struct item *b)
{
	return a->kind == b->kind && a->live == b->live && a->masked == b->masked &&
	       a->range.min == b->range.min && a->range.max == b->range.max &&
	       a->range.step == b->range.step && a->range.decimals == b->range.decimals;
}

struct item *item_walk(const struct item *item)
{
	if (item->first)
		return item->first;
	while (item && !item->following)
		item = item->parent;
	return item ? item->following : NULL;
}

struct item *item_find(struct item *root, const char *id)
{
	struct item *item = root;

	while (item && !(item->id && strcmp(item->id, id) == 0))
		item = item_walk(item);
	return item;
}

struct item *item_counterpart(struct item *root, const struct item *old)
{
	if (!old->parent)
		return root;
	if (old->id)
		return item_find(root, old->id);

	const struct item *parent = item_counterpart(root, old->parent);
	struct item *item = parent ? parent->first : NULL;

	while (item && (item->id || strcmp(item->label, old->label) != 0))
		item = item->following;
	return item;
}

void item_add_value(struct buffer *out, const struct item *item)
{
	static const char *const toggle_names[] = { "off", "on", "-" };

	if (item->note)
		buffer_add_string(out, item->note);
	else if (item->kind == KIND_LIST)
		buffer_add_string(out, "→");
	else if (item->kind == KIND_TOGGLE)
		buffer_add_string(out, toggle_names[item->number]);
	else if (item->kind == KIND_CHOICE)
		buffer_add_string(out, item->options[item->number]);
	else if (item->kind == KIND_NUMBER)
		range_add_number(out, &item->range, item->number);
	else if (item->text && item->text[0] != '\0')
		buffer_add_string(out, item->masked ? "****" : item->text);
}

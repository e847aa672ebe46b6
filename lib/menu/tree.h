/* What a menu offers: items, each with a kind and a value. A question is a tree of one item. */
#pragma once

#include <stddef.h>

#include "lib/base/fault.h"
#include "lib/menu/range.h"

enum { MAX_ENTRY_LENGTH = 128, DEFAULT_ENTRY_LENGTH = 32 };

enum item_kind {
	KIND_LIST,
	KIND_ACTION,
	KIND_TOGGLE,
	KIND_CHOICE,
	KIND_NUMBER,
	/* These are entered character by character. */
	KIND_TEXT,
	KIND_CODE,
	KIND_IPV4,
	KIND_IPV6,
};

enum toggle { TOGGLE_OFF, TOGGLE_ON, TOGGLE_MIXED };

/* What `next` and `back` can hold besides an item's id. */
#define TARGET_TOP ":top"
#define TARGET_UP ":up"
#define TARGET_CLOSE ":close"

/* An item owns its strings and its children. Every string but `label` may be NULL. */
struct item {
	struct item *parent, *previous, *following; /* the last two are its siblings */
	struct item *first, *last;                  /* child */

	enum item_kind kind;
	char *id;
	char *label;
	char *note; /* shown beside the label in place of the value */
	char *next; /* where to go after a choice */
	char *back; /* where the back key goes */
	bool hidden;
	bool read_only; /* it only shows its value */
	bool unset;     /* a number that is not known, so its editor begins empty */
	bool confirm;
	bool live; /* every step is a choice: a number is a slider, and a choice cycles in place */
	bool masked; /* its text is never drawn */

	struct range range;          /* of `number`, or for an entry of its length */
	int64_t number;              /* an enum toggle, an option's index or a number */
	char **options;              /* a choice has range.max + 1 */
	char *min_label, *max_label; /* at the ends of a slider */
	char *text;                  /* an entry's value */
	char *characters;            /* an entry's alphabet, if not that of its kind */

	size_t source; /* for the tree's maker: what the item was made from */
};

/* Makes an item with its kind's default range, as the last child of `parent`, which may be NULL. */
struct item *item_create(struct item *parent, enum item_kind kind, const char *label);
/* Frees a whole tree, given its root. Accepts NULL. */
void item_destroy(struct item *root);

void item_add_option(struct item *choice, const char *option);
/* The index of the first option that is spelt so, or -1. */
int64_t item_find_option(const struct item *choice, const char *option);

static inline bool item_is_entry(const struct item *item)
{
	return item->kind >= KIND_TEXT;
}

/* False if `member`, as clients and the configuration call it, is only for other kinds of item. */
bool item_takes(enum item_kind kind, const char *member);

/* Whether selecting it leads to a screen of its own: a list or an editor. */
bool item_opens(const struct item *item);

/* Whether a value that was made for one is as good for the other. */
bool item_edits_alike(const struct item *a, const struct item *b);

/* The item after this one in the whole tree, parents first; NULL after the last. */
struct item *item_walk(const struct item *item);

/* NULL if no item has this id, or if `root` is NULL. */
struct item *item_find(struct item *root, const char *id);

/* The item of the tree at `root` that has the id of `old`, or without an id its place and label. */
struct item *item_counterpart(struct item *root, const struct item *old);

/* Adds the value as a list shows it. */
void item_add_value(struct buffer *out, const struct item *item);

/* A menu or a question that is open: keys and time go in, and results come out. */
#pragma once

#include "lib/base/usec.h"
#include "lib/menu/entry.h"
#include "lib/menu/key.h"

enum menu_end {
	MENU_OPEN, /* it has not ended */
	MENU_CHOSEN,
	MENU_CANCELLED,
	MENU_TIMED_OUT,
	MENU_CLOSED, /* by its owner; never a result of this module */
};

/* What a call has led to, in the order in which it happened. */
struct menu_result {
	struct item *chosen; /* with its new value, or NULL; valid until the tree is replaced */
	int32_t step;        /* 1 or -1 if a slider was chosen */
	bool entered;        /* `open` is another item than before */
	enum menu_end end;
};

enum remark { REMARK_NONE, REMARK_DONE, REMARK_REFUSED };

/* Only menu.c writes to this, except that view.c keeps `top`. */
struct menu {
	struct item *root;
	struct pad pad; /* the keys that there are; its owner may change it at any time */
	usec_t timeout; /* without a key; 0 for none */
	usec_t last_key_at;

	struct item *open;     /* the list or the editor that shows */
	struct item *selected; /* in a list, unless nothing in it is visible */
	size_t top;            /* the list's first line on the display */
	usec_t moved_at;       /* long texts scroll from this time */

	/* The value being made. The item has it only once it is chosen. */
	int64_t number;
	bool unset;                /* there is no `number` yet */
	struct typed_number typed; /* overrules `number` unless empty */
	struct entry entry;
	enum { CONFIRM_NONE, CONFIRM_NO, CONFIRM_YES } confirm; /* the answer that is marked */

	/* A remark on the last key, shown for a moment. */
	enum remark remark;
	char refusal[64];
	usec_t remark_until;

	struct {
		struct menu_key key;
		uint32_t count;
		usec_t due; /* USEC_NEVER unless the key is held */
	} repeat;
};

/*
 * Takes the tree over. Its root is an item that opens, a toggle for a yes-or-no question, or an
 * action for a text that any key answers.
 */
void menu_init(struct menu *menu, struct item *root, usec_t timeout, usec_t now);
void menu_finish(struct menu *menu);

/* Starts the timeout and the scrolling anew, for a menu that has waited its turn. */
void menu_restart(struct menu *menu, usec_t now);

struct menu_result menu_press(struct menu *menu, struct menu_key key, usec_t now);
/* The key last pressed has been held, and repeats until menu_release() or another press. */
void menu_hold(struct menu *menu, usec_t now);
void menu_release(struct menu *menu);

/* When menu_advance() has work, or USEC_NEVER. */
usec_t menu_deadline(const struct menu *menu);
struct menu_result menu_advance(struct menu *menu, usec_t now);

/* Opens the item with this id, or selects it if it does not open. `target` may be a TARGET_. */
struct menu_result menu_go_to(struct menu *menu, const char *target, usec_t now);

/* Takes a new tree over, and keeps the place and the half-made value as far as it allows. */
struct menu_result menu_replace(struct menu *menu, struct item *root, usec_t now);

/* Forgets the half-made value, and keeps the place. */
void menu_discard(struct menu *menu);

/* The item that the keys act on: the selected one in a list, else the open one. May be NULL. */
static inline struct item *menu_subject(const struct menu *menu)
{
	return menu->open->kind == KIND_LIST ? menu->selected : menu->open;
}

#include "lib/menu/menu.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/words.h"

#define DONE_TIME SECONDS(1)
#define REFUSAL_TIME SECONDS(2)
#define SLOWEST_REPEAT MSEC(200)
#define FASTEST_REPEAT MSEC(50)
#define REPEAT_SPEEDUP MSEC(15)

enum {
	REPEATS_PER_DECADE = 20, /* after so many, a held key moves a number ten times as far */
	MAX_REPEATS = 600,       /* about 30 s: the key is stuck, or its release was lost */
};

/* One press or repeat of a key, while it is handled. */
struct stroke {
	struct menu *menu;
	struct menu_key key;
	bool repeated;
	usec_t now;
	struct menu_result result;
};

static struct item *visible_from(struct item *item, int32_t direction)
{
	while (item && item->hidden)
		item = direction > 0 ? item->following : item->previous;
	return item;
}

/* Selects `wanted`, or the first item if that is NULL; if it is hidden, the nearest that is not. */
static void select_near(struct menu *menu, struct item *wanted)
{
	struct item *below = visible_from(wanted ? wanted : menu->open->first, 1);

	menu->selected = below ? below : visible_from(wanted, -1);
}

void menu_discard(struct menu *menu)
{
	const struct item *open = menu->open;

	menu->number = open->number;
	menu->unset = open->unset;
	menu->typed = (struct typed_number){ 0 };
	menu->entry = (struct entry){ 0 };
	menu->confirm = CONFIRM_NONE;
	menu->remark = REMARK_NONE;
	menu_release(menu);
	if (item_is_entry(open))
		entry_init(&menu->entry, open);
	if (open->kind == KIND_TOGGLE)
		menu->confirm = open->number == TOGGLE_OFF ? CONFIRM_NO : CONFIRM_YES;
}

static void open_item(struct stroke *stroke, struct item *item, struct item *selected)
{
	struct menu *menu = stroke->menu;

	if (item != menu->open) {
		stroke->result.entered = true;
		menu->top = 0;
	}
	menu->open = item;
	menu->moved_at = stroke->now;
	select_near(menu, selected);
	menu_discard(menu);
}

/* Goes to the list that holds `item`. Leaving the root ends the menu. */
static void leave(struct stroke *stroke, struct item *item)
{
	if (item->parent)
		open_item(stroke, item->parent, item);
	else
		stroke->result.end = stroke->result.chosen ? MENU_CHOSEN : MENU_CANCELLED;
}

/* Returns false if `target` is NULL or names nothing. TARGET_UP counts from `origin`. */
static bool follow(struct stroke *stroke, struct item *origin, const char *target)
{
	struct item *root = stroke->menu->root;
	struct item *item = target ? item_find(root, target) : NULL;

	if (item && item_opens(item))
		open_item(stroke, item, NULL);
	else if (item)
		leave(stroke, item);
	else if (target && strcmp(target, TARGET_TOP) == 0)
		open_item(stroke, root, NULL);
	else if (target && strcmp(target, TARGET_UP) == 0)
		leave(stroke,
		      origin->kind != KIND_LIST && origin->parent ? origin->parent : origin);
	else if (target && strcmp(target, TARGET_CLOSE) == 0)
		leave(stroke, root);
	else
		return false;
	return true;
}

static void go_back(struct stroke *stroke)
{
	struct item *open = stroke->menu->open;

	if (!stroke->repeated && !follow(stroke, open, open->back))
		leave(stroke, open);
}

static void go_on(struct stroke *stroke, struct item *item)
{
	if (!follow(stroke, item, item->next))
		leave(stroke, item);
}

static void refuse(struct stroke *stroke, const char *reason)
{
	struct menu *menu = stroke->menu;

	WORD_COPY(menu->refusal, reason);
	menu->remark = REMARK_REFUSED;
	menu->remark_until = stroke->now + REFUSAL_TIME;
	menu->moved_at = stroke->now;
}

/* Gives the item the value that has been made, once the user has confirmed it if need be. */
static void choose(struct stroke *stroke)
{
	struct menu *menu = stroke->menu;
	struct item *item = menu_subject(menu);
	struct fault fault;
	char *text = item_is_entry(item) ? entry_read(&menu->entry, item, &fault) : NULL;

	if (item_is_entry(item) && !text) {
		menu->confirm = CONFIRM_NONE;
		refuse(stroke, fault.message);
	} else if (item->confirm && menu->confirm == CONFIRM_NONE) {
		free(text);
		menu->confirm = CONFIRM_NO; /* so that enter pressed twice does nothing */
		menu->moved_at = stroke->now;
	} else {
		free(item->text);
		item->text = text;
		item->number = menu->number;
		item->unset = false;
		stroke->result.chosen = item;
		go_on(stroke, item);
		if (menu_subject(menu) == item && item->kind == KIND_ACTION) {
			menu->remark = REMARK_DONE;
			menu->remark_until = stroke->now + DONE_TIME;
		}
	}
}

/* The key's role, where right and left stand in for an enter and a back key that the pad lacks. */
static enum key_role role_or_substitute(const struct stroke *stroke)
{
	const struct pad *pad = &stroke->menu->pad;

	if (stroke->key.role == ROLE_RIGHT && !pad->has[ROLE_ENTER])
		return ROLE_ENTER;
	if (stroke->key.role == ROLE_LEFT && !pad->has[ROLE_BACK])
		return ROLE_BACK;
	return stroke->key.role;
}

static int64_t wrap(const struct item *item, int64_t number)
{
	return number < 0 ? item->range.max : number > item->range.max ? 0 : number;
}

static void key_in_confirmation(struct stroke *stroke)
{
	struct menu *menu = stroke->menu;
	const enum key_role role = role_or_substitute(stroke);
	const bool is_question = menu->open->kind == KIND_TOGGLE;

	if (role == ROLE_NONE || stroke->repeated)
		return;
	if (role != ROLE_ENTER && role != ROLE_BACK) {
		menu->confirm = menu->confirm == CONFIRM_YES ? CONFIRM_NO : CONFIRM_YES;
	} else if (role == ROLE_ENTER && (is_question || menu->confirm == CONFIRM_YES)) {
		if (is_question)
			menu->number = menu->confirm == CONFIRM_YES ? TOGGLE_ON : TOGGLE_OFF;
		choose(stroke);
	} else {
		leave(stroke, menu_subject(menu));
	}
}

/* A press goes round from one end to the other, but a held key stops there. */
static void move_selection(struct stroke *stroke, int32_t direction)
{
	struct menu *menu = stroke->menu;
	const struct item *from = menu->selected;
	struct item *to = visible_from(direction > 0 ? from->following : from->previous, direction);

	if (!to && !stroke->repeated)
		to = visible_from(direction > 0 ? menu->open->first : menu->open->last, direction);
	if (to) {
		menu->selected = to;
		menu->moved_at = stroke->now;
	}
}

static void activate(struct stroke *stroke, struct item *item, int32_t direction)
{
	if (item_opens(item)) {
		open_item(stroke, item, NULL);
	} else if (!item->read_only) {
		stroke->menu->number = wrap(item, item->number + direction);
		choose(stroke);
	}
}

static void key_in_list(struct stroke *stroke)
{
	struct menu *menu = stroke->menu;
	struct item *item = menu->selected;
	const enum key_role role = role_or_substitute(stroke);
	const bool cycles = item && item->live && !item_opens(item);

	if (item && (role == ROLE_UP || role == ROLE_DOWN))
		move_selection(stroke, role == ROLE_DOWN ? 1 : -1);
	else if (stroke->repeated)
		return;
	else if (item &&
		 (role == ROLE_ENTER || (role == ROLE_RIGHT && (cycles || item_opens(item)))))
		activate(stroke, item, 1);
	else if (role == ROLE_LEFT && cycles)
		activate(stroke, item, -1);
	else if (role == ROLE_BACK || (role == ROLE_LEFT && menu->open->parent))
		go_back(stroke);
}

static void key_in_options(struct stroke *stroke)
{
	struct menu *menu = stroke->menu;
	const enum key_role role = role_or_substitute(stroke);

	if (role == ROLE_UP || role == ROLE_DOWN) {
		const int64_t to = menu->number + (role == ROLE_DOWN ? 1 : -1);

		menu->number = stroke->repeated ? CLAMP(to, 0, menu->open->range.max)
						: wrap(menu->open, to);
		menu->moved_at = stroke->now;
	} else if (role == ROLE_ENTER) {
		choose(stroke);
	} else if (role == ROLE_BACK || (role == ROLE_LEFT && menu->open->parent)) {
		go_back(stroke);
	}
}

/* How many steps an arrow moves a number: more the longer it is held, up to a 20th of the range. */
static int64_t stride(const struct stroke *stroke)
{
	const struct range *range = &stroke->menu->open->range;
	const int64_t most = (range->max - range->min) / range->step / REPEATS_PER_DECADE;
	const enum key_role role = stroke->key.role;
	int64_t steps = 1;

	for (uint32_t decades = stroke->menu->repeat.count / REPEATS_PER_DECADE;
	     decades > 0 && steps * 10 <= most; decades--)
		steps *= 10;
	return role == ROLE_UP || role == ROLE_RIGHT ? steps : -steps;
}

static void key_in_slider(struct stroke *stroke)
{
	struct item *item = stroke->menu->open;
	const enum key_role role = role_or_substitute(stroke);

	if (role == ROLE_ENTER) {
		go_on(stroke, item);
	} else if (role == ROLE_BACK) {
		go_back(stroke);
	} else if (role != ROLE_NONE) {
		const int64_t steps = stride(stroke);
		const int64_t moved = item->number + steps * item->range.step;
		const int64_t number = CLAMP(moved, item->range.min, item->range.max);

		if (stroke->repeated && number == item->number)
			return;
		item->number = number;
		stroke->result.chosen = item;
		stroke->result.step = steps > 0 ? 1 : -1;
	}
}

/* Makes what was typed the number, or the nearest that is allowed. Returns whether it was. */
static bool settle_typed(struct menu *menu, struct buffer *why_not)
{
	const struct range *range = &menu->open->range;
	const int64_t typed = typed_number_value(&menu->typed, range);
	const bool in_range = typed >= range->min && typed <= range->max;

	menu->typed = (struct typed_number){ 0 };
	if (in_range) {
		menu->number = range_snap(range, typed);
		menu->unset = false;
		buffer_add_string(why_not, "Steps of ");
		range_add_number(why_not, range, range->step);
	} else {
		range_add_number(why_not, range, range->min);
		buffer_add_string(why_not, " to ");
		range_add_number(why_not, range, range->max);
	}
	return in_range && menu->number == typed;
}

static void key_in_number(struct stroke *stroke)
{
	struct menu *menu = stroke->menu;
	const struct range *range = &menu->open->range;
	const enum key_role role = role_or_substitute(stroke);
	const bool has_typed = menu->typed.text[0] != '\0';
	struct buffer why_not = { 0 };

	if (!stroke->repeated && (key_is_digit(stroke->key) || role == ROLE_NONE)) {
		typed_number_add(&menu->typed, range, stroke->key.label);
	} else if (role == ROLE_BACK && has_typed) {
		typed_number_rub_out(&menu->typed);
	} else if (role == ROLE_BACK || (role == ROLE_ENTER && menu->unset && !has_typed)) {
		go_back(stroke);
	} else if (role == ROLE_ENTER) {
		if (!has_typed || settle_typed(menu, &why_not))
			choose(stroke);
		else
			refuse(stroke, buffer_string(&why_not));
	} else if (role != ROLE_NONE) {
		/* A digit that is held was meant as an arrow, so its press is taken back. */
		if (key_is_digit(stroke->key))
			typed_number_rub_out(&menu->typed);
		if (menu->typed.text[0] != '\0')
			settle_typed(menu, &why_not);
		if (!menu->unset)
			menu->number = range_step(range, menu->number, stride(stroke));
		menu->unset = false;
	}
	buffer_finish(&why_not);
}

/* A text needs arrows, so where those are 2, 8, 4 and 6 its digits cannot be typed. */
static bool types(const struct menu *menu, struct menu_key key)
{
	const struct item *item = menu->open;
	const bool is_numeric = item->kind == KIND_CODE || item->kind == KIND_IPV4;

	if (!entry_accepts(item, (uint8_t)key.label))
		return false;
	return key_is_digit(key) ? is_numeric || menu->pad.has_own_arrows : key.role == ROLE_NONE;
}

static void key_in_entry(struct stroke *stroke)
{
	struct menu *menu = stroke->menu;
	struct entry *entry = &menu->entry;
	const struct item *item = menu->open;
	const enum key_role role = role_or_substitute(stroke);

	if (types(menu, stroke->key)) {
		if (!stroke->repeated)
			entry_type(entry, item, (uint8_t)stroke->key.label);
	} else if (role == ROLE_UP || role == ROLE_DOWN) {
		entry_step(entry, item, role == ROLE_UP ? 1 : -1);
	} else if (role == ROLE_LEFT || role == ROLE_RIGHT) {
		entry_move(entry, item, role == ROLE_RIGHT ? 1 : -1);
	} else if (role == ROLE_BACK) {
		if (!entry_rub_out(entry, item))
			go_back(stroke);
	} else if (role == ROLE_ENTER) {
		/* Unless the pad has both, one key moves right, and at the end it accepts. */
		const bool has_both = menu->pad.has[ROLE_RIGHT] && menu->pad.has[ROLE_ENTER];

		if (has_both || !entry_move(entry, item, 1))
			choose(stroke);
	}
}

static struct menu_result handle(struct menu *menu, struct menu_key key, bool repeated, usec_t now)
{
	struct stroke stroke = { menu, key, repeated, now, { 0 } };
	const struct item *open = menu->open;

	menu->last_key_at = now;
	menu->remark = REMARK_NONE;
	if (menu->confirm != CONFIRM_NONE)
		key_in_confirmation(&stroke);
	else if (open->kind == KIND_LIST)
		key_in_list(&stroke);
	else if (open->kind == KIND_ACTION)
		choose(&stroke);
	else if (open->kind == KIND_CHOICE)
		key_in_options(&stroke);
	else if (item_is_entry(open))
		key_in_entry(&stroke);
	else if (open->live)
		key_in_slider(&stroke);
	else
		key_in_number(&stroke);
	return stroke.result;
}

struct menu_result menu_press(struct menu *menu, struct menu_key key, usec_t now)
{
	menu_release(menu);
	menu->repeat.key = key;
	return handle(menu, key, false, now);
}

void menu_hold(struct menu *menu, usec_t now)
{
	const struct stroke stroke = { .menu = menu, .key = menu->repeat.key };
	const enum key_role role = role_or_substitute(&stroke);

	if (role != ROLE_NONE && role != ROLE_ENTER)
		menu->repeat.due = now;
}

void menu_release(struct menu *menu)
{
	menu->repeat.key = (struct menu_key){ 0 };
	menu->repeat.count = 0;
	menu->repeat.due = USEC_NEVER;
}

usec_t menu_deadline(const struct menu *menu)
{
	return MIN(menu->repeat.due, usec_after(menu->last_key_at, menu->timeout));
}

struct menu_result menu_advance(struct menu *menu, usec_t now)
{
	if (now < menu_deadline(menu))
		return (struct menu_result){ 0 };
	if (now < menu->repeat.due)
		return (struct menu_result){ .end = MENU_TIMED_OUT };

	const usec_t interval = SLOWEST_REPEAT - REPEAT_SPEEDUP * menu->repeat.count;

	menu->repeat.count++;
	menu->repeat.due =
		menu->repeat.count < MAX_REPEATS ? now + MAX(interval, FASTEST_REPEAT) : USEC_NEVER;
	return handle(menu, menu->repeat.key, true, now);
}

struct menu_result menu_go_to(struct menu *menu, const char *target, usec_t now)
{
	struct stroke stroke = { .menu = menu, .now = now };

	follow(&stroke, menu->open, target);
	return stroke.result;
}

/* The counterpart of the selected item, or of the nearest above it that is still in the list. */
static struct item *find_selection(struct item *root, const struct item *list,
				   const struct item *selected)
{
	for (const struct item *old = selected; old; old = old->previous) {
		struct item *item = item_counterpart(root, old);

		if (item && item->parent == list)
			return item;
	}
	return NULL;
}

struct menu_result menu_replace(struct menu *menu, struct item *root, usec_t now)
{
	struct item *old_root = menu->root;
	const struct item *old_subject = menu_subject(menu);
	const struct item *old_open = menu->open;
	struct item *open = item_counterpart(root, old_open);
	struct menu_result result = { 0 };

	while (!open || (open != root && !item_opens(open))) {
		old_open = old_open->parent;
		open = item_counterpart(root, old_open);
		result.entered = true;
	}
	menu->root = root;
	menu->open = open;
	select_near(menu, find_selection(root, open, result.entered ? NULL : menu->selected));

	const struct item *subject = menu_subject(menu);

	if (!subject || !old_subject || subject != item_counterpart(root, old_subject) ||
	    !item_edits_alike(subject, old_subject) ||
	    (menu->unset && !subject->unset && menu->typed.text[0] == '\0')) {
		menu->moved_at = now;
		menu_discard(menu);
	}
	item_destroy(old_root);
	return result;
}

void menu_init(struct menu *menu, struct item *root, usec_t timeout, usec_t now)
{
	*menu = (struct menu){ .root = root, .open = root, .timeout = timeout };
	select_near(menu, NULL);
	menu_discard(menu);
	menu_restart(menu, now);
}

void menu_finish(struct menu *menu)
{
	item_destroy(menu->root);
	*menu = (struct menu){ 0 };
}

void menu_restart(struct menu *menu, usec_t now)
{
	menu->last_key_at = menu->moved_at = now;
}

/* An item of a client's menu, and the options that set it. Items form a tree. */
#pragma once

#include "daemon/clients/lcdproc/encoding.h"
#include "lib/base/list.h"

/* The id of a client's top menu, in events. */
#define LCD_ROOT_ID "_client_menu_"

/* What `-next` and `-prev` take besides an item's id. */
#define LCD_STAY "_none_"
#define LCD_CLOSE "_close_"
#define LCD_QUIT "_quit_"

enum lcd_item_type {
	LCD_MENU,
	LCD_ACTION,
	LCD_CHECKBOX,
	LCD_RING,
	LCD_SLIDER,
	LCD_NUMERIC,
	LCD_ALPHA,
	LCD_IP,
};

/* NULL-ended: by enum lcd_item_type, and by a checkbox's value. */
extern const char *const lcd_item_type_names[];
extern const char *const lcd_checkbox_names[];

/* Texts are UTF-8; ids are the client's own bytes. */
enum lcd_string {
	LCD_LABEL,
	LCD_TEXT,    /* the value of an alpha or an ip */
	LCD_STRINGS, /* of a ring, with a tab after each but the last */
	LCD_MIN_TEXT,
	LCD_MAX_TEXT,
	LCD_EXTRA, /* more characters for an alpha */
	LCD_PASSWORD_CHAR,
	LCD_NEXT, /* an id */
	LCD_PREV, /* an id */
	LCD_STRING_COUNT,
};

struct lcd_item {
	struct lcd_item *parent; /* NULL for a client's top menu */
	struct list link, children;
	uint32_t serial; /* no other item has had it */
	char *id;
	enum lcd_item_type type;

	char *strings[LCD_STRING_COUNT]; /* each NULL until it is set */
	int32_t value, min, max, step;   /* for an alpha, `min` and `max` are lengths */
	bool hidden, allow_gray, allow_caps, allow_noncaps, allow_numbers, v6;
};

/* Makes an item with LCDd's defaults, as the last child of `parent`, which may be NULL. */
struct lcd_item *lcd_item_create(struct lcd_item *parent, uint32_t serial, const char *id,
				 enum lcd_item_type type);
/* Takes it out of its parent, with all below it. Accepts NULL. */
void lcd_item_destroy(struct lcd_item *item);

/* These search `tree` and all below it. They accept NULL, and return NULL if there is none. */
struct lcd_item *lcd_item_find(struct lcd_item *tree, const char *id);
struct lcd_item *lcd_item_find_serial(struct lcd_item *tree, uint32_t serial);

/* 1 for a client's top menu. */
size_t lcd_item_depth(const struct lcd_item *item);

/* At least the bytes that `tree` takes in a request to the daemon. Accepts NULL. */
size_t lcd_item_size(const struct lcd_item *tree);

static inline const char *lcd_item_string(const struct lcd_item *item, enum lcd_string which)
{
	return item->strings[which] ? item->strings[which] : "";
}

/* Copies `string` as it is. */
void lcd_item_put_string(struct lcd_item *item, enum lcd_string which, const char *string);

/* What lcd_item_set() needs besides the item. */
struct lcd_item_context {
	const struct encoding *encoding;
	size_t room; /* by how much lcd_item_size() may still grow; kept up to date */
};

/*
 * Applies the option that begins a NULL-ended list of words, and moves `*words` past those that it
 * has used, also when it fails.
 */
bool lcd_item_set(struct lcd_item *item, const char *const **words,
		  struct lcd_item_context *context, struct fault *fault);

/* Takes so many bytes from the context's room, or fails with FAULT_LIMIT. */
bool lcd_item_reserve(struct lcd_item_context *context, size_t size, struct fault *fault);

/*
 * The operations that change a display's content, for the API, the state file, keys and menus. Each
 * checks the limits, invalidates the frame and asks for a save as needed. A refused operation
 * changes nothing. Fields and layers are taken over, even by an operation that is refused.
 */
#pragma once

#include "daemon/content/display.h"

/* How long a page that somebody has picked stays, so that they can walk over and read it. */
#define CHOSEN_TURN SECONDS(30)

enum {
	MAX_DISPLAY_CHARS = 512 * 1024,
	MAX_TOTAL_COST = 8 * 1024 * 1024, /* for all displays; see display_cost_of() */
	MAX_LISTED_CHARS = 352 * 1024,    /* for all displays; it bounds the reply to `list` */
};

/* A page by its name, and the client that asks. Only its owner may change a transient page. */
struct page_ref {
	const char *name;
	owner_t client;
};

/* NULL, with a fault, if there is none. */
struct page *display_find_page(struct display *display, const char *name, struct fault *fault);

/* Puts a field on top of a page, which is made if need be. */
bool display_write_field(struct display *display, struct page_ref ref, struct field *field,
			 struct fault *fault);

/* All that a client gives a page. */
struct page_content {
	struct layer layer;
	struct page_options options;
	char *when; /* owned, or NULL */
};

void page_content_finish(struct page_content *content);

/* Makes or replaces a page. A transient page goes with `ref.client`, and is never saved. */
bool display_write_page(struct display *display, struct page_ref ref, struct page_content *content,
			bool transient, struct fault *fault);

/* Blanks a row, counted from 1, or for row 0 empties the page. */
bool display_clear_page(struct display *display, struct page_ref ref, uint8_t row,
			struct fault *fault);

bool display_remove_page(struct display *display, struct page_ref ref, struct fault *fault);

/* Both begin a turn that lasts for at least `shortest`. `direction` is 1 or -1. */
bool display_show_page(struct display *display, const char *name, usec_t shortest,
		       struct fault *fault);
void display_step_page(struct display *display, int32_t direction, usec_t shortest);

void display_set_rotate(struct display *display, bool rotate);

/* A `pattern` of NULL gives the character its usual look again. */
bool display_set_glyph(struct display *display, uint32_t ch, const struct pattern *pattern,
		       struct fault *fault);

/* A `duration` of 0 stands for as long as the text takes to read. */
bool display_notify(struct display *display, struct notification *notification,
		    struct fault *fault);

/* Ends the notification with `tag`, or for NULL the first. Returns false if there is none. */
bool display_dismiss(struct display *display, const char *tag);

/* Tells the user at the keypad something for a few seconds, such as why an action has failed. */
void display_say(struct display *display, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * Gives the screen to the open menu: it goes in front of the notifications that there are now, and
 * is drawn over whatever a command has drawn.
 */
void display_raise_menu(struct display *display);

/* Removes the transient pages of a connection that has closed. */
void display_drop_pages(struct display *display, owner_t owner);

/* The rest is for the state file, and for a display that has just been made. */

struct saved_page {
	char name[NAME_SIZE];
	struct page_content content;
	bool configured; /* it was drawn over a page of the configuration */
};

void display_restore_glyphs(struct display *display, const struct glyphs *glyphs);

/* Takes the fields over, whatever the limits on text: an earlier version may have saved more. */
bool display_restore_page(struct display *display, struct saved_page *saved, struct fault *fault);

/* Notes a page that was interrupted or, last of all, the page that was showing. */
void display_restore_turn(struct display *display, const char *name, struct selection selection);

/* Ends the restoring. */
void display_resume(struct display *display, bool rotate, bool had_content, bool main_lost_turn,
		    usec_t now);

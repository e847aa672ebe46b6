/*
 * A display's pages, and whose turn it is. The time is passed in. Outside daemon/content the list
 * is only read; edit.h has the operations that change it.
 */
#pragma once

#include "daemon/base/events.h"
#include "daemon/config/config.h"
#include "lib/render/layer.h"

#define DEFAULT_DURATION SECONDS(5)

/* A page that page_list_show() has chosen stays whatever its priority, until the top one rises. */
struct selection {
	bool made;
	int32_t over; /* the highest priority that the page may hide */
};

struct page {
	char name[NAME_SIZE];
	struct page_options options;
	struct layer written; /* by clients, and drawn over the configuration's fields */
	owner_t owner;        /* if set, the page is transient: it goes with that connection */

	char *when; /* a client's condition, or NULL */

	const struct page_config *config; /* borrowed; NULL for a client's page */

	/* These are kept by templates.c. */
	struct input_set inputs;      /* of all its fields */
	struct expression *condition; /* `when`, unless that names something that has gone */
	bool condition_fails;         /* so it takes no turn */
	usec_t test_at;               /* when its condition must be tested again */

	uint64_t interruption;      /* the number of the interruption to come back from, or 0 */
	struct selection selection; /* by which the page was showing when it was interrupted */
};

/* Unlike other pages, `main` takes no turn while it is empty. */
enum main_state {
	MAIN_EMPTY,
	MAIN_LOST_TURN, /* it was emptied while it was showing, and a write brings it back */
	MAIN_FILLED,
};

struct page_list {
	struct geometry size;
	struct page
		*all[MAX_PAGES]; /* `main`, the configuration's, then clients' as they were made */
	size_t count;
	bool rotate;

	struct page *showing;  /* NULL if no page has anything to show */
	struct layer filled;   /* its fields, if it has templates; emptied when `showing` changes */
	bool came_by_rotation; /* `showing` has its turn only because the last turn ran out */
	usec_t turn_began;
	usec_t shortest_turn; /* for this turn only */
	usec_t paused_at;     /* USEC_NEVER while the turn's time runs */
	size_t successor;     /* where to look for the next page, if `showing` has been removed */
	struct selection selection;
	uint64_t interruptions; /* by a higher priority, so far */

	struct {
		enum main_state state;
		usec_t turn_began; /* of the turn that it lost */
		/* A write before this time continues the turn: clear-then-write wins no new one. */
		usec_t rewrite_until;
	} main;
};

void page_list_init(struct page_list *list, struct geometry size);
void page_list_finish(struct page_list *list);

/* NULL if there is none. */
struct page *page_list_find(const struct page_list *list, const char *name);

/* The place in `all` of a page that is there. */
size_t page_list_index(const struct page_list *list, const struct page *page);

/* The page of that name, which is made if need be. NULL if the list is full. */
struct page *page_list_ensure(struct page_list *list, const char *name, struct fault *fault);

/* `main` and the configuration's pages stay, and lose only what clients gave them. */
void page_list_remove(struct page_list *list, struct page *page);

/* Borrows the pages until the next call. Pages for which there is no room are left out. */
void page_list_configure(struct page_list *list, const struct page_config *pages, size_t count);

/* If the list is full, leaves out the last page that is as configured. Returns it, or NULL. */
const struct page_config *page_list_make_room(struct page_list *list);

/* What clients have written: as a condition, to a page, and to all the pages. */
struct usage page_usage_of_when(const char *when);
struct usage page_usage(const struct page *page);
struct usage page_list_usage(const struct page_list *list);

/* The options that a page has until a client sets them. `page` may be NULL, for a new page. */
struct page_options page_default_options(const struct page *page);

/* Gives a page its configuration's priority and duration, and whatever else that sets. */
void page_take_config(struct page *page);

/* Undoes that, but for the priority and the duration. */
void page_drop_config(struct page_options *options, const struct page_config *config);

/* Replaces the client's condition. `when` may be NULL. */
void page_set_when(struct page *page, const char *when);

bool page_is_empty(const struct page *page);
/* Whether it is a page of the configuration, and has nothing from a client. */
bool page_is_as_configured(const struct page *page);

/*
 * The wall clock may have been set. A Pi boots in the past, so only now is it known how long the
 * pages of an earlier boot have lived. Returns whether any page has a lifetime.
 */
bool page_list_follow_wall(struct page_list *list, usec_t now, usec_t wall);

/* Removes the pages whose lifetime is over. Returns when the next one's is, or USEC_NEVER. */
usec_t page_list_expire(struct page_list *list, usec_t now);

/* The rest is in turns.c. */

/* A page of a higher priority that keeps this one from its turns, or NULL. */
const struct page *page_list_outranker(const struct page_list *list, const struct page *page);

/* Records whether a page's `when` holds. A page whose condition ends stops showing. */
void page_list_set_condition(struct page_list *list, struct page *page, bool holds);

/* Expires pages, and brings `showing` up to date. Returns when to call again, or USEC_NEVER. */
usec_t page_list_advance(struct page_list *list, usec_t now);

/* Begins a turn of at least `shortest` for the page, whatever its priority. */
void page_list_show(struct page_list *list, struct page *page, usec_t shortest, usec_t now);

/* The same for the next (1) or the previous (-1) page of the top priority. */
void page_list_step(struct page_list *list, int32_t direction, usec_t shortest, usec_t now);

/* While the pages are covered, the turn's time and the page's text stand still. */
void page_list_pause(struct page_list *list, bool paused, usec_t now);

/* Notes that the page is to come back, before any page that was interrupted earlier. */
void page_list_interrupt(struct page_list *list, struct page *page, struct selection selection);

/* Iterates over the interrupted pages in order, from an `earlier` of NULL to a result of NULL. */
const struct page *page_list_interrupted_after(const struct page_list *list,
					       const struct page *earlier);

/* After a restart: shows the page that was interrupted last, and restores `main`'s claim. */
void page_list_resume(struct page_list *list, bool main_lost_turn, usec_t now);

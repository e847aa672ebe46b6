#include "daemon/content/page_list.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* A turn that is over before its timer is set would starve the event loop. */
#define SHORTEST_TURN MSEC(10)
/* A script that clears `main` and then writes to it takes no longer than this. */
#define REWRITING_TIME SECONDS(1)

struct page_options page_default_options(const struct page *page)
{
	struct page_options options = { 0 };

	if (page && page->config)
		options = page->config->options;
	options.expires_at = USEC_NEVER;
	return options;
}

static bool same_cursor(const struct page_options *a, const struct page_options *b)
{
	return a->cursor == b->cursor &&
	       (a->cursor == CURSOR_OFF ||
		(a->cursor_row == b->cursor_row && a->cursor_col == b->cursor_col));
}

/* Takes over each option that differs between `old` and `fresh`. */
static void page_options_follow(struct page_options *options, const struct page_options *old,
				const struct page_options *fresh)
{
	if (old->priority != fresh->priority)
		options->priority = fresh->priority;
	if (old->duration != fresh->duration)
		options->duration = fresh->duration;
	if (old->hidden != fresh->hidden)
		options->hidden = fresh->hidden;
	if (old->light != fresh->light)
		options->light = fresh->light;
	if (!same_cursor(old, fresh)) {
		options->cursor = fresh->cursor;
		options->cursor_row = fresh->cursor_row;
		options->cursor_col = fresh->cursor_col;
	}
}

void page_take_config(struct page *page)
{
	page_options_follow(&page->options, &(struct page_options){ 0 }, &page->config->options);
	page->options.priority = page->config->options.priority;
	page->options.duration = page->config->options.duration;
}

void page_drop_config(struct page_options *options, const struct page_config *config)
{
	const struct page_options kept = { .priority = config->options.priority,
					   .duration = config->options.duration };

	page_options_follow(options, &config->options, &kept);
}

void page_set_when(struct page *page, const char *when)
{
	free(page->when);
	page->when = when ? xstrdup(when) : NULL;
	expression_destroy(page->condition);
	page->condition = NULL;
	page->test_at = 0;
}

static struct page *add_page(struct page_list *list, const char *name)
{
	struct page *page = xnew(struct page);

	WORD_COPY(page->name, name);
	page->options = page_default_options(NULL);
	list->all[list->count++] = page;
	return page;
}

static void destroy_page(struct page *page)
{
	layer_finish(&page->written);
	page_set_when(page, NULL);
	free(page);
}

void page_list_init(struct page_list *list, struct geometry size)
{
	*list = (struct page_list){
		.size = size,
		.rotate = true,
		.paused_at = USEC_NEVER,
	};
	add_page(list, MAIN_PAGE);
}

void page_list_finish(struct page_list *list)
{
	while (list->count > 0)
		destroy_page(list->all[--list->count]);
	layer_finish(&list->filled);
}

struct page *page_list_find(const struct page_list *list, const char *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (strcmp(list->all[i]->name, name) == 0)
			return list->all[i];
	return NULL;
}

static size_t index_of(const struct page_list *list, const struct page *page)
{
	size_t index = 0;

	while (list->all[index] != page)
		index++;
	return index;
}

struct page *page_list_ensure(struct page_list *list, const char *name, struct fault *fault)
{
	struct page *page = page_list_find(list, name);

	if (page)
		return page;
	if (list->count < MAX_PAGES)
		return add_page(list, name);
	fault_set(fault, FAULT_LIMIT, "a display has at most %d pages; remove one", MAX_PAGES);
	return NULL;
}

void page_list_remove(struct page_list *list, struct page *page)
{
	const size_t index = index_of(list, page);

	if (index == 0 || page->config) {
		layer_finish(&page->written);
		if (page == list->showing)
			layer_finish(&list->filled);
		page_set_when(page, NULL);
		page->options = page_default_options(page);
		return;
	}
	if (page == list->showing) {
		list->showing = NULL;
		list->successor = index;
	} else if (index < list->successor) {
		list->successor--;
	}
	list->count--;
	for (size_t i = index; i < list->count; i++)
		list->all[i] = list->all[i + 1];
	destroy_page(page);
}

static const struct page_config *config_named(const struct page_config *pages, size_t count,
					      const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(pages[i].name, name) == 0)
			return &pages[i];
	return NULL;
}

static void move_up(struct page_list *list, struct page *page, size_t place)
{
	for (size_t i = index_of(list, page); i > place; i--)
		list->all[i] = list->all[i - 1];
	list->all[place] = page;
}

void page_list_configure(struct page_list *list, const struct page_config *pages, size_t count)
{
	size_t place = 1; /* the configuration's pages follow `main`, in the file's order */
	struct fault fault;

	for (size_t i = list->count; i-- > 0;) {
		struct page *page = list->all[i];

		if (!page->config || config_named(pages, count, page->name))
			continue;
		page_drop_config(&page->options, page->config);
		page->config = NULL;
		page->condition_fails = false;
		if (layer_is_blank(&page->written))
			page_list_remove(list, page);
	}
	for (size_t i = 0; i < count; i++) {
		const struct page_config *config = &pages[i];
		struct page *page = page_list_ensure(list, config->name, &fault);

		if (!page)
			continue;

		const struct page_config *old = page->config;

		if (page != list->all[0])
			move_up(list, page, place++);
		page->config = config;
		if (page->owner != NO_OWNER) { /* what was transient must not be saved with it */
			page->owner = NO_OWNER;
			page_list_remove(list, page);
		}
		if (old)
			page_options_follow(&page->options, &old->options, &config->options);
		else
			page_take_config(page);
	}
}

const struct page_config *page_list_make_room(struct page_list *list)
{
	for (size_t i = list->count - 1; i > 0 && list->count == MAX_PAGES; i--) {
		struct page *page = list->all[i];
		const struct page_config *config = page->config;

		if (page_is_as_configured(page)) {
			page->config = NULL;
			page_list_remove(list, page);
			return config;
		}
	}
	return NULL;
}

struct usage page_usage_of_when(const char *when)
{
	const size_t length = when ? strlen(when) : 0;

	return (struct usage){ length,
			       (length + 7) / 8 }; /* compiled, 8 bytes cost about a field */
}

struct usage page_usage(const struct page *page)
{
	return usage_sum(layer_usage(&page->written), page_usage_of_when(page->when));
}

struct usage page_list_usage(const struct page_list *list)
{
	struct usage usage = { 0 };

	for (size_t i = 0; i < list->count; i++)
		usage = usage_sum(usage, page_usage(list->all[i]));
	return usage;
}

void page_list_set_condition(struct page_list *list, struct page *page, bool holds)
{
	if (!holds && !page->condition_fails) {
		page->interruption = 0;
		list->selection.made &= page != list->showing;
	}
	page->condition_fails = !holds;
}

bool page_is_empty(const struct page *page)
{
	return !page->config && layer_is_blank(&page->written);
}

bool page_is_as_configured(const struct page *page)
{
	const struct page_options *options = &page->options;
	const struct page_options *configured = page->config ? &page->config->options : NULL;

	return configured && page->written.count == 0 && !page->when &&
	       options->expires_at == USEC_NEVER && options->priority == configured->priority &&
	       options->duration == configured->duration && options->hidden == configured->hidden &&
	       options->light == configured->light && same_cursor(options, configured);
}

static bool takes_turns(const struct page_list *list, const struct page *page)
{
	return !page->options.hidden && !page->condition_fails &&
	       (page != list->all[0] || !page_is_empty(page));
}

static int32_t top_priority(const struct page_list *list)
{
	int32_t top = INT32_MIN;

	for (size_t i = 0; i < list->count; i++)
		if (takes_turns(list, list->all[i]))
			top = MAX(top, list->all[i]->options.priority);
	return top;
}

const struct page *page_list_outranker(const struct page_list *list, const struct page *page)
{
	const int32_t top = top_priority(list);

	for (size_t i = 0; page->options.priority < top && i < list->count; i++)
		if (takes_turns(list, list->all[i]) && list->all[i]->options.priority == top)
			return list->all[i];
	return NULL;
}

static bool is_due(const struct page_list *list, const struct page *page, int32_t top)
{
	return page && page->options.priority == top && takes_turns(list, page);
}

/* The nearest page of the top priority. The page that is showing is tried last. */
static struct page *neighbour(const struct page_list *list, int32_t direction, int32_t top)
{
	const size_t step = direction > 0 ? 1 : list->count - 1;
	size_t index = list->showing ? index_of(list, list->showing) + step : list->successor;

	for (size_t tried = 0; tried < list->count; tried++, index += step)
		if (is_due(list, list->all[index % list->count], top))
			return list->all[index % list->count];
	return NULL;
}

static void begin_turn(struct page_list *list, struct page *page, usec_t now)
{
	if (page && page != list->showing) {
		layer_finish(&list->filled);
		layer_restart(&page->written, now);
	}
	if (page)
		page->interruption = 0;
	if (list->paused_at != USEC_NEVER)
		list->paused_at = now;
	list->showing = page;
	list->turn_began = now;
	list->shortest_turn = SHORTEST_TURN;
	list->came_by_rotation = false;
	list->successor = 0;
	list->selection.made = false;
}

usec_t page_list_expire(struct page_list *list, usec_t now)
{
	usec_t next = USEC_NEVER;

	for (size_t i = list->count; i-- > 0;) {
		if (list->all[i]->options.expires_at <= now)
			page_list_remove(list, list->all[i]);
		else
			next = MIN(next, list->all[i]->options.expires_at);
	}
	return next;
}

bool page_list_follow_wall(struct page_list *list, usec_t now, usec_t wall)
{
	bool any = false;

	for (size_t i = 0; i < list->count; i++) {
		struct page_options *options = &list->all[i]->options;

		if (options->expires_by > 0)
			options->expires_at =
				MIN(options->expires_at, now + options->expires_by - wall);
		any |= options->expires_at != USEC_NEVER;
	}
	return any;
}

static bool may_show(const struct page_list *list, const struct page *page,
		     struct selection selection, int32_t top)
{
	return page && (is_due(list, page, top) || (selection.made && top <= selection.over));
}

void page_list_interrupt(struct page_list *list, struct page *page, struct selection selection)
{
	page->interruption = ++list->interruptions;
	page->selection = selection;
}

const struct page *page_list_interrupted_after(const struct page_list *list,
					       const struct page *earlier)
{
	const struct page *next = NULL;

	for (size_t i = 0; i < list->count; i++) {
		const struct page *page = list->all[i];

		if (page->interruption > (earlier ? earlier->interruption : 0) &&
		    (!next || page->interruption < next->interruption))
			next = page;
	}
	return next;
}

/* The page that was interrupted last, among the pages that may show again; or NULL. */
static struct page *returning(const struct page_list *list, int32_t top)
{
	struct page *latest = NULL;

	for (size_t i = 0; i < list->count; i++) {
		struct page *page = list->all[i];

		if (page->interruption > (latest ? latest->interruption : 0) &&
		    may_show(list, page, page->selection, top))
			latest = page;
	}
	return latest;
}

/* Gives `page` the turn. The page that loses it comes back later if it has been outranked. */
static void displace(struct page_list *list, struct page *page, int32_t top, usec_t now)
{
	if (list->showing && list->showing->options.priority < top)
		page_list_interrupt(list, list->showing, list->selection);
	begin_turn(list, page, now);
}

static void settle_priority(struct page_list *list, int32_t top, usec_t now)
{
	/* Lower the threshold, so that a high-priority page that returns interrupts again. */
	list->selection.over = MIN(list->selection.over, top);
	if (may_show(list, list->showing, list->selection, top))
		return;

	struct page *back = returning(list, top);

	displace(list, back ? back : neighbour(list, 1, top), top, now);
	if (back)
		list->selection = back->selection;
}

/* Whoever writes to an empty `main` expects to see it, but clearing it first wins no extra turn. */
static void follow_main(struct page_list *list, int32_t top, usec_t now)
{
	struct page *page = list->all[0];
	const enum main_state was = list->main.state;
	const bool rewritten = now < list->main.rewrite_until;

	if ((was == MAIN_FILLED) == takes_turns(list, page))
		return;
	if (was == MAIN_FILLED) {
		list->main.state = page == list->showing ? MAIN_LOST_TURN : MAIN_EMPTY;
		list->main.turn_began = list->turn_began;
		list->main.rewrite_until = now + REWRITING_TIME;
		return;
	}
	list->main.state = MAIN_FILLED;
	if (is_due(list, page, top) && !list->selection.made &&
	    (was == MAIN_LOST_TURN || (list->rotate && !rewritten))) {
		displace(list, page, top, now);
		if (rewritten)
			list->turn_began = list->main.turn_began;
	}
}

static usec_t turn_end(const struct page_list *list, int32_t top)
{
	const struct page *page = list->showing;
	const struct page *next = neighbour(list, 1, top);

	if (!page || !next || next == page || !list->rotate || list->paused_at != USEC_NEVER)
		return USEC_NEVER;
	if (page->options.duration > 0)
		return list->turn_began + MAX(page->options.duration, list->shortest_turn);

	const usec_t filled = layer_reading_time(&list->filled, list->size);
	const usec_t written = layer_reading_time(&page->written, list->size);

	return list->turn_began +
	       MAX(MAX(DEFAULT_DURATION, list->shortest_turn), MAX(filled, written));
}

usec_t page_list_advance(struct page_list *list, usec_t now)
{
	const usec_t expiry = page_list_expire(list, now);
	const int32_t top = top_priority(list);

	follow_main(list, top, now);
	settle_priority(list, top, now);
	if (turn_end(list, top) <= now) {
		begin_turn(list, neighbour(list, 1, top), now);
		list->came_by_rotation = true;
	}

	const usec_t end = turn_end(list, top);

	return MIN(expiry, end);
}

/* A turn that a user has asked for overrules `main`'s claim to come back. */
static void begin_chosen_turn(struct page_list *list, struct page *page, usec_t shortest,
			      usec_t now)
{
	begin_turn(list, page, now);
	list->shortest_turn = MAX(shortest, SHORTEST_TURN);
	list->main.state = takes_turns(list, list->all[0]) ? MAIN_FILLED : MAIN_EMPTY;
}

void page_list_show(struct page_list *list, struct page *page, usec_t shortest, usec_t now)
{
	begin_chosen_turn(list, page, shortest, now);
	for (size_t i = 0; i < list->count; i++)
		list->all[i]->interruption = 0;
	list->selection = (struct selection){ .made = true, .over = top_priority(list) };
}

void page_list_step(struct page_list *list, int32_t direction, usec_t shortest, usec_t now)
{
	page_list_advance(list, now);
	begin_chosen_turn(list, neighbour(list, direction, top_priority(list)), shortest, now);
}

void page_list_resume(struct page_list *list, bool main_lost_turn, usec_t now)
{
	page_list_advance(list, now);
	if (main_lost_turn && list->main.state == MAIN_EMPTY)
		list->main.state = MAIN_LOST_TURN;
}

void page_list_pause(struct page_list *list, bool paused, usec_t now)
{
	const usec_t pause = list->paused_at == USEC_NEVER ? 0 : now - list->paused_at;

	list->turn_began += pause;
	layer_delay(&list->filled, pause, now);
	if (list->showing)
		layer_delay(&list->showing->written, pause, now);
	list->paused_at = paused ? now : USEC_NEVER;
}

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
	const struct page_config *config = page ? page->config : NULL;

	return (struct page_options){
		.priority = config ? config->priority : 0,
		.duration = config ? config->duration : 0,
		.expires_at = USEC_NEVER,
	};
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
		if (!old || old->priority != config->priority)
			page->options.priority = config->priority;
		if (!old || old->duration != config->duration)
			page->options.duration = config->duration;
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

struct usage page_list_usage(const struct page_list *list)
{
	struct usage usage = { 0 };

	for (size_t i = 0; i < list->count; i++)
		usage = usage_sum(usage, layer_usage(&list->all[i]->written));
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

	return page->config && page->written.count == 0 && options->expires_at == USEC_NEVER &&
	       options->priority == page->config->priority &&
	       options->duration == page->config->duration && !options->hidden &&
	       options->light == PAGE_LIGHT_AUTO && options->cursor == CURSOR_OFF;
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

static usec_t expire(struct page_list *list, usec_t now)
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
	const usec_t expiry = expire(list, now);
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

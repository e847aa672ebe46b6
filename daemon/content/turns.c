/*
 * Whose turn it is, among the pages of a page_list. Three rules decide, the strongest first:
 *
 *   1. A page that the user has chosen shows, until a priority higher than all before arrives.
 *   2. A page that a higher priority has interrupted comes back when that has gone.
 *   3. The pages of the highest priority follow one another, each for its duration.
 */
#include "daemon/content/page_list.h"

/* A turn that is over before its timer is set would starve the event loop. */
#define SHORTEST_TURN MSEC(10)
/* A script that clears `main` and then writes to it takes no longer than this. */
#define REWRITING_TIME SECONDS(1)

void page_list_set_condition(struct page_list *list, struct page *page, bool holds)
{
	if (!holds && !page->condition_fails) {
		page->interruption = 0;
		list->selection.made &= page != list->showing;
	}
	page->condition_fails = !holds;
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

/* Whether the page is one of those that take turns now. `top` is top_priority(). */
static bool is_due(const struct page_list *list, const struct page *page, int32_t top)
{
	return page && page->options.priority == top && takes_turns(list, page);
}

/* The nearest page of the top priority. The page that is showing is tried last. */
static struct page *neighbour(const struct page_list *list, int32_t direction, int32_t top)
{
	const size_t step = direction > 0 ? 1 : list->count - 1;
	size_t index =
		list->showing ? page_list_index(list, list->showing) + step : list->successor;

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

/* Whether the page is due, or was chosen by the user over all that is due. */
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

/* Replaces a showing page that may show no longer, with an interrupted page if there is one. */
static void settle_priority(struct page_list *list, int32_t top, usec_t now)
{
	/* So that a page of a high priority that goes and returns interrupts the chosen page. */
	list->selection.over = MIN(list->selection.over, top);
	if (may_show(list, list->showing, list->selection, top))
		return;

	struct page *back = returning(list, top);

	displace(list, back ? back : neighbour(list, 1, top), top, now);
	if (back)
		list->selection = back->selection;
}

/*
 * Notices that `main` has been emptied or filled. Whoever writes to an empty `main` expects to see
 * it, so it gets the turn. But a script that clears it before each write would then starve the
 * other pages, so a write soon after a clear only goes on with the turn that `main` had, if any.
 */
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

/* USEC_NEVER if no other page is waiting, or if the rotation is off or paused. */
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

#include "daemon/content/page_list.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/words.h"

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

/* Sets each option in which `fresh` differs from `old`, and leaves the others as a client set them.
 */
static void apply_changes(struct page_options *options, const struct page_options *old,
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
	apply_changes(&page->options, &(struct page_options){ 0 }, &page->config->options);
	page->options.priority = page->config->options.priority;
	page->options.duration = page->config->options.duration;
}

void page_drop_config(struct page_options *options, const struct page_config *config)
{
	const struct page_options kept = { .priority = config->options.priority,
					   .duration = config->options.duration };

	apply_changes(options, &config->options, &kept);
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

size_t page_list_index(const struct page_list *list, const struct page *page)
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
	const size_t index = page_list_index(list, page);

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
	for (size_t i = page_list_index(list, page); i > place; i--)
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
		if (page->owner != NO_OWNER) { /* a transient page's fields must never be saved */
			page->owner = NO_OWNER;
			page_list_remove(list, page);
		}
		if (old)
			apply_changes(&page->options, &old->options, &config->options);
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

	/* Once compiled, every 8 bytes take about as much memory as a field. */
	return (struct usage){ length, (length + 7) / 8 };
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

#include "daemon/content/edit.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/content/templates.h"

#define MESSAGE_TIME SECONDS(3)
#define MESSAGE_TAG "keypad"

/* A client's write, which also takes the screen back from the display's own drawing commands. */
static void note_write(struct display *display)
{
	display_update_cost(display);
	device_note_write(&display->device);
	display_changed(display);
}

static void note_saved_write(struct display *display)
{
	display->revision++;
	note_write(display);
	device_emit(&display->device, EVENT_SAVE_SOON);
}

static void note_page_write(struct display *display, owner_t owner)
{
	display->refill_at = 0;
	if (owner != NO_OWNER) {
		note_write(display);
	} else {
		display->had_content = true;
		note_saved_write(display);
	}
}

/* Content may always shrink, even where a restored state has left it above a limit. */
static bool check_total(const struct display *display, struct usage before, struct usage after,
			struct fault *fault)
{
	const size_t freed = display_cost_of(before);
	const size_t taken = display_cost_of(after);

	return taken <= freed || display->budget->cost - freed + taken <= MAX_TOTAL_COST ||
	       fail(fault, FAULT_LIMIT,
		    "all displays together hold at most %d MiB of pages and notifications; remove some",
		    MAX_TOTAL_COST / 1024 / 1024);
}

static bool check_chars(const struct display *display, struct usage before, struct usage after,
			struct fault *fault)
{
	return after.chars <= before.chars ||
	       page_list_usage(&display->pages).chars - before.chars + after.chars <=
		       MAX_DISPLAY_CHARS ||
	       fail(fault, FAULT_LIMIT,
		    "a display's pages hold at most %d characters in all; remove some",
		    MAX_DISPLAY_CHARS);
}

/* However much the other displays hold, this one may fill its screen. */
static bool check_listed(const struct display *display, struct usage after, struct fault *fault)
{
	const size_t freed = display->share.listed_chars;
	const size_t taken = display_listed_chars(display, after);

	return taken <= MAX(freed, MAX_CELLS) ||
	       display->budget->listed_chars - freed + taken <= MAX_LISTED_CHARS ||
	       fail(fault, FAULT_LIMIT,
		    "the `main` pages of all displays together hold at most %d characters; put long texts on other pages",
		    MAX_LISTED_CHARS);
}

static bool check_owner(const struct page *page, owner_t client, struct fault *fault)
{
	return !page || page->owner == NO_OWNER || page->owner == client ||
	       fail(fault, FAULT_DENIED, "the page \"%s\" is transient, and another client owns it",
		    page->name);
}

/* The page, made if need be, for a write after which it holds `after`. NULL if that is refused. */
static struct page *prepare(struct display *display, struct page_ref ref, struct usage after,
			    struct fault *fault)
{
	const struct page *page = page_list_find(&display->pages, ref.name);
	const struct usage before = page ? page_usage(page) : (struct usage){ 0 };

	if (!check_owner(page, ref.client, fault) || !check_chars(display, before, after, fault) ||
	    !check_total(display, before, after, fault) ||
	    (page == display->pages.all[0] && !check_listed(display, after, fault)))
		return NULL;
	return page_list_ensure(&display->pages, ref.name, fault);
}

struct page *display_find_page(struct display *display, const char *name, struct fault *fault)
{
	display_refresh(display); /* a lifetime may have ended */

	struct page *page = page_list_find(&display->pages, name);

	if (!page)
		fault_set(fault, FAULT_NOT_FOUND, "there is no page \"%s\"; `pages` lists them",
			  name);
	return page;
}

static struct page *find_own_page(struct display *display, struct page_ref ref, struct fault *fault)
{
	struct page *page = display_find_page(display, ref.name, fault);

	return check_owner(page, ref.client, fault) ? page : NULL;
}

bool display_write_field(struct display *display, struct page_ref ref, struct field *field,
			 struct fault *fault)
{
	const struct geometry size = display->device.model.size;
	struct page *page = page_list_find(&display->pages, ref.name);
	const struct usage after = page ? usage_sum(layer_usage_with(&page->written, field, size),
						    page_usage_of_when(page->when))
					: field_usage(field);

	page = field_check(field, size, fault) ? prepare(display, ref, after, fault) : NULL;
	if (!page) {
		field_finish(field);
		return false;
	}
	field->scroll_step = display->config->scroll_step;
	layer_put(&page->written, field, size, clock_now());
	/* On a page of the configuration a blank row is kept, because it hides a configured row. */
	if (field_is_blank(field) && (!page->config || field->kind == FIELD_PARAGRAPH))
		layer_tidy(&page->written, size);
	note_page_write(display, page->owner);
	return true;
}

/* A transient page must not take a saved page with it when it goes. */
static bool check_transient(const struct display *display, const char *name, struct fault *fault)
{
	const struct page *page = page_list_find(&display->pages, name);

	return !page || page->owner != NO_OWNER ||
	       fail(fault, FAULT_DENIED,
		    "the page \"%s\" exists and is not transient; choose another name", name);
}

void page_content_finish(struct page_content *content)
{
	layer_finish(&content->layer);
	free(content->when);
	content->when = NULL;
}

static void replace_content(struct display *display, struct page *page,
			    struct page_content *content)
{
	layer_set_scroll_step(&content->layer, display->config->scroll_step);
	layer_replace(&page->written, &content->layer, clock_now());
	page->options = content->options;
	page_set_when(page, content->when);
	display_bind_page(display, page);
}

bool display_write_page(struct display *display, struct page_ref ref, struct page_content *content,
			bool transient, struct fault *fault)
{
	struct page *page = NULL;

	if (!transient || check_transient(display, ref.name, fault))
		page = prepare(display, ref,
			       usage_sum(layer_usage(&content->layer),
					 page_usage_of_when(content->when)),
			       fault);
	if (page) {
		replace_content(display, page, content);
		page->owner = transient ? ref.client : NO_OWNER;
		note_page_write(display, page->owner);
	}
	page_content_finish(content);
	return page != NULL;
}

bool display_clear_page(struct display *display, struct page_ref ref, uint8_t row,
			struct fault *fault)
{
	struct page *page = find_own_page(display, ref, fault);
	struct field blank = { .kind = FIELD_TEXT, .row = row };

	if (!page)
		return false;
	if (row > 0)
		return display_write_field(display, ref, &blank, fault);
	layer_finish(&page->written);
	note_page_write(display, page->owner);
	return true;
}

bool display_remove_page(struct display *display, struct page_ref ref, struct fault *fault)
{
	struct page *page = find_own_page(display, ref, fault);

	if (!page)
		return false;
	if (page_is_as_configured(page))
		return fail(fault, FAULT_DENIED,
			    "the page \"%s\" is in the configuration; take it out there and reload",
			    page->name);

	const owner_t owner = page->owner;

	page_list_remove(&display->pages, page);
	note_page_write(display, owner);
	return true;
}

bool display_show_page(struct display *display, const char *name, usec_t shortest,
		       struct fault *fault)
{
	struct page *page = display_find_page(display, name, fault);

	if (!page)
		return false;
	page_list_show(&display->pages, page, shortest, clock_now());
	note_write(display);
	if (page->owner == NO_OWNER)
		device_emit(&display->device, EVENT_SAVE_SOON);
	return true;
}

void display_step_page(struct display *display, int32_t direction, usec_t shortest)
{
	display_refresh(display);
	page_list_step(&display->pages, direction, shortest, clock_now());
	display_changed(display);
}

void display_set_rotate(struct display *display, bool rotate)
{
	display->pages.rotate = rotate;
	display_changed(display);
	device_emit(&display->device, EVENT_SAVE_SOON);
}

bool display_set_glyph(struct display *display, uint32_t ch, const struct pattern *pattern,
		       struct fault *fault)
{
	if (!pattern)
		glyphs_remove(&display->glyphs, ch);
	else if (!glyphs_define(&display->glyphs, ch, *pattern, fault))
		return false;
	display_merge_glyphs(display);
	note_saved_write(display);
	return true;
}

bool display_notify(struct display *display, struct notification *notification, struct fault *fault)
{
	struct field *field = &notification->field;
	const struct notification *older =
		notifications_find(&display->notifications, notification->tag);
	const struct usage before = older ? field_usage(&older->field) : (struct usage){ 0 };

	if (notification->duration == 0) {
		const usec_t reading_time = field_reading_time(field, display->device.model.size);

		notification->duration = MAX(reading_time, DEFAULT_DURATION);
	}
	if (!check_total(display, before, field_usage(field), fault) ||
	    !notifications_add(&display->notifications, notification, clock_now(), fault)) {
		field_finish(field);
		return false;
	}
	display_wake(display);
	note_write(display);
	return true;
}

bool display_dismiss(struct display *display, const char *tag)
{
	display_refresh(display);

	const bool dismissed = notifications_dismiss(&display->notifications, tag, clock_now());

	display_update_cost(display);
	display_changed(display);
	return dismissed;
}

void display_say(struct display *display, const char *format, ...)
{
	struct notification notification = {
		.field = { .kind = FIELD_PARAGRAPH, .scroll = true },
		.tag = MESSAGE_TAG,
		.duration = MESSAGE_TIME,
		.priority = MAX_PRIORITY,
	};
	char text[NAME_SIZE * 2];
	struct fault fault;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_init(&notification.field.text, text, strlen(text));
	if (!display_notify(display, &notification, &fault))
		device_log(&display->device, LOG_WARNING, "cannot show \"%s\": %s", text,
			   fault.message);
}

void display_raise_menu(struct display *display)
{
	/* display_say()'s message is about an earlier key, and would mislead if it came back. */
	display_dismiss(display, MESSAGE_TAG);
	display->notifications.lowered = true;
	device_note_write(&display->device);
}

void display_drop_pages(struct display *display, owner_t owner)
{
	struct page_list *pages = &display->pages;
	const size_t count = pages->count;

	for (size_t i = count; i-- > 0;)
		if (pages->all[i]->owner == owner)
			page_list_remove(pages, pages->all[i]);
	if (pages->count < count) {
		display_update_cost(display);
		display_changed(display);
	}
}

void display_restore_glyphs(struct display *display, const struct glyphs *glyphs)
{
	display->glyphs = *glyphs;
	display_merge_glyphs(display);
}

/* As at a reload, a client's page wins over a page of the configuration. */
static struct page *ensure_saved(struct display *display, const char *name, struct fault *fault)
{
	struct page_list *pages = &display->pages;
	const struct page_config *left_out =
		page_list_find(pages, name) ? NULL : page_list_make_room(pages);

	if (left_out)
		display_report_left_out(display, left_out);
	return page_list_ensure(pages, name, fault);
}

bool display_restore_page(struct display *display, struct saved_page *saved, struct fault *fault)
{
	struct page *page = ensure_saved(display, saved->name, fault);

	if (!page)
		return false;
	replace_content(display, page, &saved->content);
	if (page->config) {
		page_take_config(page);
	} else if (saved->configured && page_is_empty(page)) {
		/* It only blanked a page that is no longer configured. */
		page_list_remove(&display->pages, page);
	}
	return true;
}

void display_restore_turn(struct display *display, const char *name, struct selection selection)
{
	struct page *page = page_list_find(&display->pages, name);

	if (page)
		page_list_interrupt(&display->pages, page, selection);
}

void display_resume(struct display *display, bool rotate, bool had_content, bool main_lost_turn,
		    usec_t now)
{
	display->pages.rotate = rotate;
	display->had_content = had_content;
	if (!rotate)
		page_list_resume(&display->pages, main_lost_turn, now);
	display_update_cost(display);
}

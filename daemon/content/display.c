#include "daemon/content/display.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/base/defaults.h"
#include "daemon/content/templates.h"
#include "daemon/content/welcome.h"
#include "lib/base/words.h"
#include "lib/render/slots.h"

#define ANNOUNCE_INTERVAL MSEC(50)

enum { FIELD_COST = 512 }; /* a field takes about this much as parsed JSON */

void display_invalidate(struct display *display)
{
	display->dirty = true;
	device_invalidate_frame(&display->device);
	throttle_request(&display->announcer);
}

void display_changed(struct display *display)
{
	display->state_changed = true;
	display_invalidate(display);
}

size_t display_cost_of(struct usage usage)
{
	return usage.chars * sizeof(uint32_t) + usage.fields * FIELD_COST;
}

size_t display_listed_chars(const struct display *display, struct usage main_page)
{
	return MIN(main_page.chars, (size_t)display->device.model.size.rows * MAX_TEXT_CHARS);
}

static void set_share(struct display *display, struct budget share)
{
	display->budget->cost += share.cost - display->share.cost;
	display->budget->listed_chars += share.listed_chars - display->share.listed_chars;
	display->share = share;
}

void display_update_cost(struct display *display)
{
	const struct usage all = usage_sum(page_list_usage(&display->pages),
					   notifications_usage(&display->notifications));
	const struct usage main_page = layer_usage(&display->pages.all[0]->written);

	set_share(display, (struct budget){ display_cost_of(all),
					    display_listed_chars(display, main_page) });
}

void display_merge_glyphs(struct display *display)
{
	const struct glyphs *configured = &display->config->glyphs;
	struct fault fault;

	display->drawn_glyphs = display->glyphs;
	for (const struct glyph *at = configured->all; at < configured->all + configured->count;
	     at++)
		if (!glyphs_find(&display->glyphs, at->ch))
			glyphs_define(&display->drawn_glyphs, at->ch, at->pattern, &fault);
	display->screen_changed = true;
}

static usec_t follow_night(struct display *display, usec_t now)
{
	usec_t lasts;

	if (display->night_ends_at <= now) {
		display->light.night =
			daily_period_holds(display->config->night, clock_wall(), &lasts);
		display->night_ends_at = lasts == USEC_NEVER ? USEC_NEVER : now + lasts;
	}
	return display->night_ends_at;
}

/* Draws the welcome screen, or a showing page that has templates. */
static usec_t draw_filled(struct display *display, usec_t now)
{
	struct layer *layer = &display->pages.filled;

	if (display->refill_at <= now || layer->count == 0) {
		const struct context context = display_context(display, now);

		display->refill_at = USEC_NEVER;
		if (display->pages.showing)
			display->refill_at = display_fill_page(display, now);
		else
			welcome_fill(layer, &context);
		layer_set_scroll_step(layer, display->config->scroll_step);
	}
	return usec_earlier(display->refill_at, layer_draw(layer, &display->frame, now));
}

static void place_cursor(struct frame *frame, const struct page_options *options)
{
	if (options->cursor == CURSOR_OFF || options->cursor_row > frame->size.rows ||
	    options->cursor_col > frame->size.cols)
		return;
	frame->cursor_style = options->cursor;
	frame->cursor = (options->cursor_row - 1U) * frame->size.cols + options->cursor_col - 1U;
}

static usec_t draw_page(struct display *display, usec_t now)
{
	const struct page *page = display->pages.showing;
	usec_t next = USEC_NEVER;

	if (page ? page->config || layer_has_templates(&page->written) : !display->had_content) {
		next = draw_filled(display, now);
	} else {
		layer_finish(&display->pages.filled);
		if (page)
			next = layer_draw(&page->written, &display->frame, now);
	}
	if (page)
		place_cursor(&display->frame, &page->options);
	return next;
}

static usec_t draw(struct display *display, usec_t now)
{
	if (notifications_are_visible(&display->notifications))
		return field_draw(&display->notifications.all[0].field, &display->frame, now);
	if (display->menu && display->menu->visible)
		return display->menu->draw(display->menu, &display->frame, now);
	return draw_page(display, now);
}

/* The limit on the light while nothing covers the pages. */
static uint8_t page_light_limit(const struct display *display, usec_t now, usec_t *until)
{
	const struct page *page = display->pages.showing;
	const enum page_light wanted = page ? page->options.light : PAGE_LIGHT_AUTO;
	struct light light = display->light;

	if (wanted == PAGE_LIGHT_OFF)
		return 0;
	if (wanted == PAGE_LIGHT_ON)
		light.idle_since = now;
	return light_limit(&light, display->config, now, until);
}

static usec_t update_light(struct display *display, usec_t now)
{
	usec_t until = USEC_NEVER;
	const uint8_t awake = light_limit_awake(&display->light, display->config);
	const uint8_t limit = display->covered ? awake : page_light_limit(display, now, &until);
	enum lighting lighting = display->covered ? LIGHTING_LIT : LIGHTING_AS_SET;

	if (limit == 0 || display->notifications.dark)
		lighting = LIGHTING_DARK;
	display->state_changed |=
		device_set_lighting(&display->device, lighting, limit > 0 ? limit : awake);
	return until;
}

/* Notes the changes that time has made to the status. */
static void follow_status(struct display *display, bool covered)
{
	const struct page *showing = display->pages.showing;
	const char *name = showing ? showing->name : "";

	display->state_changed |= covered != display->covered ||
				  display->notifications.count != display->notification_count;
	display->covered = covered;
	display->notification_count = display->notifications.count;
	if (strcmp(name, display->page) == 0)
		return;
	WORD_COPY(display->page, name);
	display->refill_at = 0;
	display->state_changed = true;
	device_emit(&display->device, EVENT_PAGE);
}

void display_refresh(struct display *display)
{
	const usec_t now = clock_now();
	const size_t page_count = display->pages.count;

	if (!display->dirty || display->frozen)
		return;
	display->dirty = false;
	display->pages.size = display->device.model.size;
	page_list_expire(&display->pages, now); /* which can change a page's condition */

	const usec_t night_ends_at = follow_night(display, now);
	usec_t next = display_test_conditions(display, now);

	next = usec_earlier(next, notifications_advance(&display->notifications, now));
	if (display->menu)
		next = usec_earlier(next, display->menu->advance(display->menu, now));

	const bool covered =
		display->notifications.count > 0 || (display->menu && display->menu->visible);

	page_list_pause(&display->pages, covered, now);
	next = usec_earlier(next, page_list_advance(&display->pages, now));
	display->state_changed |= page_count != display->pages.count;
	display_update_cost(display);
	follow_status(display, covered);

	frame_init(&display->frame, display->device.model.size);
	next = usec_earlier(next, draw(display, now));
	glyphs_join_kana(&display->drawn_glyphs, &display->frame);
	next = usec_earlier(next, update_light(display, now));
	timer_set(&display->timer, MIN(next, night_ends_at));
}

static const struct frame *give_frame(struct frame_source *source)
{
	struct display *display = container_of(source, struct display, source);

	display_refresh(display);
	return &display->frame;
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	display_invalidate(container_of(timer, struct display, timer));
}

void display_render(const struct display *display, const struct frame *frame,
		    const struct glyphs *glyphs, struct screen *screen)
{
	struct frame masked = *frame;
	struct screen blank;

	frame_mask_secrets(&masked);
	glyphs_join_kana(glyphs, &masked);
	screen_init(&blank, frame->size, display->device.model.rom);
	slots_assign(screen, &blank, &masked, glyphs);
}

void display_view(struct display *display, struct screen *screen)
{
	display_refresh(display);
	if (frame_has_secrets(&display->frame))
		display_render(display, &display->frame, &display->drawn_glyphs, screen);
	else
		device_preview(&display->device, screen);
}

static void announce(struct throttle *throttle)
{
	struct display *display = container_of(throttle, struct display, announcer);

	display_refresh(display);

	struct frame masked = display->frame;

	frame_mask_secrets(&masked);
	if (display->screen_changed || !frame_looks_like(&masked, &display->announced)) {
		display->screen_changed = false;
		display->announced = masked;
		device_emit(&display->device, EVENT_SCREEN);
	}
	if (display->state_changed) {
		display->state_changed = false;
		device_emit(&display->device, EVENT_STATE);
	}
}

static void restart_idle_time(struct display *display)
{
	display->light.idle_since = clock_now();
	if (display->light.night || display->config->backlight_timeout > 0)
		display_invalidate(display);
}

void display_wake(struct display *display)
{
	display->light.woken_at = clock_now();
	restart_idle_time(display);
}

bool display_is_asleep(const struct display *display)
{
	const struct page *page = display->pages.showing;
	usec_t until = USEC_NEVER;

	if (display->covered || (page && page->options.light == PAGE_LIGHT_OFF))
		return false;

	const uint8_t limit = page_light_limit(display, clock_now(), &until);

	return limit == 0 || (limit < light_limit_awake(&display->light, display->config) &&
			      limit < device_setting(&display->device, SETTING_BRIGHTNESS));
}

/* For a change that anything may depend on. */
static void forget_results(struct display *display)
{
	for (size_t i = 0; i < display->pages.count; i++)
		display->pages.all[i]->test_at = 0;
	display->refill_at = display->night_ends_at = 0;
	display_changed(display);
}

/* Lifetimes are saved with the time of day, so they are saved again when the clock is set. */
static void follow_wall_clock(struct display *display, const struct event *event)
{
	static const struct input_set clock = { .kinds = INPUT_KIND(PART_TIME) };

	if (sources_event_affects(display->sources, event, &clock) &&
	    page_list_follow_wall(&display->pages, clock_now(), clock_wall())) {
		display_invalidate(display);
		device_emit(&display->device, EVENT_SAVE_SOON);
	}
}

void display_handle_event(struct display *display, const struct event *event)
{
	if (!display->frozen && display_follow_sources(display, event))
		display_invalidate(display);
	switch (event->kind) {
	case EVENT_GPO:
		display->state_changed = true;
		throttle_request(&display->announcer);
		break;
	case EVENT_SOURCE:
		follow_wall_clock(display, event);
		break;
	case EVENT_ONLINE:
		display->screen_changed = true;
		if (!display->frozen)
			restart_idle_time(display);
		break;
	case EVENT_DEVICE_CHANGED:
		forget_results(display);
		break;
	default:
		break;
	}
}

void display_report_left_out(struct display *display, const struct page_config *page)
{
	device_log(&display->device, LOG_WARNING,
		   "the configured page \"%s\" is left out, because clients have made too many; "
		   "remove some and reload",
		   page->name);
}

static void take_config(struct display *display, const struct display_config *config)
{
	struct page_list *pages = &display->pages;

	if (!display->config || config->backlight_timeout != display->config->backlight_timeout)
		display->light.idle_since = clock_now();
	display->config = config;
	page_list_configure(pages, config->pages, config->page_count);
	for (size_t i = 0; i < config->page_count; i++)
		if (!page_list_find(pages, config->pages[i].name))
			display_report_left_out(display, &config->pages[i]);
	display->schedule_inputs = config->schedule_inputs;
	for (size_t i = 0; i < pages->count; i++) {
		layer_set_scroll_step(&pages->all[i]->written, config->scroll_step);
		display_bind_page(display, pages->all[i]);
	}
	display_merge_glyphs(display);
	display->revision++;
	forget_results(display);
}

void display_init(struct display *display, struct core *core, struct sources *sources,
		  struct budget *budget, const struct display_config *config)
{
	display->sources = sources;
	display->budget = budget;
	display->source = (struct frame_source){ give_frame, &display->drawn_glyphs };
	display->light.woken_at = USEC_NEVER;
	timer_init(&display->timer, &core->loop, on_timer);
	throttle_init(&display->announcer, core, ANNOUNCE_INTERVAL, announce);
	device_init(&display->device, core, &config->device, &display->source);
	page_list_init(&display->pages, display->device.model.size);
	take_config(display, config);
}

void display_finish(struct display *display)
{
	device_finish(&display->device);
	page_list_finish(&display->pages);
	notifications_finish(&display->notifications);
	set_share(display, (struct budget){ 0 });
	throttle_finish(&display->announcer);
	timer_finish(&display->timer);
}

void display_reconfigure(struct display *display, const struct display_config *config)
{
	take_config(display, config);
	device_reconfigure(&display->device, &config->device);
	device_emit(&display->device, EVENT_RECONFIGURED);
}

void display_freeze(struct display *display)
{
	display_refresh(display);
	display->frozen = true;
}

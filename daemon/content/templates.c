#include "daemon/content/templates.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/config/expressions.h"
#include "daemon/config/field.h"
#include "daemon/values/fill.h"

struct context display_context(const struct display *display, usec_t now)
{
	return (struct context){ .sources = display->sources,
				 .device = &display->device,
				 .now = now,
				 .wall = clock_wall() };
}

struct scope display_scope(const struct display *display, struct input_set *inputs)
{
	return (struct scope){ display->sources->config, &display->config->device,
			       .inputs = inputs };
}

void display_bind_page(struct display *display, struct page *page)
{
	const struct scope fields = display_scope(display, &page->inputs);
	const struct scope condition = display_scope(display, &display->schedule_inputs);
	struct fault fault;

	page->inputs = page->config ? page->config->inputs : (struct input_set){ 0 };
	for (size_t i = 0; i < page->written.count; i++)
		if (!field_check_template(&fields, &page->written.fields[i], &fault))
			memset(&page->inputs, 0xFF, sizeof(page->inputs)); /* it stopped short */
	expression_destroy(page->condition);
	page->condition = page->when ? compile_expression(&condition, page->when,
							  EXPRESSION_CONDITION, &fault)
				     : NULL;
	page->test_at = 0;
}

/* A client's condition overrules the configuration's. */
static const struct expression *condition_of(const struct page *page)
{
	return page->when || !page->config ? page->condition : page->config->when;
}

usec_t display_test_conditions(struct display *display, usec_t now)
{
	const struct context context = display_context(display, now);
	struct page_list *pages = &display->pages;
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < pages->count; i++) {
		struct page *page = pages->all[i];

		if (page->test_at <= now) {
			page->test_at = USEC_NEVER;

			const bool holds =
				(!page->when || page->condition) &&
				placeholders_test(condition_of(page), &context, &page->test_at);

			display->state_changed |= holds == page->condition_fails;
			page_list_set_condition(pages, page, holds);
		}
		next = MIN(next, page->test_at);
	}
	return next;
}

usec_t display_fill_page(struct display *display, usec_t now)
{
	const struct context context = display_context(display, now);
	const struct page *page = display->pages.showing;
	struct layer fresh = { 0 };
	usec_t until = USEC_NEVER;

	if (page->config)
		until = fill_layer(&fresh, &page->config->layer, &context);
	until = usec_earlier(until, fill_layer(&fresh, &page->written, &context));
	layer_prune(&fresh, display->pages.size);
	layer_replace(&display->pages.filled, &fresh, now);
	return until;
}

static void follow_conditions(struct display *display, const struct event *event)
{
	for (size_t i = 0; i < display->pages.count; i++) {
		struct page *page = display->pages.all[i];
		const struct expression *condition = condition_of(page);

		if (condition && sources_event_affects(display->sources, event, &condition->inputs))
			page->test_at = 0;
	}
	display->night_ends_at = 0;
}

bool display_follow_sources(struct display *display, const struct event *event)
{
	const struct page *page = display->pages.showing;
	const struct input_set *shown = page                    ? &page->inputs
					: !display->had_content ? &MACHINE_INPUTS
								: NULL;
	const bool retests =
		sources_event_affects(display->sources, event, &display->schedule_inputs);
	const bool refills = shown && sources_event_affects(display->sources, event, shown);

	if (retests)
		follow_conditions(display, event);
	if (refills)
		display->refill_at = 0;
	return retests || refills;
}

/* What a display's pages depend on: their conditions, and the placeholders in their fields. */
#pragma once

#include "daemon/content/display.h"
#include "daemon/values/placeholders.h"

struct scope;

/* For filling in and for checking what a page of this display names. `inputs` may be NULL. */
struct context display_context(const struct display *display, usec_t now);
struct scope display_scope(const struct display *display, struct input_set *inputs);

/*
 * Looks up the names in what a client gave the page, after a write or a reload. A name that has
 * gone is missing, and makes a condition false.
 */
void display_bind_page(struct display *display, struct page *page);

/* Tests the conditions that are due. Returns when the next will be. */
usec_t display_test_conditions(struct display *display, usec_t now);

/* Fills `pages.filled` for the showing page. Returns when that may change by itself. */
usec_t display_fill_page(struct display *display, usec_t now);

/* Makes due whatever depends on the value, reading or clock that the event reports, if any. */
bool display_follow_sources(struct display *display, const struct event *event);

/*
 * A device with its content: pages, and the menu and notifications that cover them. The frame is
 * composed only when somebody asks for it. Content is changed through edit.h, and keys are routed
 * by keys.h.
 */
#pragma once

#include "daemon/base/throttle.h"
#include "daemon/content/light.h"
#include "daemon/content/notifications.h"
#include "daemon/content/overlay.h"
#include "daemon/content/page_list.h"
#include "daemon/device/device.h"
#include "daemon/values/sources.h"

/* Where the hold and the release of a key go, which is where its press went. */
enum key_route { ROUTE_BROADCAST, ROUTE_MENU, ROUTE_CLAIMANT, ROUTE_NOWHERE };

struct key_state {
	enum key_route route;
	owner_t claimant;
	owner_t recipient; /* for ROUTE_CLAIMANT: the claimant at the time of the press */
};

/* What the limits on all displays together count. */
struct budget {
	size_t cost;         /* of their content; see display_cost_of() */
	size_t listed_chars; /* see display_listed_chars() */
};

/* Only daemon/content writes the members, except for `menu` and `notifications.lowered`. */
struct display {
	struct device device;
	const struct display_config *config; /* borrowed */
	struct sources *sources;

	struct page_list pages;
	struct glyphs glyphs;       /* that clients have defined */
	struct glyphs drawn_glyphs; /* those, and the configuration's */
	struct overlay *menu;       /* set by daemon/menu; may be NULL */
	struct notifications notifications;
	bool had_content;  /* so the welcome screen is over */
	uint64_t revision; /* counts changes of the pages and glyphs that the state file holds */

	struct budget *budget;
	struct budget share; /* this display's part of it */

	struct light light;
	struct key_state keys[KEY_COUNT];

	struct frame_source source;
	struct frame frame;
	bool dirty;  /* `frame` is out of date */
	bool frozen; /* `frame` stays as it is; if the display was removed, `config` is gone */
	struct timer timer;
	usec_t refill_at;     /* when the placeholders of the showing page must be filled again */
	usec_t night_ends_at; /* or begins; it is worked out again then */
	struct input_set schedule_inputs; /* of `night`, and of the pages' conditions */

	/* What subscribers were last told, and whether they are due more. */
	struct throttle announcer;
	struct frame announced;
	char page[NAME_SIZE];
	size_t notification_count;
	bool covered;
	bool screen_changed, state_changed;
};

static inline struct display *display_of(struct device *device)
{
	return container_of(device, struct display, device);
}

/* `config` is borrowed until the next display_reconfigure(), or until the display is removed. */
void display_init(struct display *display, struct core *core, struct sources *sources,
		  struct budget *budget, const struct display_config *config);
void display_finish(struct display *display);
void display_reconfigure(struct display *display, const struct display_config *config);

/* Keeps the frame as it is from now on, for a display that is about to stop. */
void display_freeze(struct display *display);

/* The frame is out of date. */
void display_invalidate(struct display *display);

/* The same, and the status may have changed too. */
void display_changed(struct display *display);

/* Brings the pages, the notifications, the menu, the frame and the light up to the present. */
void display_refresh(struct display *display);

/* Lights a display that is idle or dark for the night, as a key does. */
void display_wake(struct display *display);

/* Whether display_wake() would make the light brighter. */
bool display_is_asleep(const struct display *display);

/* The screen as clients may see it: as the next frame would leave it, with secrets masked. */
void display_view(struct display *display, struct screen *screen);

/* How a frame would look on this display with these glyphs. Secrets are masked. */
void display_render(const struct display *display, const struct frame *frame,
		    const struct glyphs *glyphs, struct screen *screen);

/* What content counts for against the daemon's limit: about its size in bytes. */
size_t display_cost_of(struct usage usage);

/* The most characters that `main_rows` can have, in the display's status, if `main` holds this. */
size_t display_listed_chars(const struct display *display, struct usage main_page);

/* Brings `drawn_glyphs` up to date. */
void display_merge_glyphs(struct display *display);

/* Brings `share` and the budget up to date. */
void display_update_cost(struct display *display);

/* Logs that a page of the configuration has found no room. */
void display_report_left_out(struct display *display, const struct page_config *page);

/* Takes an event of its own device, or an event that has no device. */
void display_handle_event(struct display *display, const struct event *event);

/* Displays and events as JSON. Unless noted, a function adds members to an object. */
#pragma once

#include "daemon/api/describe_device.h"
#include "daemon/content/display.h"

extern const struct param status_members[], screen_members[], broker_members[];

/* A row for each event, with its parameters as `members`. */
extern const struct param event_params[];

/* The status, less the counters. */
void describe_state(cJSON *object, struct display *display);

/* The same, with the counters. */
void describe_status(cJSON *object, struct display *display);

void describe_broker(cJSON *object, const struct sources *sources);

/* "rows", and "pixels" if asked for. */
void describe_rows(cJSON *object, const struct screen *screen, bool pixels);
void describe_svg(cJSON *object, const struct screen *screen, enum glass glass, bool lit);

/* describe_rows() of what is showing. */
void describe_screen(cJSON *object, struct display *display, bool pixels);

/* Adds the SVG picture of what is showing to a buffer. */
void describe_picture(struct buffer *out, struct display *display);

/* The events that can be subscribed to, by enum event_kind; NULL-ended. */
extern const char *const event_names[];

/* What clients know an event by, or NULL if it is internal. */
const char *event_name(enum event_kind kind);

/* The parameters of an event that has a name. */
void describe_event(cJSON *object, const struct event *event);

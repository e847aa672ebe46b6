/*
 * Reads whatever a placeholder can name, for templates and expressions. Inserted text is never
 * expanded again. Each `*until` is lowered to when the result may change without an event; for the
 * events, see sources_event_affects().
 */
#pragma once

#include "daemon/device/device.h"
#include "daemon/values/sources.h"
#include "lib/value/evaluate.h"

struct context {
	const struct sources *sources;
	const struct device *device; /* whose probes and outputs are meant; may be NULL */
	usec_t now, wall;
	const char *chosen; /* for {chosen}; may be NULL */
	usec_t *newest;     /* may be NULL; raised to the time of each value's or probe's reading */
};

/* Adds the template's text. Returns false if one of its placeholders is missing. */
bool placeholders_add(struct buffer *out, const char *template, enum value_form form,
		      const struct context *context, usec_t *until);

/* The same as on a page. Returns what `*until` would be. */
usec_t placeholders_expand(struct buffer *out, const char *template, const struct context *context);

/* The same for one part of a template, for other programs to read: it ignores the locale. */
bool placeholders_add_part(struct buffer *out, const struct part *part, enum value_form form,
			   const struct context *context, usec_t *until);

/* The same for {value:NAME}. A missing value adds its `missing` text, or nothing for FORM_RAW. */
bool placeholders_add_value(struct buffer *out, const char *name, enum value_form form,
			    const struct context *context, usec_t *until);

/* As history_read(). Returns false, and fills in nothing, if no such value has a history. */
bool placeholders_history(const struct context *context, const char *name,
			  struct history_point *points, size_t count, usec_t *until);

void placeholders_evaluate(struct reading *reading, const struct expression *expression,
			   const struct context *context, usec_t *until);

enum truth placeholders_decide(const struct expression *condition, const struct context *context,
			       usec_t *until);

/* Unknown counts as false, and NULL as true. */
bool placeholders_test(const struct expression *condition, const struct context *context,
		       usec_t *until);

/* As expression_explain(). */
void placeholders_explain(struct buffer *out, const struct expression *expression,
			  const struct context *context);

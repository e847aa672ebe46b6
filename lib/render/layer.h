/* Fields, one over another. The newest wins on the cells that it covers. */
#pragma once

#include "lib/render/field.h"

/* Pruning leaves no more: one for each cell, and as many digits whose width is not known yet. */
enum { MAX_PAGE_FIELDS = 2 * MAX_CELLS };

/* A zeroed struct is an empty layer. */
struct layer {
	struct field *fields; /* the oldest first */
	size_t count;
};

/* Leaves the layer empty and usable. */
void layer_finish(struct layer *layer);

/* Takes `field` over and puts it on top, whatever it covers. */
void layer_append(struct layer *layer, const struct field *field);

/* Drops each field that newer fields hide completely. */
void layer_prune(struct layer *layer, struct geometry size);

/* layer_append() and layer_prune(). A text that has changed little keeps scrolling. */
void layer_put(struct layer *layer, struct field *field, struct geometry size, usec_t now);

/* Empties the layer if all that it draws is blank. */
void layer_tidy(struct layer *layer, struct geometry size);

/* Takes the fields of `fresh` over. A text that has changed little keeps scrolling. */
void layer_replace(struct layer *layer, struct layer *fresh, usec_t now);

/* Appends copies of the fields of `source`. */
void layer_append_all(struct layer *layer, const struct layer *source);

void layer_set_scroll_step(struct layer *layer, usec_t step);

/* Restarts all scrolling. */
void layer_restart(struct layer *layer, usec_t now);
/* Rewinds all scrolling by `span`, but no further than to its beginning. */
void layer_delay(struct layer *layer, usec_t span, usec_t now);

bool layer_is_blank(const struct layer *layer);
bool layer_has_templates(const struct layer *layer);

struct usage layer_usage(const struct layer *layer);
/* What layer_usage() would return after layer_put(). */
struct usage layer_usage_with(const struct layer *layer, const struct field *field,
			      struct geometry size);

usec_t layer_reading_time(const struct layer *layer, struct geometry size);

/* Returns when the layer will next look different, or USEC_NEVER. */
usec_t layer_draw(const struct layer *layer, struct frame *frame, usec_t now);

/* Each row's text, whole even if it scrolls, without final blanks. The caller finishes them. */
void layer_read_rows(const struct layer *layer, struct geometry size, struct buffer rows[MAX_ROWS]);

#include "lib/render/layer.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

void layer_finish(struct layer *layer)
{
	for (size_t i = 0; i < layer->count; i++)
		field_finish(&layer->fields[i]);
	free(layer->fields);
	*layer = (struct layer){ 0 };
}

void layer_append(struct layer *layer, const struct field *field)
{
	layer->fields = xreallocarray(layer->fields, layer->count + 1, sizeof(*field));
	layer->fields[layer->count++] = *field;
}

/* A new field moves from now on, unless it continues a field of the layer. */
static void start_motion(struct field *field, const struct layer *layer, usec_t now)
{
	field->since = now;
	for (size_t i = 0; i < layer->count; i++)
		if (field_continue(field, &layer->fields[i], now))
			return;
}

/* What the fields that have been visited, from the top down, hide of the fields below them. */
struct cover {
	uint64_t cells[MAX_ROWS];  /* a bit for each column */
	uint64_t digits[MAX_ROWS]; /* the places where tall digits begin */
};

/* Adds a field below those of `cover`, and returns whether any of the field would show. */
static bool shows_through(struct cover *cover, const struct field *field, struct geometry size)
{
	const struct area area = field_area(field, size);
	const uint64_t columns = ((UINT64_C(1) << area.width) - 1) << area.col;
	bool shows = false;

	/* Digits replace digits whole, or "9" would leave half of "10" standing. */
	if (field->kind == FIELD_DIGITS) {
		uint64_t *starts = &cover->digits[MAX(field->row, 1) - 1];
		const uint64_t start = UINT64_C(1) << (MAX(field->col, 1) - 1);

		if (*starts & start)
			return false;
		*starts |= start;
		if (field_is_template(field) && field->width == 0)
			return true; /* its width is not known until it is filled */
	}
	for (size_t row = area.row; row < area.row + area.height; row++) {
		shows |= (columns & ~cover->cells[row]) != 0;
		cover->cells[row] |= columns;
	}
	return shows;
}

static bool draws_nothing(const struct layer *layer, struct geometry size)
{
	struct frame frame;

	frame_init(&frame, size);
	for (size_t i = 0; i < layer->count; i++)
		if (layer->fields[i].kind == FIELD_BAR || field_is_template(&layer->fields[i]))
			return false;
	if (layer_draw(layer, &frame, 0) != USEC_NEVER)
		return false;
	for (size_t i = 0; i < geometry_cells(size); i++)
		if (frame.cells[i].is_shape || frame.cells[i].ch != ' ')
			return false;
	return true;
}

void layer_prune(struct layer *layer, struct geometry size)
{
	struct cover cover = { 0 };
	size_t first = layer->count; /* of the fields that are kept, which gather at the end */

	for (size_t i = layer->count; i-- > 0;) {
		if (shows_through(&cover, &layer->fields[i], size) || i == layer->count - 1)
			layer->fields[--first] = layer->fields[i];
		else
			field_finish(&layer->fields[i]);
	}
	if (first == 0)
		return;
	layer->count -= first;
	memmove(layer->fields, &layer->fields[first], layer->count * sizeof(*layer->fields));
	layer->fields = xreallocarray(layer->fields, layer->count, sizeof(*layer->fields));
}

void layer_put(struct layer *layer, struct field *field, struct geometry size, usec_t now)
{
	start_motion(field, layer, now);
	layer_append(layer, field);
	layer_prune(layer, size);
}

void layer_tidy(struct layer *layer, struct geometry size)
{
	if (draws_nothing(layer, size))
		layer_finish(layer);
}

void layer_replace(struct layer *layer, struct layer *fresh, usec_t now)
{
	for (size_t i = 0; i < fresh->count; i++)
		start_motion(&fresh->fields[i], layer, now);
	layer_finish(layer);
	*layer = *fresh;
	*fresh = (struct layer){ 0 };
}

void layer_append_all(struct layer *layer, const struct layer *source)
{
	if (source->count > 0)
		layer->fields = xreallocarray(layer->fields, layer->count + source->count,
					      sizeof(*layer->fields));
	for (size_t i = 0; i < source->count; i++)
		field_copy(&layer->fields[layer->count++], &source->fields[i]);
}

void layer_set_scroll_step(struct layer *layer, usec_t step)
{
	for (size_t i = 0; i < layer->count; i++)
		layer->fields[i].scroll_step = step;
}

void layer_restart(struct layer *layer, usec_t now)
{
	for (size_t i = 0; i < layer->count; i++)
		layer->fields[i].since = now;
}

void layer_delay(struct layer *layer, usec_t span, usec_t now)
{
	for (size_t i = 0; i < layer->count; i++)
		layer->fields[i].since = MIN(layer->fields[i].since + span, now);
}

bool layer_is_blank(const struct layer *layer)
{
	for (size_t i = 0; i < layer->count; i++)
		if (!field_is_blank(&layer->fields[i]))
			return false;
	return true;
}

bool layer_has_templates(const struct layer *layer)
{
	for (size_t i = 0; i < layer->count; i++)
		if (field_is_template(&layer->fields[i]))
			return true;
	return false;
}

struct usage layer_usage(const struct layer *layer)
{
	struct usage usage = { 0 };

	for (size_t i = 0; i < layer->count; i++)
		usage = usage_sum(usage, field_usage(&layer->fields[i]));
	return usage;
}

struct usage layer_usage_with(const struct layer *layer, const struct field *field,
			      struct geometry size)
{
	struct cover cover = { 0 };
	struct usage usage = field_usage(field);

	shows_through(&cover, field, size);
	for (size_t i = layer->count; i-- > 0;)
		if (shows_through(&cover, &layer->fields[i], size))
			usage = usage_sum(usage, field_usage(&layer->fields[i]));
	return usage;
}

usec_t layer_reading_time(const struct layer *layer, struct geometry size)
{
	usec_t longest = 0;

	for (size_t i = 0; i < layer->count; i++) {
		const usec_t time = field_reading_time(&layer->fields[i], size);

		longest = MAX(longest, time);
	}
	return longest;
}

usec_t layer_draw(const struct layer *layer, struct frame *frame, usec_t now)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < layer->count; i++) {
		const usec_t change = field_draw(&layer->fields[i], frame, now);

		next = MIN(next, change);
	}
	return next;
}

/* The newest field on the row, if that is a text which fills it. */
static const struct field *text_across(const struct layer *layer, struct geometry size, uint8_t row)
{
	for (size_t i = layer->count; i-- > 0;) {
		const struct field *field = &layer->fields[i];
		const struct area area = field_area(field, size);

		if (row >= area.row && row < area.row + area.height)
			return field->kind == FIELD_TEXT && area.width == size.cols ? field : NULL;
	}
	return NULL;
}

void layer_read_rows(const struct layer *layer, struct geometry size, struct buffer rows[MAX_ROWS])
{
	struct frame frame;

	frame_init(&frame, size);
	layer_draw(layer, &frame, 0);
	for (uint8_t row = 0; row < size.rows; row++) {
		const struct field *whole = text_across(layer, size, row);
		struct buffer *out = &rows[row];

		*out = (struct buffer){ 0 };
		if (whole)
			text_add_utf8(out, &whole->text);
		for (size_t col = 0; !whole && col < size.cols; col++)
			utf8_add(out, frame.cells[(size_t)row * size.cols + col].ch);
		while (out->size > 0 && out->data[out->size - 1] == ' ')
			buffer_truncate(out, out->size - 1);
	}
}

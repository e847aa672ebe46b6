#include "lib/render/field.h"

#include <stdlib.h>

#include "lib/base/alloc.h"
#include "lib/render/font/bidi.h"

enum { SCROLL_GAP = 3 }; /* blanks between the end of a text and its beginning again */

const char *const align_names[] = { "left", "center", "right", NULL };
const char *const direction_names[] = { "right", "left", "up", NULL };
const char *const digits_size_names[] = { "medium", "large", NULL };

static size_t length_of(const char *string)
{
	return string ? strlen(string) : 0;
}

struct usage field_usage(const struct field *field)
{
	const struct field_template *template = &field->template;

	return (struct usage){ field->text.count + length_of(template->content) +
				       length_of(template->min) + length_of(template->max),
			       1 };
}

static char *copy_of(const char *string)
{
	return string ? xstrdup(string) : NULL;
}

void field_copy(struct field *copy, const struct field *field)
{
	const struct field_template *template = &field->template;

	*copy = *field;
	text_copy(&copy->text, &field->text);
	copy->template = (struct field_template){ copy_of(template->content),
						  copy_of(template->min), copy_of(template->max) };
}

void field_finish(struct field *field)
{
	text_finish(&field->text);
	free(field->template.content);
	free(field->template.min);
	free(field->template.max);
	field->template = (struct field_template){ 0 };
}

bool field_is_blank(const struct field *field)
{
	return field->kind != FIELD_BAR && !field_is_template(field) &&
	       pattern_is_blank(field->pixels) && text_is_blank(&field->text);
}

double bar_fraction(double value, double min, double max)
{
	/* Halved, so that the differences of finite numbers are finite. */
	const double fraction = (value / 2 - min / 2) / (max / 2 - min / 2);

	return fraction > 0 ? MIN(fraction, 1.0) : 0.0;
}

/* Counted from 0, and not yet cut to the screen. */
struct extent {
	int32_t col, row, width, height;
};

static int32_t given_or(uint8_t given, int32_t otherwise)
{
	return given > 0 ? given : otherwise;
}

static struct extent extent_of(const struct field *field, struct geometry size)
{
	const int32_t col = given_or(field->col, 1) - 1;
	const int32_t row = given_or(field->row, 1) - 1;

	if (field->kind == FIELD_PARAGRAPH)
		return (struct extent){ 0, 0, size.cols, size.rows };
	if (field->kind == FIELD_CELL)
		return (struct extent){ col, row, 1, 1 };
	if (field->kind == FIELD_DIGITS) {
		const size_t width = field->width > 0 ? field->width : digits_width(&field->text);

		return (struct extent){ col, row, (int32_t)width,
					digits_height(field->digits_size) };
	}
	if (field->kind == FIELD_GRAPH ||
	    (field->kind == FIELD_BAR && field->bar.direction == DIRECTION_UP)) {
		const int32_t width = field->kind == FIELD_GRAPH ? size.cols - col : 1;
		const int32_t foot = given_or(field->row, size.rows);
		const int32_t height = given_or(field->height, foot);

		return (struct extent){ col, foot - height, given_or(field->width, width), height };
	}
	return (struct extent){ col, row, given_or(field->width, size.cols - col),
				given_or(field->height, 1) };
}

struct area field_area(const struct field *field, struct geometry size)
{
	const struct extent extent = extent_of(field, size);
	const int32_t left = MIN(extent.col, size.cols);
	const int32_t top = CLAMP(extent.row, 0, size.rows);
	const int32_t right = CLAMP(extent.col + extent.width, left, size.cols);
	const int32_t bottom = CLAMP(extent.row + extent.height, top, size.rows);

	return (struct area){ (uint8_t)left, (uint8_t)top, (uint8_t)(right - left),
			      (uint8_t)(bottom - top) };
}

bool field_check(const struct field *field, struct geometry size, struct fault *fault)
{
	const struct extent extent = extent_of(field, size);
	const int32_t cols_left = size.cols - extent.col;

	if (field->row > size.rows)
		return fail(fault, FAULT_INVALID, "row must be from 1 to %d", size.rows);
	if (field->col > size.cols)
		return fail(fault, FAULT_INVALID, "col must be from 1 to %d", size.cols);
	if (extent.width > cols_left && field->width > 0)
		return fail(fault, FAULT_INVALID, "width must be from 1 to %d at column %d",
			    cols_left, extent.col + 1);
	if (extent.width > cols_left)
		return fail(fault, FAULT_INVALID, "text needs %d columns, and %d are left",
			    extent.width, cols_left);
	if (extent.row < 0)
		return fail(fault, FAULT_INVALID,
			    "height must be from 1 to %d: %s stands on its row",
			    extent.row + extent.height,
			    field->kind == FIELD_GRAPH ? "a graph" : "an upward bar");
	if (extent.row + extent.height <= size.rows)
		return true;
	if (field->kind == FIELD_DIGITS)
		return fail(fault, extent.height > size.rows ? FAULT_UNSUPPORTED : FAULT_INVALID,
			    "size %s needs %d rows from row %d, and the display has %d",
			    digits_size_names[field->digits_size], extent.height, extent.row + 1,
			    size.rows);
	return fail(fault, FAULT_INVALID, "height must be from 1 to %d at row %d",
		    size.rows - extent.row, extent.row + 1);
}

static uint32_t printable(uint32_t ch)
{
	return ch == '\n' ? ' ' : ch;
}

/* Fills one row of `area` with a line that stands still. */
static void draw_line(const struct field *field, struct frame *frame, struct area area, size_t row,
		      struct line line)
{
	const size_t count = MIN(line.count, area.width);
	const size_t spare = area.width - count;
	const size_t indent = field->align == ALIGN_RIGHT    ? spare
			      : field->align == ALIGN_CENTER ? spare / 2
							     : 0;
	bool from_right;
	uint32_t *reordered =
		count > 0 ? bidi_reorder(field->text.chars + line.start, count, &from_right) : NULL;

	for (size_t x = 0; x < area.width; x++) {
		uint32_t ch = ' ';

		if (x >= indent && x < indent + count)
			ch = reordered ? reordered[x - indent]
				       : field->text.chars[line.start + x - indent];
		frame_put_char(frame, area.col + x, row, printable(ch));
	}
	free(reordered);
	if (count > 0)
		frame->cursor = row * frame->size.cols +
				MIN(area.col + indent + count, frame->size.cols - 1U);
}

/* Blanks that a client has padded its text with are no reason to scroll. */
static bool scrolls(const struct field *field, struct area area)
{
	if (field->kind != FIELD_TEXT || !field->scroll || area.width == 0 || area.height == 0)
		return false;
	for (size_t i = area.width; i < field->text.count; i++)
		if (printable(field->text.chars[i]) != ' ')
			return true;
	return false;
}

static usec_t step_of(const struct field *field)
{
	return field->scroll_step > 0 ? field->scroll_step : SCROLL_STEP;
}

/* How far a scrolling text is into its round, which is a pause and then a step for each cell. */
static usec_t time_into_round(const struct field *field, usec_t now)
{
	const usec_t steps = (usec_t)(field->text.count + SCROLL_GAP - 1);

	return MAX(now - field->since, 0) % (SCROLL_PAUSE + steps * step_of(field));
}

static usec_t draw_scrolling(const struct field *field, struct frame *frame, struct area area,
			     usec_t now)
{
	const size_t length = field->text.count + SCROLL_GAP;
	const usec_t into = time_into_round(field, now);
	const usec_t steps = into < SCROLL_PAUSE ? 0 : (into - SCROLL_PAUSE) / step_of(field) + 1;
	const size_t count = field->text.count;
	bool from_right;
	const uint32_t *chars = text_reordered(&field->text, &from_right);

	/* A text that is read from the right begins at the right edge, and moves to the right. */
	for (size_t x = 0; x < area.width; x++) {
		const size_t at = ((size_t)steps + x) % length;

		frame_put_moving(frame, area.col + (from_right ? area.width - 1U - x : x), area.row,
				 at < count ? printable(chars[from_right ? count - 1 - at : at])
					    : ' ');
	}
	return now - into + SCROLL_PAUSE + steps * step_of(field);
}

static size_t count_screenfuls(const struct field *field, struct geometry size)
{
	size_t position = 0;
	size_t lines = 0;
	struct line line;

	while (field->scroll && text_next_line(&field->text, size.cols, &position, &line))
		lines++;
	return MAX((lines + size.rows - 1) / size.rows, 1);
}

static usec_t draw_paragraph(const struct field *field, struct frame *frame, struct area area,
			     usec_t now)
{
	const size_t screenfuls = count_screenfuls(field, frame->size);
	const usec_t turns = MAX(now - field->since, 0) / SCREENFUL_TIME;
	size_t position = 0;
	struct line line;

	for (size_t skip = (size_t)(turns % (usec_t)screenfuls) * area.height; skip > 0; skip--)
		text_next_line(&field->text, area.width, &position, &line);
	for (size_t row = 0; row < area.height; row++) {
		if (!text_next_line(&field->text, area.width, &position, &line))
			line = (struct line){ 0 };
		draw_line(field, frame, area, row, line);
	}
	return screenfuls > 1 ? field->since + (turns + 1) * SCREENFUL_TIME : USEC_NEVER;
}

/* Two dashes at the bottom left, so that it is not taken for an empty bar. */
static void draw_missing(struct frame *frame, struct area area)
{
	for (size_t y = 0; y < area.height; y++)
		for (size_t x = 0; x < area.width; x++)
			frame_put_char(frame, area.col + x, area.row + y,
				       y + 1 == area.height && x < 2 ? '-' : ' ');
}

usec_t field_draw(const struct field *field, struct frame *frame, usec_t now)
{
	const struct area area = field_area(field, frame->size);

	if (area.width == 0 || area.height == 0)
		return USEC_NEVER;
	if (field->missing) {
		draw_missing(frame, area);
		return USEC_NEVER;
	}
	switch (field->kind) {
	case FIELD_TEXT:
		if (scrolls(field, area))
			return draw_scrolling(field, frame, area, now);
		draw_line(field, frame, area, area.row, (struct line){ 0, field->text.count });
		break;
	case FIELD_PARAGRAPH:
		return draw_paragraph(field, frame, area, now);
	case FIELD_BAR:
		bar_draw(frame, area, &field->bar);
		break;
	case FIELD_GRAPH:
		bar_draw_graph(frame, area, field->levels);
		break;
	case FIELD_DIGITS:
		digits_draw(frame, area, &field->text, field->digits_size);
		break;
	case FIELD_CELL:
		frame_put_shape(frame, area.col, area.row, field->pixels, field->ch);
		break;
	}
	return USEC_NEVER;
}

static bool same_place(const struct field *a, const struct field *b)
{
	return a->kind == b->kind && a->row == b->row && a->col == b->col && a->width == b->width;
}

bool field_continue(struct field *field, const struct field *older, usec_t now)
{
	if (!field->scroll || !older->scroll || !same_place(field, older) ||
	    !text_resembles(&field->text, &older->text))
		return false;
	/* A round's length depends on the text's, so whole rounds are left out. */
	field->since = field->kind == FIELD_TEXT ? now - time_into_round(older, now) : older->since;
	return true;
}

bool field_is_cut(const struct field *field, struct geometry size)
{
	struct field scrolling = *field;

	if (field->kind == FIELD_DIGITS)
		return digits_width(&field->text) > field_area(field, size).width;
	scrolling.scroll = true;
	return !field->scroll && field_reading_time(&scrolling, size) > 0;
}

usec_t field_reading_time(const struct field *field, struct geometry size)
{
	const struct area area = field_area(field, size);

	if (scrolls(field, area))
		return SCROLL_PAUSE +
		       (usec_t)(field->text.count - area.width + SCROLL_GAP) * step_of(field);
	if (field->kind != FIELD_PARAGRAPH)
		return 0;

	const size_t screenfuls = count_screenfuls(field, size);

	return screenfuls > 1 ? (usec_t)screenfuls * SCREENFUL_TIME : 0;
}

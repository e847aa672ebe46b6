#include "lib/menu/view.h"

#include <string.h>

#include "lib/base/utf8.h"
#include "lib/render/field.h"

struct view {
	struct menu *menu;
	struct frame *frame;
	size_t cols, rows;
	usec_t scroll_step;
	usec_t now;
	usec_t next; /* when what has been drawn so far changes */
};

/* Part of a row. It counts from 0. */
struct span {
	size_t row, col, width;
};

/* The caller finishes the text. Accepts NULL. */
static struct text text_of(const char *string)
{
	struct text text;

	text_init(&text, string ? string : "", string ? strlen(string) : 0);
	return text;
}

static struct span whole_row(const struct view *view, size_t row)
{
	return (struct span){ row, 0, view->cols };
}

static void put_field(struct view *view, struct span span, struct field field)
{
	if (span.width == 0)
		return;
	field.row = (uint8_t)(span.row + 1);
	field.col = (uint8_t)(span.col + 1);
	field.width = (uint8_t)span.width;
	field.scroll_step = view->scroll_step;
	field.since = view->menu->moved_at;

	const usec_t next = field_draw(&field, view->frame, view->now);

	view->next = MIN(view->next, next);
}

/* A text that is too long scrolls, or else ends in an ellipsis: a cut number would mislead. */
static void put_text(struct view *view, struct span span, struct text text, bool scroll)
{
	if (!scroll && span.width > 0 && text.count > span.width)
		text.chars[span.width - 1] = U'…';
	put_field(view, span, (struct field){ .text = text, .scroll = scroll });
}

static void put_string(struct view *view, struct span span, const char *string)
{
	struct text text = text_of(string);

	put_text(view, span, text, true);
	text_finish(&text);
}

static bool shows_remark(struct view *view, enum remark remark)
{
	if (view->menu->remark != remark || view->now >= view->menu->remark_until)
		return false;
	view->next = MIN(view->next, view->menu->remark_until);
	return true;
}

/* Wraps a text over the first rows, where the last scrolls the rest. Returns how many it took. */
static size_t put_heading(struct view *view, const char *string, size_t most_rows)
{
	struct text text = text_of(string);
	size_t position = 0;
	size_t row = 0;
	struct line line;

	for (; row < most_rows && text_next_line(&text, view->cols, &position, &line); row++) {
		const size_t count = row + 1 < most_rows ? line.count : text.count - line.start;
		struct buffer part = { 0 };

		utf8_add_all(&part, &text.chars[line.start], count);
		put_string(view, whole_row(view, row), buffer_string(&part));
		buffer_finish(&part);
	}
	text_finish(&text);
	return row;
}

/* The value has the room that the label leaves, and at least half if it needs it. */
static void put_pair(struct view *view, struct span span, const char *left, const char *right,
		     bool scroll)
{
	struct text label = text_of(left);
	struct text value = text_of(right);
	const size_t taken = MIN(label.count + (label.count > 0), span.width / 2);
	const size_t value_width = MIN(value.count, span.width - taken);
	const size_t label_width = span.width - MIN(value_width + (value.count > 0), span.width);

	put_text(view, (struct span){ span.row, span.col, label_width }, label, scroll);
	put_text(view, (struct span){ span.row, span.col + span.width - value_width, value_width },
		 value, scroll);
	text_finish(&label);
	text_finish(&value);
}

/* The lines of a list, and which of them are on the display. */
struct window {
	size_t first_row, height;
	size_t count, selected;
};

static void scroll_window(struct view *view, const struct window *window)
{
	size_t *top = &view->menu->top;

	*top = MIN(*top, window->count - MIN(window->count, window->height));
	*top = MIN(*top, window->selected);
	if (window->selected >= *top + window->height)
		*top = window->selected + 1 - window->height;
}

/* Draws a line of a list if it is in the window, with arrows where there are more. */
static void put_line(struct view *view, const struct window *window, size_t index,
		     const char *label, const char *value)
{
	const size_t top = view->menu->top;

	if (index < top || index >= top + window->height)
		return;

	const size_t row = window->first_row + index - top;
	const size_t margins = 1U + (window->count > window->height);
	const bool selected = index == window->selected;
	const bool above = index == top && top > 0;
	const bool below = index + 1 == top + window->height && index + 1 < window->count;

	put_pair(view, (struct span){ row, 1, view->cols - MIN(margins, view->cols) }, label, value,
		 selected);
	if (above || below)
		frame_put_char(view->frame, view->cols - 1, row,
			       above && below ? U'↕'
			       : above        ? U'↑'
					      : U'↓');
	if (selected)
		frame_put_char(view->frame, 0, row, shows_remark(view, REMARK_DONE) ? U'✓' : '>');
}

static void draw_list(struct view *view)
{
	const struct menu *menu = view->menu;
	struct window window = { 0 };
	struct buffer value = { 0 };
	size_t index = 0;

	for (const struct item *item = menu->open->first; item; item = item->following) {
		if (item == menu->selected)
			window.selected = window.count;
		window.count += !item->hidden;
	}

	/* On two rows the title gives way to the items as soon as the selection moves. */
	if (view->rows > 2 || (view->rows == 2 && window.selected == 0))
		window.first_row = put_heading(view, menu->open->label, 1);
	window.height = view->rows - window.first_row;
	scroll_window(view, &window);
	if (window.count == 0)
		put_string(view, whole_row(view, window.first_row), " (empty)");
	for (const struct item *item = menu->open->first; item; item = item->following) {
		if (item->hidden)
			continue;
		buffer_truncate(&value, 0);
		item_add_value(&value, item);
		put_line(view, &window, index++, item->label, buffer_string(&value));
	}
	buffer_finish(&value);
}

static void draw_options(struct view *view)
{
	const struct item *item = view->menu->open;
	struct window window = {
		.first_row = put_heading(view, item->label, view->rows / 2),
		.count = (size_t)item->range.max + 1,
		.selected = (size_t)view->menu->number,
	};

	window.height = view->rows - window.first_row;
	scroll_window(view, &window);
	for (size_t i = 0; i < window.count; i++)
		put_line(view, &window, i, item->options[i], NULL);
}

/* Draws an editor's label, or why its value was refused. Returns the row for the value. */
static size_t put_prompt(struct view *view)
{
	const struct menu *menu = view->menu;
	const bool refused = shows_remark(view, REMARK_REFUSED);
	const size_t row = put_heading(view, menu->open->label, view->rows - 1);

	if (refused)
		put_string(view, whole_row(view, row + 1 < view->rows ? row + 1 : 0),
			   menu->refusal);
	return row;
}

/* The value that a confirmation is about. */
static void add_pending(struct buffer *out, const struct menu *menu, const struct item *item)
{
	struct item pending = *item;

	pending.note = NULL;
	pending.number = menu->number;
	if (item->kind != KIND_ACTION && !item_is_entry(item)) {
		buffer_add_string(out, ": ");
		item_add_value(out, &pending);
	}
}

static void draw_confirmation(struct view *view)
{
	const struct menu *menu = view->menu;
	const struct item *item = menu_subject(menu);
	struct buffer question = { 0 };

	buffer_add_string(&question, item->label);
	if (item->parent) {
		add_pending(&question, menu, item);
		buffer_add_string(&question, "?");
	}
	put_heading(view, buffer_string(&question), view->rows - 1);
	put_string(view, whole_row(view, view->rows - 1),
		   menu->confirm == CONFIRM_YES ? ">Yes   No" : " Yes  >No");
	buffer_finish(&question);
}

static void draw_slider(struct view *view)
{
	const struct item *item = view->menu->open;
	const struct range *range = &item->range;
	struct text low = text_of(item->min_label);
	struct text high = text_of(item->max_label);
	const size_t row = MIN(1, view->rows - 1);
	const size_t left = MIN(low.count, view->cols / 4);
	const size_t right = MIN(high.count, view->cols / 4);
	const double fraction =
		(double)(item->number - range->min) / (double)MAX(range->max - range->min, 1);
	struct span bar = whole_row(view, row);
	struct buffer value = { 0 };

	if (view->rows > 2) {
		put_pair(view, whole_row(view, 2), item->min_label, item->max_label, true);
	} else {
		put_text(view, (struct span){ row, 0, left }, low, true);
		put_text(view, (struct span){ row, view->cols - right, right }, high, true);
		bar = (struct span){ row, left, view->cols - left - right };
	}
	put_field(view, bar, (struct field){ .kind = FIELD_BAR, .bar.fraction = fraction });
	range_add_number(&value, range, item->number);
	put_pair(view, whole_row(view, 0), item->label, buffer_string(&value), true);
	buffer_finish(&value);
	text_finish(&low);
	text_finish(&high);
}

static void draw_number(struct view *view)
{
	const struct menu *menu = view->menu;
	const struct range *range = &menu->open->range;
	const size_t row = put_prompt(view);
	struct buffer value = { 0 };
	struct buffer limits = { 0 };

	buffer_add_string(&value, ">");
	if (menu->typed.text[0] != '\0')
		buffer_printf(&value, "%s_", menu->typed.text);
	else if (menu->unset)
		buffer_add_string(&value, "--");
	else
		range_add_number(&value, range, menu->number);
	buffer_add_string(&limits, "(");
	range_add_number(&limits, range, range->min);
	buffer_add_string(&limits, "..");
	range_add_number(&limits, range, range->max);
	buffer_add_string(&limits, ")");
	put_pair(view, whole_row(view, row), buffer_string(&value),
		 value.size + 1 + limits.size <= view->cols ? buffer_string(&limits) : NULL, true);
	buffer_finish(&value);
	buffer_finish(&limits);
}

/* Shows as much as fits up to the cursor, with an arrow at each end where there is more. */
static void draw_entry(struct view *view)
{
	const struct entry *entry = &view->menu->entry;
	const struct item *item = view->menu->open;
	const size_t row = put_prompt(view);
	const bool has_room =
		entry->cursor == entry->count && (int64_t)entry->count < item->range.max;
	const size_t length = entry->count + has_room;
	const size_t wanted = MIN(entry->cursor + 2, length);
	const size_t first = wanted - MIN(wanted, view->cols);
	struct frame *frame = view->frame;

	for (size_t col = 0; col < view->cols && first + col < length; col++) {
		const size_t at = first + col;
		struct cell *cell = &frame->cells[row * view->cols + col];

		if (at == entry->count)
			*cell = (struct cell){ .ch = '_' };
		else if (item->masked && !(entry->stepped && at == entry->cursor))
			*cell = (struct cell){ .ch = '*' };
		else
			*cell = (struct cell){ .ch = entry->chars[at], .secret = item->masked };
	}
	if (first > 0)
		frame_put_char(frame, 0, row, U'←');
	if (first + view->cols < length)
		frame_put_char(frame, view->cols - 1, row, U'→');
	if (entry->cursor < entry->count && entry->cursor >= first) {
		frame->cursor = row * view->cols + entry->cursor - first;
		frame->cursor_style = CURSOR_UNDERLINE;
	}
}

usec_t menu_draw(struct menu *menu, struct frame *frame, usec_t scroll_step, usec_t now)
{
	const struct item *open = menu->open;
	struct view view = {
		menu, frame, frame->size.cols, frame->size.rows, scroll_step, now, USEC_NEVER,
	};

	if (view.cols == 0 || view.rows == 0)
		return USEC_NEVER;
	if (menu->confirm != CONFIRM_NONE)
		draw_confirmation(&view);
	else if (open->kind == KIND_LIST)
		draw_list(&view);
	else if (open->kind == KIND_ACTION)
		put_heading(&view, open->label, view.rows);
	else if (open->kind == KIND_CHOICE)
		draw_options(&view);
	else if (item_is_entry(open))
		draw_entry(&view);
	else if (open->live)
		draw_slider(&view);
	else
		draw_number(&view);
	return view.next;
}

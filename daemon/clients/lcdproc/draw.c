#include "daemon/clients/lcdproc/draw.h"

#include "lib/render/bar.h"
#include "lib/render/digits.h"

enum {
	TITLE_MARGIN = 3,  /* two blocks and a gap, on each side of the text */
	TITLE_REST = 15,   /* steps at each end of a bounce */
	SCROLLER_REST = 2, /* likewise */
	HEARTBEAT_TICKS = 4,
	NUM_COLON = 10,
	NUM_WIDTH = 3,
	NUM_GAP = 2, /* pixels */
};

struct canvas {
	struct frame *frame;
	int64_t tick;
	/* Kept for each cell, so that a moving widget that is covered causes no redrawing. */
	int64_t cell_changes_at[MAX_CELLS];
	int64_t rows_move_at; /* in a frame or a scroller, which may bring other cells into use */
};

/* The screen or a frame, as its widgets see it. */
struct view {
	struct canvas *canvas;
	int32_t dx, dy;                   /* from a widget's position to the display's */
	int32_t left, top, right, bottom; /* what can be seen, as the display's positions */
	int32_t width;
	int64_t changes_at; /* of the cells being drawn */
};

/* The steps made by now. Notes in `*next` when the next is due. */
static int64_t count_steps(int32_t speed, int64_t tick, int64_t *next)
{
	if (speed == 0)
		return 0;
	*next = MIN(*next, speed > 0 ? (tick / speed + 1) * speed : tick + 1);
	return speed > 0 ? tick / speed : tick * -speed;
}

/* Goes from 0 to `range` and back, and stays at each end for `rest` steps. */
static int32_t bounce(int64_t steps, int32_t range, int32_t rest)
{
	const int32_t one_way = range - 1 + rest;
	const int32_t into = (int32_t)(steps % (2 * one_way));
	const int32_t moved = MAX(into % one_way - rest + 1, 0);

	return into < one_way ? moved : range - moved;
}

static void put_cell(const struct view *view, int32_t x, int32_t y, struct cell cell)
{
	struct canvas *canvas = view->canvas;
	const int32_t col = x + view->dx;
	const int32_t row = y + view->dy;

	if (col < view->left || col > view->right || row < view->top || row > view->bottom)
		return;

	const int32_t index = (row - 1) * canvas->frame->size.cols + col - 1;

	canvas->frame->cells[index] = cell;
	canvas->cell_changes_at[index] = view->changes_at;
}

static void put_char(const struct view *view, int32_t x, int32_t y, uint32_t ch)
{
	put_cell(view, x, y, (struct cell){ .ch = ch });
}

/* How many of `count` cells, from `x` rightwards, lie before the view's right edge. */
static int32_t cut_at_edge(const struct view *view, int32_t x, int32_t count)
{
	return MIN(count, view->right - view->dx - x + 1);
}

/* Puts at most `width` characters of `text`, from the one at `start`. */
static void put_text(const struct view *view, int32_t x, int32_t y, const struct text *text,
		     int32_t start, int32_t width)
{
	const int32_t count = cut_at_edge(view, x, MIN(width, (int32_t)text->count - start));

	for (int32_t i = 0; i < count; i++)
		put_char(view, x + i, y, text->chars[start + i]);
}

static void put_icon(const struct view *view, int32_t x, int32_t y, const struct icon *icon)
{
	for (int32_t i = 0; icon->chars[i] != 0; i++)
		put_cell(view, x + i, y,
			 (struct cell){ .ch = icon->chars[i],
					.is_shape = !pattern_is_blank(icon->shape),
					.shape = icon->shape });
}

/* The gaps beside the text leave what is beneath them, as on LCDd. */
static void draw_title(struct view *view, const struct text *text)
{
	const int32_t room = view->width - 2 * TITLE_MARGIN;
	const int32_t length = MIN((int32_t)text->count, room);
	const int32_t excess = (int32_t)text->count - length;
	int32_t start = 0;

	if (room < 1)
		return;
	for (int32_t x = 1; x <= cut_at_edge(view, 1, view->width); x++)
		if (x < TITLE_MARGIN || x > TITLE_MARGIN + length + 1)
			put_char(view, x, 1, U'█');
	if (excess > 0)
		start = bounce(count_steps(1, view->canvas->tick, &view->changes_at), excess,
			       TITLE_REST);
	put_text(view, TITLE_MARGIN + 1, 1, text, start, length);
}

static struct cell bar_cell(struct geometry size, enum direction direction, double fraction)
{
	struct frame one;

	frame_init(&one, (struct geometry){ 1, 1, size.cell_height });
	bar_draw(&one, (struct area){ 0, 0, 1, 1 },
		 &(struct bar){ .fraction = MIN(fraction, 1), .direction = direction });
	return one.cells[0];
}

/* Goes through the cells that can be seen, since a bar may be far longer than the display. */
static void draw_bar(const struct view *view, const struct widget_spec *spec, bool upright)
{
	const int32_t per_cell = upright ? CELL_HEIGHT : CELL_WIDTH;
	const int32_t first = upright ? view->top - view->dy : view->left - view->dx;
	const int32_t last = upright ? view->bottom - view->dy : view->right - view->dx;

	for (int32_t at = first; at <= last; at++) {
		const int32_t behind = upright ? spec->y - at : at - spec->x;
		const int64_t pixels = spec->value - (int64_t)behind * per_cell;

		if (behind >= 0 && pixels > 0)
			put_cell(view, upright ? spec->x : at, upright ? at : spec->y,
				 bar_cell(view->canvas->frame->size,
					  upright ? DIRECTION_UP : DIRECTION_RIGHT,
					  (double)pixels / per_cell));
	}
}

/* Clients leave no column between two digits, so the gap is cut from a digit's last column. */
static void draw_num(const struct view *view, const struct widget_spec *spec)
{
	const struct geometry display = view->canvas->frame->size;
	const enum digits_size size = display.rows >= 4 ? DIGITS_LARGE : DIGITS_MEDIUM;
	uint32_t figure = spec->value == NUM_COLON ? ':' : '0' + (uint32_t)spec->value;
	const struct text text = { .chars = &figure, .count = 1 };
	const struct area area = { 0, 0, (uint8_t)digits_width(&text), digits_height(size) };
	struct frame digit;

	if (spec->value > NUM_COLON)
		return;
	if (display.rows == 1) {
		put_char(view, spec->x, 1, figure);
		return;
	}
	frame_init(&digit, (struct geometry){ area.width, area.height, display.cell_height });
	digits_draw(&digit, area, &text, size);
	for (size_t row = 0; row < area.height && area.width == NUM_WIDTH; row++)
		for (size_t y = 0; y < CELL_HEIGHT; y++)
			digit.cells[(row + 1) * NUM_WIDTH - 1].shape.rows[y] &= FULL_ROW << NUM_GAP;
	for (int32_t i = 0; i < area.width * area.height; i++)
		put_cell(view, spec->x + i % area.width, 1 + i / area.width, digit.cells[i]);
}

/* The text follows a gap of half the width, round and round. */
static void draw_marquee(struct view *view, const struct widget_spec *spec, int32_t width)
{
	const int32_t gap = width / 2;
	const int32_t round = gap + (int32_t)spec->text.count;
	const int64_t steps = count_steps(spec->speed, view->canvas->tick, &view->changes_at);

	for (int32_t i = 0; i < cut_at_edge(view, spec->x, width); i++) {
		const int64_t at = (steps + i) % round - gap;

		put_char(view, spec->x + i, spec->y, at < 0 ? ' ' : spec->text.chars[at]);
	}
}

static int32_t scroller_start(struct view *view, const struct widget_spec *spec, int32_t excess)
{
	if (excess <= 0)
		return 0;
	return bounce(count_steps(spec->speed, view->canvas->tick, &view->changes_at), excess,
		      SCROLLER_REST);
}

/* The last row of the text may be short, and then what is beneath it shows at times. */
static void draw_rows(struct view *view, const struct widget_spec *spec, int32_t width)
{
	const int32_t rows = ((int32_t)spec->text.count + width - 1) / width;
	const int32_t height = MIN(spec->bottom - spec->y + 1, rows);
	const int32_t first = scroller_start(view, spec, rows - height);

	for (int32_t i = 0; i < MIN(height, view->bottom - view->dy - spec->y + 1); i++) {
		put_text(view, spec->x, spec->y + i, &spec->text, (first + i) * width, width);
		view->canvas->rows_move_at = MIN(view->canvas->rows_move_at, view->changes_at);
	}
}

static void draw_scroller(struct view *view, const struct widget_spec *spec)
{
	const int32_t width = spec->right - spec->x + 1;
	const int32_t excess = (int32_t)spec->text.count - width;

	if (width < 1)
		return;
	if (excess > 0 && spec->direction == 'm')
		draw_marquee(view, spec, width);
	else if (excess > 0 && spec->direction == 'v')
		draw_rows(view, spec, width);
	else
		put_text(view, spec->x, spec->y, &spec->text, scroller_start(view, spec, excess),
			 width);
}

static void draw_widgets(const struct view *view, const struct list *widgets);

static void draw_frame(const struct view *outer, const struct widget_spec *spec,
		       const struct list *widgets)
{
	struct canvas *canvas = outer->canvas;
	const int32_t excess = spec->value - (spec->bottom - spec->y + 1);
	struct view view = {
		.canvas = canvas,
		.dx = outer->dx + spec->x - 1,
		.dy = outer->dy + spec->y - 1,
		.left = MAX(outer->left, outer->dx + spec->x),
		.top = MAX(outer->top, outer->dy + spec->y),
		.right = MIN(outer->right, outer->dx + spec->right),
		.bottom = MIN(outer->bottom, outer->dy + spec->bottom),
		.width = spec->right - spec->x + 1,
		.changes_at = TICK_NEVER,
	};

	if (spec->value == 0 || view.left > view.right || view.top > view.bottom ||
	    list_empty(widgets))
		return;
	if (spec->direction == 'v' && excess > 0)
		view.dy -= (int32_t)(count_steps(spec->speed, canvas->tick, &canvas->rows_move_at) %
				     (excess + 1));
	draw_widgets(&view, widgets);
}

static bool is_hidden(const struct widget *widget)
{
	const struct widget_spec *spec = &widget->spec;

	if (widget->type == WIDGET_SCROLLER || widget->type == WIDGET_FRAME)
		return spec->x == 0 && spec->y == 0; /* with one 0, the box is only cut */
	return spec->x == 0 || spec->y == 0;
}

static void draw_widget(struct view view, const struct widget *widget)
{
	const struct widget_spec *spec = &widget->spec;

	switch (widget->type) {
	case WIDGET_STRING:
		put_text(&view, spec->x, spec->y, &spec->text, 0, INT32_MAX);
		break;
	case WIDGET_TITLE:
		draw_title(&view, &spec->text);
		break;
	case WIDGET_HBAR:
	case WIDGET_VBAR:
		draw_bar(&view, spec, widget->type == WIDGET_VBAR);
		break;
	case WIDGET_ICON:
		put_icon(&view, spec->x, spec->y, spec->icon);
		break;
	case WIDGET_NUM:
		draw_num(&view, spec);
		break;
	case WIDGET_SCROLLER:
		draw_scroller(&view, spec);
		break;
	case WIDGET_FRAME:
		draw_frame(&view, spec, &widget->children);
		break;
	}
}

static void draw_widgets(const struct view *view, const struct list *widgets)
{
	list_for_each (struct widget, widget, widgets, link)
		if (!is_hidden(widget))
			draw_widget(*view, widget);
}

static void draw_heartbeat(struct view view)
{
	const int64_t beats = count_steps(HEARTBEAT_TICKS, view.canvas->tick, &view.changes_at);

	put_icon(&view, view.width, 1, icon_find(beats % 2 == 0 ? "HEART_FILLED" : "HEART_OPEN"));
}

int64_t draw_screen(struct frame *frame, const struct lcd_screen *screen, bool heartbeat,
		    int64_t tick)
{
	const struct geometry size = frame->size;
	const int32_t height = MAX(screen->height, size.rows);
	struct canvas canvas = { .frame = frame, .tick = tick, .rows_move_at = TICK_NEVER };
	const struct view display = { &canvas,   0,         0,         1,         1,
				      size.cols, size.rows, size.cols, TICK_NEVER };
	/* A screen is a frame as large as the display. */
	const struct widget_spec whole = {
		.x = 1,
		.y = 1,
		.right = size.cols,
		.bottom = size.rows,
		.value = height,
		.speed = MAX(screen->duration / height, 1),
		.direction = 'v',
	};

	for (size_t i = 0; i < geometry_cells(size); i++)
		canvas.cell_changes_at[i] = TICK_NEVER;
	draw_frame(&display, &whole, &screen->widgets);
	if (heartbeat)
		draw_heartbeat(display);

	int64_t next = canvas.rows_move_at;

	for (size_t i = 0; i < geometry_cells(size); i++)
		next = MIN(next, canvas.cell_changes_at[i]);
	return next;
}

enum lcd_switch draw_light(struct lcd_light light, int64_t tick, int64_t *next)
{
	const int64_t period = light.effect == LCD_BLINK ? 16 : 8;
	const int64_t inverted_from = period - (light.effect == LCD_BLINK ? 2 : 1);
	const int64_t into = tick % period;

	if (light.effect == LCD_STEADY) {
		*next = TICK_NEVER;
		return light.state;
	}
	*next = tick - into + (into < inverted_from ? inverted_from : period);
	if (into < inverted_from)
		return light.state;
	return light.state == LCD_OFF ? LCD_ON : LCD_OFF;
}

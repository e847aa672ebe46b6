/* One thing on a page: where it stands, and how it looks at a given moment. */
#pragma once

#include "lib/base/usec.h"
#include "lib/render/bar.h"
#include "lib/render/digits.h"

#define SCROLL_PAUSE MSEC(1500)
#define SCROLL_STEP MSEC(300)
#define SCREENFUL_TIME SECONDS(3)

enum field_kind {
	FIELD_TEXT,      /* on one row */
	FIELD_PARAGRAPH, /* broken into lines, over the whole screen */
	FIELD_BAR,
	FIELD_DIGITS,
	FIELD_CELL,  /* one cell, with pixels of its own */
	FIELD_GRAPH, /* upward bars side by side; always a template */
};

enum align { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* NULL-ended, in the order of their enums, as clients and the configuration spell them. */
extern const char *const align_names[];
extern const char *const direction_names[];
extern const char *const digits_size_names[];

/* What a template is filled from: texts with placeholders. Each is owned, or NULL. */
struct field_template {
	char *content;   /* for the text or the bar's value; for a graph, the name of a [value] */
	char *min, *max; /* NULL leaves the field's own number */
};

/*
 * A field does not depend on the display's size, which may not be known yet. Rows and columns count
 * from 1, and 0 stands for "not given": see field_area().
 */
struct field {
	enum field_kind kind;
	uint8_t row, col, width, height;
	struct text text; /* owned; empty for a bar or a cell */
	enum align align;
	bool scroll;
	struct bar bar;
	double value, min, max; /* that bar.fraction came from; a graph's min and max may be NAN */
	uint8_t levels[MAX_COLS]; /* a graph's */
	bool missing;             /* a bar or a graph has nothing to show, and says so */
	enum digits_size digits_size;
	struct pattern pixels; /* a cell's */
	uint32_t ch;           /* what stands for those pixels in text */
	usec_t since;          /* when the text began to scroll */
	usec_t scroll_step;    /* the time to scroll by one cell; 0 for SCROLL_STEP */

	/* A field that has `content` here is not drawn itself: a filled copy of it is. */
	struct field_template template;
};

/* How much some fields hold, for the limits on content. */
struct usage {
	size_t chars, fields;
};

static inline struct usage usage_sum(struct usage a, struct usage b)
{
	return (struct usage){ a.chars + b.chars, a.fields + b.fields };
}

static inline bool field_is_template(const struct field *field)
{
	return field->template.content != NULL;
}

struct usage field_usage(const struct field *field);

/* The caller finishes `copy`. */
void field_copy(struct field *copy, const struct field *field);
void field_finish(struct field *field);

/*
 * If `field` is `older` again, or its text with a small change such as a running time, makes it go
 * on from where `older` has scrolled to, and returns true.
 */
bool field_continue(struct field *field, const struct field *older, usec_t now);

bool field_is_blank(const struct field *field);

/*
 * The cells that a field owns, cut to the screen. By default a field begins at row 1 and column 1
 * and reaches the row's end. Digits are as wide as their text. An upward bar is one column wide,
 * stands on its `row` (by default the last), and reaches the top. A graph stands in the same way,
 * and reaches the row's end.
 */
struct area field_area(const struct field *field, struct geometry size);

/* Refuses a field that would not lie wholly on the screen. */
bool field_check(const struct field *field, struct geometry size, struct fault *fault);

/* Returns when the field will next look different, or USEC_NEVER. */
usec_t field_draw(const struct field *field, struct frame *frame, usec_t now);

/* Whether some of its text never shows. */
bool field_is_cut(const struct field *field, struct geometry size);

/* How long the field needs to show all of its text once; 0 if the text does not move. */
usec_t field_reading_time(const struct field *field, struct geometry size);

/* A value's place between `min` and `max`, clamped to 0 to 1. All are finite, and min != max. */
double bar_fraction(double value, double min, double max);

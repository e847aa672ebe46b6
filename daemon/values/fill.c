#include "daemon/values/fill.h"

#include <math.h>
#include <string.h>

#include "lib/base/words.h"

enum { MAX_FILLED_SIZE = 256 * 1024 }; /* bytes of text, which a layer's fields share equally */

struct filler {
	const struct context *context;
	size_t text_size; /* for each field */
	usec_t until;
};

/* Returns false if the template gives no number. A NULL template leaves `*number` as it is. */
static bool fill_number(struct filler *filler, const char *template, double *number)
{
	struct buffer text = { 0 };
	const bool present = !template || (placeholders_add(&text, template, FORM_RAW,
							    filler->context, &filler->until) &&
					   word_to_number(buffer_string(&text), number));

	buffer_finish(&text);
	return present;
}

static bool fill_range(struct filler *filler, struct field *field, struct field_template template)
{
	const bool has_min = fill_number(filler, template.min, &field->min);

	return fill_number(filler, template.max, &field->max) && has_min;
}

static void fill_bar(struct filler *filler, struct field *field, struct field_template template)
{
	const bool has_value = fill_number(filler, template.content, &field->value);

	field->missing = !fill_range(filler, field, template) || !has_value ||
			 field->min / 2 == field->max / 2;
	if (!field->missing)
		field->bar.fraction = bar_fraction(field->value, field->min, field->max);
}

static void fill_graph(struct filler *filler, struct field *field, struct field_template template)
{
	const size_t count = field_area(field, filler->context->device->model.size).width;
	struct history_point points[MAX_COLS];
	double low = INFINITY;
	double high = -INFINITY;

	field->missing = count == 0 || !fill_range(filler, field, template) ||
			 !placeholders_history(filler->context, template.content, points, count,
					       &filler->until);
	if (field->missing)
		return;
	for (size_t i = 0; i < count; i++) {
		if (isfinite(points[i].mean)) {
			low = MIN(low, (double)points[i].mean);
			high = MAX(high, (double)points[i].mean);
		}
	}
	field->missing = low > high;

	/* An end that is left to the data never crosses an end that is given. */
	const double min = !isnan(field->min) ? field->min : field->max < low ? field->max : low;
	const double max = !isnan(field->max) ? field->max : MAX(high, min);

	for (size_t i = 0; i < count; i++) {
		const double mean = points[i].mean;
		const double fraction = min / 2 != max / 2 ? bar_fraction(mean, min, max)
					: mean == min      ? 0.5
							   : mean > min;

		if (isfinite(mean))
			field->levels[i] = (uint8_t)(1.5 + fraction * (GRAPH_TOP - 1));
	}
}

/* Tall digits that left out a character they lack would show another number. */
static const char *for_digits(const char *text)
{
	text += text[0] == '+';
	for (const char *at = text; *at != '\0'; at++)
		if (!digits_can_draw((uint8_t)*at))
			return MISSING_TEXT;
	return text;
}

static void fill_text(struct filler *filler, struct field *field, const char *template)
{
	const bool is_digits = field->kind == FIELD_DIGITS;
	struct buffer text = { 0 };

	placeholders_add(&text, template, is_digits ? FORM_DIGITS : FORM_SHOWN, filler->context,
			 &filler->until);

	const char *shown = is_digits ? for_digits(buffer_string(&text)) : buffer_string(&text);

	text_init(&field->text, shown, strnlen(shown, filler->text_size));
	buffer_finish(&text);
}

usec_t fill_layer(struct layer *filled, const struct layer *source, const struct context *context)
{
	struct filler filler = { context, MAX_FILLED_SIZE / MAX(source->count, 1), USEC_NEVER };

	for (size_t i = 0; i < source->count; i++) {
		const struct field_template template = source->fields[i].template;
		struct field field = source->fields[i];

		field.template = (struct field_template){ 0 };
		if (!template.content)
			text_copy(&field.text, &source->fields[i].text);
		else if (field.kind == FIELD_BAR)
			fill_bar(&filler, &field, template);
		else if (field.kind == FIELD_GRAPH)
			fill_graph(&filler, &field, template);
		else
			fill_text(&filler, &field, template.content);
		layer_append(filled, &field);
	}
	return filler.until;
}

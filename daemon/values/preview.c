#include "daemon/values/preview.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/config/checks.h"
#include "daemon/values/fill.h"
#include "daemon/values/samples.h"
#include "lib/base/alloc.h"
#include "lib/render/slots.h"

static bool pages_fit(const struct display_config *display, struct geometry size)
{
	struct fault fault;

	for (size_t i = 0; i < display->page_count; i++)
		for (size_t j = 0; j < display->pages[i].layer.count; j++)
			if (!field_check(&display->pages[i].layer.fields[j], size, &fault))
				return false;
	return true;
}

/* Returns false if the size is a guess: the first of the usual ones that has room for the pages. */
static bool choose_model(const struct display_config *display, struct model *model)
{
	static const struct geometry guesses[] = { { 20, 4, CELL_HEIGHT },
						   { 40, 4, CELL_HEIGHT },
						   { MAX_COLS, MAX_ROWS, CELL_HEIGHT } };
	const struct device_config *device = &display->device;
	struct geometry size = device->known_size;
	const bool known = size.cols > 0;

	if (!known_model(device, model))
		*model = (struct model){ .size.cell_height = CELL_HEIGHT };
	for (size_t i = 0; !known && i < ARRAY_SIZE(guesses); i++) {
		size = guesses[i];
		if (pages_fit(display, size))
			break;
	}
	model->size.cols = size.cols;
	model->size.rows = size.rows;
	if (device->charset != NOT_SET)
		model->rom = (enum rom)device->charset;
	return known;
}

static void add_border(struct buffer *out, const char *left, size_t cols, const char *right)
{
	buffer_add_string(out, left);
	for (size_t col = 0; col < cols; col++)
		buffer_add_string(out, "─");
	buffer_printf(out, "%s\n", right);
}

/* It goes through the slots, so that a character which the display would replace is replaced. */
static void add_picture(struct buffer *out, const struct page_config *page,
			const struct glyphs *glyphs, const struct context *context)
{
	const struct model *model = &context->device->model;
	struct layer layer = { 0 };
	struct screen blank;
	struct screen screen;
	struct frame frame;

	fill_layer(&layer, &page->layer, context);
	layer_prune(&layer, model->size);
	layer_restart(&layer, context->now);
	frame_init(&frame, model->size);
	layer_draw(&layer, &frame, context->now);
	layer_finish(&layer);
	screen_init(&blank, model->size, model->rom);
	slots_assign(&screen, &blank, &frame, glyphs);

	add_border(out, "┌", model->size.cols, "┐");
	for (size_t row = 0; row < model->size.rows; row++) {
		buffer_add_string(out, "│");
		screen_add_row(out, &screen, row);
		buffer_add_string(out, "│\n");
	}
	add_border(out, "└", model->size.cols, "┘");
}

static void add_display(struct buffer *out, const struct display_config *display,
			const struct sources *sources)
{
	struct device *device = xnew(struct device); /* never started, so it has no probes */
	const struct context context = {
		.sources = sources, .device = device, .now = clock_now(), .wall = clock_wall()
	};
	const bool size_known = choose_model(display, &device->model);
	const char *name = display->device.name;

	if (display->page_count == 0)
		buffer_printf(out, "[display %s] has no [page]\n", name);
	else if (!size_known)
		buffer_printf(out,
			      "[display %s] is drawn as %dx%d; set size or model if it differs\n",
			      name, device->model.size.cols, device->model.size.rows);
	for (size_t i = 0; i < display->page_count; i++) {
		const struct page_config *page = &display->pages[i];
		usec_t until = USEC_NEVER;

		buffer_printf(out, "[page %s %s]", name, page->name);
		if (page->when)
			buffer_printf(out, " (its condition is %s)",
				      placeholders_test(page->when, &context, &until) ? "true"
										      : "false");
		buffer_add_string(out, "\n");
		add_picture(out, page, &display->glyphs, &context);
	}
	free(device);
}

bool preview_add(struct buffer *out, const struct config *config, const char *const *samples,
		 struct fault *fault)
{
	struct sources sources;
	const bool ok = samples_begin(out, &sources, config, samples, fault);

	for (size_t i = 0; ok && i < config->display_count; i++)
		add_display(out, &config->displays[i], &sources);
	if (ok)
		samples_explain(out, &sources, config);
	sources_finish(&sources);
	return ok;
}

#include "daemon/api/describe.h"

#include <stdio.h>

#include "daemon/base/clock.h"
#include "lib/base/words.h"

static void put_number(cJSON *object, const char *name, bool known, double number)
{
	if (known)
		cJSON_AddNumberToObject(object, name, number);
	else
		cJSON_AddNullToObject(object, name);
}

static void append_taken(cJSON *list, struct buffer *text)
{
	json_append_string(list, buffer_string(text));
	buffer_finish(text);
}

static void describe_model(cJSON *object, const struct device *device)
{
	static const char *const glasses[] = {
		[GLASS_LCD] = "lcd", [GLASS_VFD] = "vfd", [GLASS_OLED] = "oled"
	};
	const struct model *model = &device->model;
	const bool known = device->model_known;
	const bool sized = known || device->config.cols > 0;
	char firmware[8];

	snprintf(firmware, sizeof(firmware), "%X.%X", device->memory.firmware >> 4,
		 device->memory.firmware & 0xFU);
	json_put_string(object, "model", known ? model->name : NULL);
	json_put_string(object, "firmware", device->memory.identified ? firmware : NULL);
	json_put_string(object, "dialect", known ? dialect_name(model->dialect) : NULL);
	json_put_string(object, "glass", known ? glasses[model->glass] : NULL);
	put_number(object, "cols", sized, model->size.cols);
	put_number(object, "rows", sized, model->size.rows);
	json_put_string(object, "keys", model->keys);
}

static void describe_link(cJSON *object, const struct device *device)
{
	const bool online = presence_is_online(device);

	json_put_string(object, "device", device->config.link.device);
	json_put_string(object, "link", link_kind_ops(device->config.link.kind)->name);
	cJSON_AddBoolToObject(object, "online", online);
	json_put_string(object, "problem", word_or_null(device->presence.problem.message));
	put_number(object, "baud", online && !device_is_on_i2c(device), device->tuning.baud);
	put_number(object, "i2c_address", online && device_is_on_i2c(device),
		   device->tuning.i2c_address);
}

static void describe_outputs(cJSON *object, const struct device *device)
{
	cJSON *states = cJSON_AddArrayToObject(object, "gpo");
	cJSON *names = cJSON_AddArrayToObject(object, "gpo_names");

	for (size_t i = 0; i < device->model.outputs; i++) {
		cJSON_AddItemToArray(states, cJSON_CreateBool(device->outputs.all[i].on));
		json_append_string(names, word_or_null(device->config.outputs[i].name));
	}
}

static void describe_settings(cJSON *object, const struct display *display)
{
	const struct device *device = &display->device;
	const struct settings *settings = &device->settings;

	cJSON_AddBoolToObject(object, "backlight", settings->backlight);
	cJSON_AddBoolToObject(object, "lit", settings_lit(device));
	put_number(object, "brightness", settings_has_brightness(device),
		   settings->levels.brightness);
	put_number(object, "contrast", settings_has_contrast(device), settings->levels.contrast);
	json_put_string(object, "cursor", cursor_names[settings->cursor]);
	cJSON_AddBoolToObject(object, "rotate", display->deck.rotate);
}

void describe_state(cJSON *object, struct display *display)
{
	const struct device *device = &display->device;

	display_refresh(display);
	json_put_string(object, "name", device->config.name);
	describe_link(object, device);
	describe_model(object, device);
	describe_outputs(object, device);
	describe_settings(object, display);
	json_put_string(object, "page", word_or_null(display->page));
	cJSON_AddNumberToObject(object, "notifications", (double)display->notices.count);

	cJSON *rows = cJSON_AddArrayToObject(object, "main_rows");

	for (uint8_t row = 0; row < device->model.size.rows; row++) {
		struct buffer text = { 0 };

		layer_add_row(&text, &display->deck.pages[0]->written, device->model.size, row);
		append_taken(rows, &text);
	}
}

void describe_counters(cJSON *object, const struct device *device)
{
	const struct counters *counters = &device->counters;
	const struct {
		const char *name;
		uint64_t count;
	} all[] = {
		{ "bytes_sent", counters->bytes_sent },
		{ "bytes_received", counters->bytes_received },
		{ "frames", counters->frames },
		{ "commands", counters->commands },
		{ "keys", counters->keys },
		{ "timeouts", counters->timeouts },
		{ "flow_stops", counters->flow_stops },
		{ "connections", counters->connections },
		{ "queued", device->queue.count },
		{ "saves_left", memory_saves_left(&device->memory, clock_now()) },
	};
	cJSON *members = cJSON_AddObjectToObject(object, "counters");

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		cJSON_AddNumberToObject(members, all[i].name, (double)all[i].count);
}

static void describe_pixels(cJSON *object, const struct screen *screen)
{
	cJSON *lines = cJSON_AddArrayToObject(object, "pixels");
	const size_t cols = screen->size.cols;

	for (size_t row = 0; row < screen->size.rows; row++) {
		char pictures[CELL_HEIGHT][MAX_COLS * CELL_WIDTH + 1];

		for (size_t col = 0; col < cols; col++) {
			const struct pattern pattern = screen_pattern(screen, row * cols + col);

			for (size_t y = 0; y < CELL_HEIGHT; y++)
				pattern_row_format(pattern.rows[y], &pictures[y][col * CELL_WIDTH]);
		}
		for (size_t y = 0; y < CELL_HEIGHT; y++)
			json_append_string(lines, pictures[y]);
	}
}

void describe_screen(cJSON *object, struct display *display, bool pixels)
{
	cJSON *rows = cJSON_AddArrayToObject(object, "rows");
	struct screen screen;

	painter_preview(&display->device, &screen);
	for (size_t row = 0; row < screen.size.rows; row++) {
		struct buffer text = { 0 };

		screen_add_row(&text, &screen, row);
		append_taken(rows, &text);
	}
	if (pixels)
		describe_pixels(object, &screen);
}

void describe_picture(struct buffer *out, struct display *display)
{
	const struct device *device = &display->device;
	struct picture picture;
	struct screen screen;

	painter_preview(device, &screen);
	screen_picture(&screen, device->model.glass, settings_lit(device), &picture);
	picture_add_svg(out, &picture);
}

void describe_probe(cJSON *object, const struct device *device, const struct probe *probe)
{
	json_put_string(object, "id", probe->id);
	json_put_string(object, "name", probe_name(device, probe));
	put_number(object, "celsius", !probe->error, probe->celsius);
	json_put_string(object, "error", probe->error);
}

void describe_event(cJSON *object, const struct event *event)
{
	struct device *device = event->device;
	struct display *display = display_of(device);

	json_put_string(object, "display", device->config.name);
	switch (event->kind) {
	case EVENT_KEY:
		json_put_string(object, "key", (const char[]){ (char)('A' + event->index), '\0' });
		json_put_string(object, "name", device->config.keys[event->index].name);
		json_put_string(object, "action", key_action_names[event->action]);
		break;
	case EVENT_GPO:
		cJSON_AddNumberToObject(object, "number", event->index + 1);
		json_put_string(object, "name",
				word_or_null(device->config.outputs[event->index].name));
		cJSON_AddBoolToObject(object, "state", device->outputs.all[event->index].on);
		break;
	case EVENT_PROBE:
		describe_probe(object, device, event->probe);
		break;
	case EVENT_SCREEN:
		describe_screen(object, display, false);
		break;
	case EVENT_ONLINE:
		cJSON_AddBoolToObject(object, "online", presence_is_online(device));
		break;
	case EVENT_PAGE:
		json_put_string(object, "page", word_or_null(display->page));
		break;
	case EVENT_STATE:
		describe_state(object, display);
		break;
	default:
		break;
	}
}

#include "daemon/api/describe.h"

#include "daemon/config/keypad.h"
#include "daemon/control/describe_control.h"
#include "daemon/values/describe_value.h"
#include "lib/base/words.h"

const char *const event_names[] = {
	[EVENT_KEY] = "key",       [EVENT_GPO] = "gpo",       [EVENT_PROBE] = "probe",
	[EVENT_SCREEN] = "screen", [EVENT_ONLINE] = "online", [EVENT_PAGE] = "page",
	[EVENT_STATE] = "state",   [EVENT_MENU] = "menu",     [EVENT_BROKER] = "broker",
	[EVENT_VALUE] = "value",   [EVENT_RELOAD] = "reload", [CLIENT_EVENT_COUNT] = NULL,
};

const char *event_name(enum event_kind kind)
{
	if (kind < CLIENT_EVENT_COUNT)
		return event_names[kind];
	return kind == EVENT_TRACE ? "trace" : kind == EVENT_CLAIMED_KEY ? "key" : NULL;
}

static void append_taken(cJSON *list, struct buffer *text)
{
	json_append_string(list, buffer_string(text));
	buffer_finish(text);
}

static void describe_key(cJSON *object, const struct device *device, size_t index)
{
	json_put_string(object, "key", (const char[]){ (char)('A' + index), '\0' });
	json_put_string(object, "name", device->config.keys[index].name);
}

static void describe_keypad(cJSON *object, const struct device *device)
{
	cJSON *list = cJSON_AddArrayToObject(object, "keypad");

	for (const char *letter = device->model.keys; *letter != '\0'; letter++) {
		const size_t index = (size_t)(*letter - 'A');
		const struct key_meaning meaning =
			key_meaning(&device->config, &device->model, index);
		const char *name = device->config.keys[index].name;

		if (meaning.label[0] == '\0' && meaning.role == ROLE_NONE && name[0] == *letter &&
		    name[1] == '\0')
			continue;

		cJSON *key = json_append_object(list);

		describe_key(key, device, index);
		json_put_string(key, "label", word_or_null(meaning.label));
		json_put_string(key, "role",
				meaning.role != ROLE_NONE ? key_role_names[meaning.role] : NULL);
	}
}

static const struct param keypad_members[] = {
	{ "key", PARAM_STRING, .help = "Its letter." },
	{ "name", PARAM_STRING, .help = "The letter, unless configured." },
	{ "label", PARAM_STRING, .nullable = true, .help = "What is printed on it." },
	{ "role", PARAM_STRING, .nullable = true, .help = "What it does in a menu." },
	{ 0 },
};

const struct param status_members[] = {
	{ "", PARAM_INCLUDE, .members = device_members },
	{ "cell_height", PARAM_INT, .nullable = true,
	  .help = "How many rows of pixels a cell lights, 7 or 8." },
	{ "keypad", PARAM_LIST, .members = keypad_members,
	  .help = "Each key that has a name, label or role of its own." },
	{ "", PARAM_INCLUDE, .members = control_members },
	{ "rotate", PARAM_BOOL, .help = "Whether pages take turns." },
	{ "page", PARAM_STRING, .nullable = true, .help = "The page whose turn it is." },
	{ "notifications", PARAM_INT, .help = "How many are showing or waiting." },
	{ "covered", PARAM_BOOL,
	  .help = "Whether a notification, menu or question hides the page." },
	{ "main_rows", PARAM_LIST, .of = PARAM_STRING,
	  .help = "The text of each row of `main`, whole even if it scrolls." },
	{ "counters", PARAM_OBJECT, .members = counter_members, .occasional = true,
	  .help = "Totals since the start; not in an event." },
	{ .help = "A display.", .format = "status" },
};

void describe_state(cJSON *object, struct display *display)
{
	const struct device *device = &display->device;

	display_refresh(display);
	describe_device(object, device);
	json_put_number(object, "cell_height", device->model_known, device->model.size.cell_height);
	describe_keypad(object, device);
	describe_control(object, display);
	cJSON_AddBoolToObject(object, "rotate", display->pages.rotate);
	json_put_string(object, "page", word_or_null(display->page));
	cJSON_AddNumberToObject(object, "notifications", (double)display->notifications.count);
	cJSON_AddBoolToObject(object, "covered", display->covered);

	cJSON *rows = cJSON_AddArrayToObject(object, "main_rows");
	struct buffer texts[MAX_ROWS];

	layer_read_rows(&display->pages.all[0]->written, device->model.size, texts);
	for (uint8_t row = 0; row < device->model.size.rows; row++)
		append_taken(rows, &texts[row]);
}

void describe_status(cJSON *object, struct display *display)
{
	describe_state(object, display);
	describe_counters(object, &display->device);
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

const struct param screen_members[] = {
	{ "rows", PARAM_LIST, .of = PARAM_STRING,
	  .help = "The text, with bars and digits as block characters." },
	{ "pixels", PARAM_LIST, .of = PARAM_STRING, .occasional = true,
	  .help = "A string of `#` and `.` for each row of pixels, 8 to a row of text and 5 to "
		  "a column." },
	{ "svg", PARAM_STRING, .occasional = true, .help = "A picture." },
	{ .help = "What a display shows.", .format = "screen" },
};

void describe_rows(cJSON *object, const struct screen *screen, bool pixels)
{
	cJSON *rows = cJSON_AddArrayToObject(object, "rows");

	for (size_t row = 0; row < screen->size.rows; row++) {
		struct buffer text = { 0 };

		screen_add_row(&text, screen, row);
		append_taken(rows, &text);
	}
	if (pixels)
		describe_pixels(object, screen);
}

void describe_screen(cJSON *object, struct display *display, bool pixels)
{
	struct screen screen;

	display_view(display, &screen);
	describe_rows(object, &screen, pixels);
}

static void add_svg(struct buffer *out, const struct screen *screen, enum glass glass, bool lit)
{
	struct picture picture;

	screen_picture(screen, glass, lit, &picture);
	picture_add_svg(out, &picture);
}

void describe_svg(cJSON *object, const struct screen *screen, enum glass glass, bool lit)
{
	struct buffer svg = { 0 };

	add_svg(&svg, screen, glass, lit);
	json_put_string(object, "svg", buffer_string(&svg));
	buffer_finish(&svg);
}

void describe_picture(struct buffer *out, struct display *display)
{
	struct screen screen;

	display_view(display, &screen);
	add_svg(out, &screen, display->device.model.glass, device_is_lit(&display->device));
}

const struct param broker_members[] = {
	{ "state", PARAM_STRING, .help = "`ok`, `away` or `off`." },
	{ "problem", PARAM_STRING, .nullable = true, .help = "Why it is away." },
	{ 0 },
};

void describe_broker(cJSON *object, const struct sources *sources)
{
	json_put_string(object, "state", broker_state_names[sources->broker]);
	json_put_string(object, "problem", word_or_null(sources->broker_problem));
}

/* clang-format off */
#define DISPLAY { "display", PARAM_STRING, .help = "Its name." }
/* clang-format on */

static const struct param menu_members[] = {
	DISPLAY,
	{ "id", PARAM_STRING, .occasional = true, .help = "Of the item that was chosen." },
	{ "value", PARAM_ANY, .occasional = true, .help = "Its value." },
	{ "tag", PARAM_STRING, .occasional = true, .help = "The menu's, if it has one." },
	{ "index", PARAM_INT, .occasional = true,
	  .help = "In a private menu: the place of a choice's option." },
	{ "step", PARAM_INT, .occasional = true,
	  .help = "In a private menu: which way a live item was moved." },
	{ "entered", PARAM_STRING, .occasional = true, .nullable = true,
	  .help = "In a private menu, in place of `id`: the item that was opened." },
	{ 0 },
};

const struct param event_params[] = {
	{ "key", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "key", PARAM_STRING, .help = "Its letter." },
			   { "name", PARAM_STRING, .help = "The letter, unless configured." },
			   { "label", PARAM_STRING, .occasional = true,
			     .help = "What is printed on it, if that is configured." },
			   { "action", PARAM_STRING,
			     .help = "`press`, `hold` (once, after 0.6 s) or `release`." }),
	  .help = "A key has been pressed, held or released." },
	{ "gpo", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "number", PARAM_INT, .help = "From 1." },
			   { "name", PARAM_STRING, .nullable = true, .help = "As configured." },
			   { "state", PARAM_BOOL, .help = "Whether it is on." }),
	  .help = "An output has been switched." },
	{ "probe", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "", PARAM_INCLUDE, .members = probe_members }),
	  .help = "A thermometer's reading has changed." },
	{ "screen", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "", PARAM_INCLUDE, .members = screen_members }),
	  .help = "The screen has changed; at most 20 times a second." },
	{ "online", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "online", PARAM_BOOL, .help = "Whether it answers." }),
	  .help = "The display has come or gone." },
	{ "page", PARAM_OBJECT,
	  .members =
		  TABLE(DISPLAY, { "page", PARAM_STRING, .nullable = true, .help = "Its name." }),
	  .help = "Another page has the turn." },
	{ "state", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "", PARAM_INCLUDE, .members = status_members }),
	  .help = "Some of the status may have changed; at most 20 times a second." },
	{ "menu", PARAM_OBJECT, .members = menu_members,
	  .help = "An item of a menu has been chosen." },
	{ "broker", PARAM_OBJECT, .members = broker_members,
	  .help = "The connection to the broker has changed." },
	{ "value", PARAM_OBJECT, .members = value_members,
	  .help = "A value has changed, or gone stale." },
	{ "reload", PARAM_OBJECT, .help = "The configuration has been reloaded." },
	{ "trace", PARAM_OBJECT,
	  .members = TABLE(DISPLAY, { "", PARAM_INCLUDE, .members = trace_members }),
	  .help = "Bytes have passed; only after the method `trace`." },
	{ 0 },
};

static void describe_display_event(cJSON *object, const struct event *event)
{
	struct device *device = event->device;
	struct display *display = display_of(device);

	json_put_string(object, "display", device->config.name);
	switch (event->kind) {
	case EVENT_KEY:
	case EVENT_CLAIMED_KEY:
		describe_key(object, device, event->index);
		if (device->config.keys[event->index].label[0] != '\0')
			json_put_string(object, "label", device->config.keys[event->index].label);
		json_put_string(object, "action", key_action_names[event->action]);
		break;
	case EVENT_GPO:
		cJSON_AddNumberToObject(object, "number", event->index + 1);
		json_put_string(object, "name",
				word_or_null(device->config.outputs[event->index].name));
		cJSON_AddBoolToObject(object, "state", device_output_is_on(device, event->index));
		break;
	case EVENT_PROBE:
		describe_probe(object, device, event->probe);
		break;
	case EVENT_SCREEN:
		describe_screen(object, display, false);
		break;
	case EVENT_ONLINE:
		cJSON_AddBoolToObject(object, "online", device_is_online(device));
		break;
	case EVENT_PAGE:
		json_put_string(object, "page", word_or_null(display->page));
		break;
	case EVENT_STATE:
		describe_state(object, display);
		break;
	case EVENT_TRACE:
		describe_trace(object, device, event->trace);
		break;
	case EVENT_MENU:
		json_for_each (item, event->choice)
			cJSON_AddItemToObject(object, item->string, cJSON_Duplicate(item, true));
		break;
	default:
		break;
	}
}

void describe_event(cJSON *object, const struct event *event)
{
	if (event->device)
		describe_display_event(object, event);
	else if (event->kind == EVENT_BROKER)
		describe_broker(object, event->sources);
	else if (event->kind == EVENT_VALUE)
		describe_value(object, event->sources, event->index);
}

/* The [display] sections. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/actions.h"
#include "daemon/config/address.h"
#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"
#include "lib/protocol/baud.h"

#define DEBOUNCE_STEP 0.006554 /* seconds */
#define MIN_SCROLL_SPEED 0.5
#define MAX_SCROLL_SPEED 20.0

enum { MINUTES_A_DAY = 24 * 60 };

static bool is_auto(const char *text)
{
	return strcasecmp(text, "auto") == 0;
}

static bool read_baud(const struct key *key, const char *text, void *to, struct fault *fault)
{
	if (is_auto(text)) {
		*(uint32_t *)to = BAUD_AUTO;
		return true;
	}
	if (read_whole(key, text, to, fault))
		return true;

	const struct fault cause = *fault;

	return fail(fault, cause.kind, "%s, or auto", cause.message);
}

static bool read_model(const struct key *key, const char *text, void *to, struct fault *fault)
{
	struct model model;

	return is_auto(text) ||
	       (model_named(&model, text, 0, fault) && read_text(key, model.name, to, fault));
}

/* Its member is the whole struct device_config. */
static bool read_size(UNUSED const struct key *key, const char *text, void *to, struct fault *fault)
{
	struct device_config *device = to;
	char *rest;
	const long cols = strtol(text, &rest, 10);
	int32_t rows;

	rest += strspn(rest, " ");

	const size_t cross =
		strncmp(rest, "×", strlen("×")) == 0 ? strlen("×") : tolower((uint8_t)*rest) == 'x';

	rest += cross;
	if (cols < 1 || cols > MAX_COLS || cross == 0 ||
	    !text_to_whole(rest + strspn(rest, " "), 1, MAX_ROWS, &rows))
		return fail(fault, FAULT_INVALID,
			    "must be COLSxROWS, such as 20x4, and at most %dx%d", MAX_COLS,
			    MAX_ROWS);
	device->cols = (uint8_t)cols;
	device->rows = (uint8_t)rows;
	return true;
}

static bool read_flag_or_auto(UNUSED const struct key *key, const char *text, void *to,
			      struct fault *fault)
{
	bool flag = false;

	if (!is_auto(text) && !word_to_bool(text, &flag))
		return fail(fault, FAULT_INVALID, "must be auto, yes or no");
	*(enum choice *)to = is_auto(text) ? CHOICE_AUTO : flag ? CHOICE_YES : CHOICE_NO;
	return true;
}

static bool read_debounce(UNUSED const struct key *key, const char *text, void *to,
			  struct fault *fault)
{
	double seconds;

	if (!text_to_number(text, "a number of seconds, without a unit", &seconds, fault))
		return false;
	if (seconds < 0 || seconds > UINT8_MAX * DEBOUNCE_STEP)
		return fail(fault, FAULT_INVALID, "must be from 0 to %.2f seconds",
			    UINT8_MAX * DEBOUNCE_STEP);
	*(uint8_t *)to = (uint8_t)(seconds / DEBOUNCE_STEP + 0.5);
	return true;
}

static bool read_scroll_speed(UNUSED const struct key *key, const char *text, void *to,
			      struct fault *fault)
{
	double speed;

	if (!text_to_number(text, "a number of cells a second", &speed, fault))
		return false;
	if (speed < MIN_SCROLL_SPEED || speed > MAX_SCROLL_SPEED)
		return fail(fault, FAULT_INVALID, "must be from %g to %g cells a second",
			    MIN_SCROLL_SPEED, MAX_SCROLL_SPEED);
	*(usec_t *)to = usec_from_seconds(1 / speed);
	return true;
}

/* Reads a time of day and the blanks around it. 24:00 is midnight. */
static bool take_time_of_day(const char **at, uint16_t *minute)
{
	int32_t seconds;

	*at += strspn(*at, " ");
	if (!times_take_clock(at, &seconds) || seconds % 60 != 0)
		return false;
	*at += strspn(*at, " ");
	*minute = (uint16_t)(seconds / 60 % MINUTES_A_DAY);
	return true;
}

static bool read_period(UNUSED const struct key *key, const char *text, void *to,
			struct fault *fault)
{
	struct daily_period period;

	if (!take_time_of_day(&text, &period.start) ||
	    !(word_skip(&text, "-") || word_skip(&text, "–")) ||
	    !take_time_of_day(&text, &period.end) || *text != '\0')
		return fail(fault, FAULT_INVALID,
			    "must be two times of the 24-hour clock, such as 22:00-07:00");
	if (period.start == period.end)
		return fail(fault, FAULT_INVALID, "must begin and end at different times");
	*(struct daily_period *)to = period;
	return true;
}

#define DISPLAY(member) MEMBER(struct display_config, member)
#define DEVICE(member) MEMBER(struct display_config, device.member)

static const struct key display_keys[] = {
	{ "device", read_device, DEVICE(link) },
	{ "baud", read_baud, DEVICE(link.baud), .min = MIN_BAUD, .max = MAX_BAUD },
	{ "i2c_address", read_i2c_address, DEVICE(link.i2c_address) },
	{ "model", read_model, DEVICE(model) },
	{ "size", read_size, DISPLAY(device), .has_syntax = true },
	{ "charset", read_choice, DEVICE(charset), .choices = rom_names },
	{ "flow_control", read_flag_or_auto, DEVICE(flow_control) },
	{ "max_rate", read_whole, DEVICE(max_rate), .max = 1000000 },
	{ "replies", read_flag, DEVICE(replies) },
	{ "brightness", read_whole, DEVICE(brightness), .max = UINT8_MAX },
	{ "invert_brightness", read_flag, DEVICE(invert_brightness) },
	{ "contrast", read_whole, DEVICE(contrast), .max = UINT8_MAX },
	{ "backlight_timeout", read_seconds, DISPLAY(backlight_timeout) },
	{ "idle_brightness", read_whole, DISPLAY(idle_brightness), .max = UINT8_MAX },
	{ "night", read_period, DISPLAY(night), .has_syntax = true },
	{ "night_brightness", read_whole, DISPLAY(night_brightness), .max = UINT8_MAX },
	{ "wake_only", read_flag, DISPLAY(wake_only) },
	{ "scroll_speed", read_scroll_speed, DISPLAY(scroll_step) },
	{ "keypad", read_keypad, DEVICE(keys), .has_syntax = true },
	{ "code_topic", read_topic, DISPLAY(code_topic) },
	{ "debounce", read_debounce, DEVICE(debounce) },
	{ "probe_interval", read_seconds, DEVICE(probe_interval) },
	{ "check_interval", read_seconds, DEVICE(check_interval) },
	{ "repaint_interval", read_seconds, DEVICE(repaint_interval) },
	{ 0 },
};

void display_config_init(struct display_config *display)
{
	struct device_config *device = &display->device;

	memset(display, 0, sizeof(*display));
	device->link.baud = DEFAULT_BAUD;
	device->link.i2c_address = DEFAULT_I2C_ADDRESS;
	device->charset = NOT_SET;
	device->replies = true;
	device->brightness = 255;
	device->contrast = 128;
	device->debounce = 8;
	device->probe_interval = SECONDS(30);
	device->check_interval = SECONDS(15);
	device->repaint_interval = SECONDS(60);
	for (size_t i = 0; i < KEY_COUNT; i++)
		device->keys[i] =
			(struct key_config){ .name = { (char)('A' + i) }, .role = NOT_SET };
	display->scroll_step = SCROLL_STEP;
	display->menu.type = ITEM_SUBMENU;
}

void display_config_finish(struct display_config *display)
{
	for (size_t i = 0; i < display->page_count; i++) {
		const struct page_config *page = &display->pages[i];

		for (size_t j = 0; j < page->field_count; j++)
			free(page->fields[j].template);
		free(page->fields);
		free(page->when.left);
		free(page->when.right);
	}
	for (size_t i = 0; i < KEY_COUNT; i++)
		action_finish(&display->key_actions[i]);
	item_config_finish(&display->menu);
	free(display->pages);
}

static bool take_name(struct device_config *device, const char *name, struct fault *fault)
{
	static const char *const topics[] = { "status", "rpc", NULL };

	for (const char *at = name; *at != '\0'; at++)
		if (!isalnum((uint8_t)*at) && *at != '_' && *at != '-')
			return fail(fault, FAULT_INVALID, "may have only A to Z, digits, _ and -");
	if (word_index(name, topics) >= 0)
		return fail(fault, FAULT_INVALID, "cannot be status or rpc, which MQTT topics use");
	return WORD_COPY(device->name, name) ||
	       fail(fault, FAULT_INVALID, "must be at most %d bytes long", NAME_SIZE - 1);
}

void section_read_display(struct parser *parser, const struct section *section)
{
	struct config *config = parser->config;
	const size_t index = config->display_count;
	struct fault fault;

	if (index == MAX_DISPLAYS) {
		mistake_at(parser->mistakes, section->line, "there can be at most %d displays",
			   MAX_DISPLAYS);
		return;
	}
	config->displays =
		xreallocarray(config->displays, ++config->display_count, sizeof(*config->displays));
	parser->display_sections[index] = section;

	struct display_config *display = &config->displays[index];

	display_config_init(display);
	if (!take_name(&display->device, section->name, &fault))
		mistake_at(parser->mistakes, section->line, "a display's name %s", fault.message);
	keys_read(display_keys, section, display, parser->mistakes);
	display->device.brightness_configured = section_find(section, "brightness") != NULL;
	display->device.contrast_configured = section_find(section, "contrast") != NULL;
	if (section_find(section, "night"))
		display->schedule_inputs.kinds |= INPUT_KIND(PART_TIME);
	check_display(parser, index);
}

/* The [display] sections. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/address.h"
#include "daemon/config/checks.h"
#include "daemon/config/input.h"
#include "daemon/config/readers.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"
#include "lib/protocol/baud.h"

#define DEBOUNCE_STEP 0.006554 /* seconds */

enum { MINUTES_A_DAY = 24 * 60 };

static bool is_auto(const char *text)
{
	return strcasecmp(text, "auto") == 0;
}

static bool read_baud(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (is_auto(text)) {
		*(uint32_t *)to = BAUD_AUTO;
		return true;
	}
	if (read_whole(&(struct param){ .size = key->size, .min = MIN_BAUD, .max = MAX_BAUD }, text,
		       to, fault))
		return true;

	const struct fault cause = *fault;

	return fail(fault, cause.kind, "%s, or auto", cause.message);
}

static bool read_model(const struct param *key, const char *text, void *to, struct fault *fault)
{
	struct model model;

	return is_auto(text) ||
	       (model_named(&model, text, 0, fault) && read_text(key, model.name, to, fault));
}

/* Its member is the whole struct device_config. */
static bool read_size(UNUSED const struct param *key, const char *text, void *to,
		      struct fault *fault)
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

static const char *const choice_names[] = { "auto", "yes", "no", NULL };

static bool read_flag_or_auto(UNUSED const struct param *key, const char *text, void *to,
			      struct fault *fault)
{
	bool flag = false;

	if (!is_auto(text) && !word_to_bool(text, &flag))
		return fail(fault, FAULT_INVALID, "must be auto, yes or no");
	*(enum choice *)to = is_auto(text) ? CHOICE_AUTO : flag ? CHOICE_YES : CHOICE_NO;
	return true;
}

static bool read_debounce(UNUSED const struct param *key, const char *text, void *to,
			  struct fault *fault)
{
	double seconds;

	if (!text_to_seconds(text, &seconds, fault))
		return false;
	if (seconds < 0 || seconds > UINT8_MAX * DEBOUNCE_STEP)
		return fail(fault, FAULT_INVALID, "must be from 0 to %.2f seconds",
			    UINT8_MAX * DEBOUNCE_STEP);
	*(uint8_t *)to = (uint8_t)(seconds / DEBOUNCE_STEP + 0.5);
	return true;
}

static bool read_scroll_speed(const struct param *key, const char *text, void *to,
			      struct fault *fault)
{
	double speed;

	if (!text_to_number(text, "a number of cells a second", &speed, fault))
		return false;
	if (speed < key->min || speed > key->max)
		return fail(fault, FAULT_INVALID, "must be from %g to %g cells a second", key->min,
			    key->max);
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

static bool read_period(UNUSED const struct param *key, const char *text, void *to,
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

static const struct param display_keys[] = {
	{ "device", PARAM_STRING, DEVICE(link), .read = read_device, .required = true,
	  .owner_only = true,
	  .help = "Where the display is: `usb`, `usb:SERIAL`, a serial port such as "
		  "`/dev/serial0`, an I²C bus such as `/dev/i2c-1`, `tcp://HOST:PORT`, `sim` or "
		  "`sim:MODEL`. A [plain LCD](hd44780.md) on that bus is `hd44780:/dev/i2c-1`." },
	{ "baud", PARAM_STRING, DEVICE(link.baud), .read = read_baud, .preset = "19200",
	  .owner_only = true,
	  .help = "The rate that the display is set to, from 977 to 153800, or `auto` to find "
		  "it (not over TCP)." },
	{ "i2c_address", PARAM_STRING, DEVICE(link.i2c_address), .read = read_i2c_address,
	  .preset = "0x28", .owner_only = true,
	  .help = "In hexadecimal with `0x`, as `i2cdetect` counts. The manuals count double: "
		  "0x50, 0x5C and even values from 0x78 up are taken their way and halved. For "
		  "an HD44780 the default is 0x27 on a `pcf8574`, and 0x20 on the other "
		  "backpacks." },
	{ "backpack", PARAM_CHOICE, DEVICE(link.hd44780.backpack), .choices = backpack_names,
	  .preset = "pcf8574", .owner_only = true,
	  .help = "The [board](hd44780.md#backpacks) between an HD44780 and the bus." },
	{ "i2c_rate", PARAM_INT, DEVICE(link.hd44780.rate), .min = 10000, .max = 3400000,
	  .preset = "100000", .owner_only = true,
	  .help = "The rate of an HD44780's bus in Hz, where the kernel does not say it. It "
		  "changes only the daemon's timing." },
	{ "model", PARAM_STRING, DEVICE(model), .read = read_model, .preset = "auto",
	  .owner_only = true,
	  .help = "A name such as `LK202-25` or `VK202-25-classic`; `auto` asks the display. "
		  "`generic` is for clones, and needs `size`." },
	{ "size", PARAM_STRING, DISPLAY(device), .read = read_size, .has_syntax = true,
	  .help = "Columns and rows, such as `20x4`, and at most `40x6`; by default the "
		  "model's. An HD44780 needs it." },
	{ "charset", PARAM_CHOICE, DEVICE(charset), .choices = rom_names,
	  .help = "The character ROM; by default the model's. Try `ascii` if ° or ä comes out "
		  "wrong." },
	{ "custom_characters", PARAM_BOOL, DEVICE(custom_characters), .preset = "yes",
	  .help = "Whether the display can define characters. With `no`, for a "
		  "[clone](displays.md#clones) that cannot, letters take their plain form and "
		  "bars are whole cells." },
	{ "flow_control", PARAM_CHOICE, DEVICE(flow_control), .owner_only = true,
	  .read = read_flag_or_auto, .choices = choice_names, .preset = "auto",
	  .help = "Whether the display signals that its buffer is filling; `auto` goes by the "
		  "model. Not on I²C." },
	{ "max_rate", PARAM_INT, DEVICE(max_rate), .owner_only = true, .max = 1000000,
	  .preset = "0",
	  .help = "Bytes a second, for a display that loses bytes at the speed of the wire; 0 "
		  "for no limit." },
	{ "replies", PARAM_BOOL, DEVICE(replies), .preset = "yes", .owner_only = true,
	  .help = "`no` if the display's transmit wire is not connected. That needs a named "
		  "`model` and a fixed `baud`, and there are no keys or probes." },
	{ "brightness", PARAM_LEVEL, DEVICE(brightness), .preset = "255",
	  .help = "The brightness until a client sets it." },
	{ "invert_brightness", PARAM_BOOL, DEVICE(invert_brightness), .preset = "no",
	  .help = "For a VFD that gets dimmer as the number rises." },
	{ "contrast", PARAM_LEVEL, DEVICE(contrast), .preset = "128",
	  .help = "The contrast until a client sets it." },
	{ "backlight_timeout", PARAM_SECONDS, DISPLAY(backlight_timeout), .preset = "0",
	  .help = "Darkens an idle display after this long; 0 for never. A key or a "
		  "notification lights it." },
	{ "idle_brightness", PARAM_LEVEL, DISPLAY(idle_brightness), .preset = "0",
	  .help = "The brightness to which `backlight_timeout` dims; 0 is dark." },
	{ "night", PARAM_STRING, DISPLAY(night), .read = read_period, .has_syntax = true,
	  .help = "A period of local time, such as `22:00-07:00`; see [the "
		  "light](content.md#the-light)." },
	{ "night_brightness", PARAM_LEVEL, DISPLAY(night_brightness), .preset = "0",
	  .help = "The highest brightness during `night`; 0 is dark. Keys and notifications "
		  "still light a dark display." },
	{ "wake_only", PARAM_BOOL, DISPLAY(wake_only), .preset = "no",
	  .help = "A key that lights the display does nothing else, and raises no event." },
	{ "scroll_speed", PARAM_NUMBER, DISPLAY(scroll_step), .read = read_scroll_speed, .min = 0.5,
	  .max = 20, .help = "Cells a second; by default 3.33." },
	{ "keypad", PARAM_STRING, DEVICE(keys), .read = read_keypad, .has_syntax = true,
	  .help = "The labels of the keys, with `/` between the rows that begin at A, F, K, P "
		  "and U: `123A/456B/789C/*0#D`. Write `_` for a key without one." },
	{ "input", PARAM_STRING, DEVICE(input), .read = read_inputs, .owner_only = true,
	  .help = "Up to four [input devices](input.md) whose keys work this display, with "
		  "commas between them." },
	{ "menu_timeout", PARAM_SECONDS, DISPLAY(menu_timeout), .preset = "30",
	  .help = "The menu closes after this long without a key; 0 for never." },
	{ "code_topic", PARAM_STRING, DISPLAY(code_topic), .read = read_topic, .format = "topic",
	  .help = "Typing a digit begins a [masked entry](keypad.md#codes), which enter "
		  "publishes here once, unretained. It needs `keypad` or `input`, and no "
		  "`[value]` may match the topic." },
	{ "debounce", PARAM_SECONDS, DEVICE(debounce), .read = read_debounce, .preset = "0.052",
	  .help = "How long a key must be down to count: up to 1.67, in steps of 6.554 ms." },
	{ "probe_interval", PARAM_SECONDS, DEVICE(probe_interval), .preset = "30",
	  .help = "Between readings of the 1-Wire thermometers. With 0 they are read only by "
		  "`probes` with `fresh`." },
	{ "check_interval", PARAM_SECONDS, DEVICE(check_interval), .preset = "15",
	  .help = "Between checks that the display still answers, or that an HD44780 is still "
		  "in step. 0 turns them off." },
	{ "repaint_interval", PARAM_SECONDS, DEVICE(repaint_interval), .preset = "60",
	  .help = "Between repaints, which correct the screen after noise or a power cut. 0 "
		  "turns them off." },
	{ .help = "One for each display. NAME has A to Z, digits, `_` and `-`, and is part of "
		  "its MQTT topics, so it cannot be `status` or `rpc`." },
};

void display_config_init(struct display_config *display)
{
	struct device_config *device = &display->device;

	memset(display, 0, sizeof(*display));
	keys_preset(display_keys, display);
	device->charset = NOT_SET;
	for (size_t i = 0; i < KEY_COUNT; i++)
		device->keys[i] =
			(struct key_config){ .name = { (char)('A' + i) }, .role = NOT_SET };
	display->scroll_step = SCROLL_STEP;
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

/* An HD44780 cannot be asked anything, so its model and its link are told all. */
static void complete_hd44780(struct device_config *device, const struct section *section)
{
	struct hd44780_config *hd44780 = &device->link.hd44780;

	WORD_COPY(device->model, "HD44780");
	hd44780->cols = device->cols;
	hd44780->rows = device->rows;
	hd44780->check_interval = device->check_interval;
	if (!section_find(section, "i2c_address"))
		device->link.i2c_address = backpacks[hd44780->backpack].address;
}

static struct geometry find_size(const struct device_config *device)
{
	struct model model;

	if (device->cols == 0 && known_model(device, &model) && model.size_known)
		return model.size;
	return (struct geometry){ .cols = device->cols, .rows = device->rows };
}

static void section_read_display(struct parser *parser, const struct section *section)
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
	if (display->device.link.kind == LINK_HD44780)
		complete_hd44780(&display->device, section);
	display->device.known_size = find_size(&display->device);
	check_display(parser, index);
}

static void assign_keys(struct parser *parser)
{
	for (size_t i = 0; i < parser->config->display_count; i++)
		input_assign_keys(&parser->config->displays[i].device);
}

const struct section_kind display_section = {
	.name = "display",
	.words = "NAME",
	.keys = display_keys,
	.read = section_read_display,
	.check = assign_keys,
};

#include "lib/protocol/command.h"

#include <assert.h>
#include <string.h>
#include <strings.h>

#include "lib/base/words.h"

/* clang-format off */
#define NUMBER(name, min, max) { name, ARG_NUMBER, min, max }
#define BYTE(name)             NUMBER(name, 0, 255)
#define SPECIAL(name, kind)    { name, kind, 0, 255 }
#define NO_ARGS                { { 0 } }

#define COLUMN  SPECIAL("column", ARG_COLUMN)
#define ROW     SPECIAL("row", ARG_ROW)
#define OUTPUT  SPECIAL("output", ARG_OUTPUT)
#define LOCK    SPECIAL("level", ARG_LOCK)
#define SLOT    NUMBER("slot", 0, 7)
#define BANK    NUMBER("bank", 0, 4)
#define DIGIT   NUMBER("digit", 0, 9)
#define PIXELS  { "pixels", ARG_PIXELS, 0, 31 }

/* With bit 7 set by a poll, 7E and 7F would be the flow-control bytes. */
#define KEY_CODES(name) { name, ARG_KEY_CODES, 0x01, 0x7D }

const struct command commands[COMMAND_COUNT] = {
[CMD_SET_BAUD_RATE]            = { "set_baud_rate",            "\x39", CAN_BAUD,            SAVES | DANGEROUS | SERIAL_ONLY, 0, { SPECIAL("rate", ARG_BAUD) } },
[CMD_SET_CUSTOM_BAUD_RATE]     = { "set_custom_baud_rate",     "\xA4", CAN_CUSTOM_BAUD,     SAVES | DANGEROUS | SERIAL_ONLY, 0, { SPECIAL("rate", ARG_CUSTOM_BAUD) } },
[CMD_SET_I2C_ADDRESS]          = { "set_i2c_address",          "\x33", CAN_I2C,             SAVES | DANGEROUS, 0, { SPECIAL("address", ARG_I2C_ADDRESS) } },
[CMD_SET_PROTOCOL]             = { "set_protocol",             "\xA0", CAN_PROTOCOL,        REMEMBERED, 0, { NUMBER("serial", 0, 1) } },
[CMD_FLOW_CONTROL_ON]          = { "flow_control_on",          "\x3A", CAN_FLOW_CONTROL,    REMEMBERED | SERIAL_ONLY, 0, { NUMBER("full", 1, 79), NUMBER("empty", 0, 78) } },
[CMD_FLOW_CONTROL_OFF]         = { "flow_control_off",         "\x3B", CAN_FLOW_CONTROL,    REMEMBERED | SERIAL_ONLY, 0, NO_ARGS },

[CMD_CLEAR_SCREEN]             = { "clear_screen",             "\x58", 0,                   DRAWS, 0, NO_ARGS },
[CMD_SET_STARTUP_SCREEN]       = { "set_startup_screen",       "\x40", CAN_STARTUP_SCREEN,  SAVES, 0, { SPECIAL("text", ARG_SCREEN) } },
[CMD_AUTO_SCROLL_ON]           = { "auto_scroll_on",           "\x51", 0,                   DRAWS | REMEMBERED, 0, NO_ARGS },
[CMD_AUTO_SCROLL_OFF]          = { "auto_scroll_off",          "\x52", 0,                   REMEMBERED, 0, NO_ARGS },
[CMD_LINE_WRAP_ON]             = { "line_wrap_on",             "\x43", 0,                   REMEMBERED, 0, NO_ARGS },
[CMD_LINE_WRAP_OFF]            = { "line_wrap_off",            "\x44", 0,                   DRAWS | REMEMBERED, 0, NO_ARGS },
[CMD_SET_CURSOR]               = { "set_cursor",               "\x47", 0,                   DRAWS, 0, { COLUMN, ROW } },
[CMD_GO_HOME]                  = { "go_home",                  "\x48", 0,                   DRAWS, 0, NO_ARGS },
[CMD_CURSOR_BACK]              = { "cursor_back",              "\x4C", 0,                   DRAWS, 0, NO_ARGS },
[CMD_CURSOR_FORWARD]           = { "cursor_forward",           "\x4D", 0,                   DRAWS, 0, NO_ARGS },
[CMD_UNDERLINE_CURSOR_ON]      = { "underline_cursor_on",      "\x4A", 0,                   REMEMBERED, 0, NO_ARGS },
[CMD_UNDERLINE_CURSOR_OFF]     = { "underline_cursor_off",     "\x4B", 0,                   REMEMBERED, 0, NO_ARGS },
[CMD_BLOCK_CURSOR_ON]          = { "block_cursor_on",          "\x53", 0,                   REMEMBERED, 0, NO_ARGS },
[CMD_BLOCK_CURSOR_OFF]         = { "block_cursor_off",         "\x54", 0,                   REMEMBERED, 0, NO_ARGS },

[CMD_DEFINE_CHARACTER]         = { "define_character",         "\x4E", 0,                   DRAWS, 0, { SLOT, PIXELS } },
[CMD_SAVE_CHARACTER]           = { "save_character",           "\xC1", CAN_BANKS,           SAVES, 0, { BANK, SLOT, PIXELS } },
[CMD_LOAD_BANK]                = { "load_bank",                "\xC0", CAN_BANKS,           DRAWS, 0, { BANK } },
[CMD_SAVE_STARTUP_CHARACTER]   = { "save_startup_character",   "\xC2", CAN_STARTUP_GLYPHS,  SAVES, 0, { SLOT, PIXELS } },
[CMD_INIT_MEDIUM_DIGITS]       = { "init_medium_digits",       "\x6D", CAN_MEDIUM_DIGITS,   DRAWS, 0, NO_ARGS },
[CMD_PLACE_MEDIUM_DIGIT]       = { "place_medium_digit",       "\x6F", CAN_MEDIUM_DIGITS,   DRAWS, 0, { SPECIAL("row", ARG_DIGIT_ROW), COLUMN, DIGIT } },
[CMD_INIT_LARGE_DIGITS]        = { "init_large_digits",        "\x6E", CAN_LARGE_DIGITS,    DRAWS, 0, NO_ARGS },
[CMD_PLACE_LARGE_DIGIT]        = { "place_large_digit",        "\x23", CAN_LARGE_DIGITS,    DRAWS, 0, { COLUMN, DIGIT } },
[CMD_INIT_HORIZONTAL_BAR]      = { "init_horizontal_bar",      "\x68", CAN_BARS,            DRAWS, 0, NO_ARGS },
[CMD_PLACE_HORIZONTAL_BAR]     = { "place_horizontal_bar",     "\x7C", CAN_BARS,            DRAWS, 0, { COLUMN, ROW, NUMBER("leftward", 0, 1), SPECIAL("length", ARG_BAR_LENGTH) } },
[CMD_INIT_NARROW_VERTICAL_BAR] = { "init_narrow_vertical_bar", "\x73", CAN_BARS,            DRAWS, 0, NO_ARGS },
[CMD_INIT_WIDE_VERTICAL_BAR]   = { "init_wide_vertical_bar",   "\x76", CAN_BARS,            DRAWS, 0, NO_ARGS },
[CMD_PLACE_VERTICAL_BAR]       = { "place_vertical_bar",       "\x3D", CAN_BARS,            DRAWS, 0, { COLUMN, SPECIAL("height", ARG_BAR_HEIGHT) } },

[CMD_GPO_ON]                   = { "gpo_on",                   "\x57", CAN_OUTPUTS,         REMEMBERED, 0, { OUTPUT } },
[CMD_GPO_OFF]                  = { "gpo_off",                  "\x56", CAN_OUTPUTS,         REMEMBERED, 0, { OUTPUT } },
[CMD_LONE_GPO_ON]              = { "gpo_on",                   "\x57", CAN_LONE_OUTPUT,     0, 0, NO_ARGS },
[CMD_LONE_GPO_OFF]             = { "gpo_off",                  "\x56", CAN_LONE_OUTPUT,     0, 0, NO_ARGS },
[CMD_SET_STARTUP_GPO]          = { "set_startup_gpo",          "\xC3", CAN_STARTUP_OUTPUTS, SAVES, 0, { OUTPUT, NUMBER("state", 0, 1) } },

[CMD_ONEWIRE_SEARCH]           = { "onewire_search",       "\xC8\x02", CAN_ONEWIRE,         PACKETS, 0, NO_ARGS },
[CMD_ONEWIRE_TRANSACTION]      = { "onewire_transaction",  "\xC8\x01", CAN_ONEWIRE,         PACKETS, 0, { NUMBER("flags", 0, 11), BYTE("send_bits"), BYTE("receive_bits"), SPECIAL("data", ARG_ONEWIRE_DATA) } },

[CMD_AUTO_TRANSMIT_ON]         = { "auto_transmit_on",         "\x41", CAN_KEYS,            REMEMBERED | SERIAL_ONLY, 0, NO_ARGS },
[CMD_AUTO_TRANSMIT_OFF]        = { "auto_transmit_off",        "\x4F", CAN_KEYS,            REMEMBERED, 0, NO_ARGS },
[CMD_POLL_KEY]                 = { "poll_key",                 "\x26", CAN_KEYS,            0, 1, NO_ARGS },
[CMD_CLEAR_KEY_BUFFER]         = { "clear_key_buffer",         "\x45", CAN_KEYS,            0, 0, NO_ARGS },
[CMD_SET_DEBOUNCE]             = { "set_debounce",             "\x55", CAN_KEYS,            REMEMBERED, 0, { BYTE("time") } },
[CMD_SET_AUTO_REPEAT]          = { "set_auto_repeat",          "\x7E", CAN_KEYS,            REMEMBERED, 0, { NUMBER("mode", 0, 1) } },
[CMD_AUTO_REPEAT_OFF]          = { "auto_repeat_off",          "\x60", CAN_KEYS,            REMEMBERED, 0, NO_ARGS },
[CMD_ASSIGN_KEY_CODES]         = { "assign_key_codes",         "\xD5", CAN_KEY_CODES,       SAVES | DANGEROUS, 0, { KEY_CODES("down"), KEY_CODES("up") } },

[CMD_BACKLIGHT_ON]             = { "backlight_on",             "\x42", 0,                   REMEMBERED, 0, { SPECIAL("minutes", ARG_MINUTES) } },
[CMD_BACKLIGHT_OFF]            = { "backlight_off",            "\x46", 0,                   REMEMBERED, 0, NO_ARGS },
[CMD_SET_BRIGHTNESS]           = { "set_brightness",           "\x99", CAN_BRIGHTNESS,      REMEMBERED, 0, { BYTE("brightness") } },
[CMD_SAVE_BRIGHTNESS]          = { "save_brightness",          "\x98", CAN_BRIGHTNESS,      SAVES, 0, { BYTE("brightness") } },
[CMD_SET_VFD_BRIGHTNESS]       = { "set_brightness",           "\x59", CAN_VFD_BRIGHTNESS,  REMEMBERED, 0, { NUMBER("level", 0, 3) } },
[CMD_SAVE_VFD_BRIGHTNESS]      = { "save_brightness",          "\x91", CAN_VFD_BRIGHTNESS,  SAVES, 0, { NUMBER("level", 0, 3) } },
[CMD_SET_CONTRAST]             = { "set_contrast",             "\x50", CAN_CONTRAST,        REMEMBERED, 0, { BYTE("contrast") } },
[CMD_SAVE_CONTRAST]            = { "save_contrast",            "\x91", CAN_CONTRAST,        SAVES, 0, { BYTE("contrast") } },
[CMD_SET_COLOUR]               = { "set_colour",               "\xD0", CAN_COLOUR,          SAVES, 0, { BYTE("red"), BYTE("green"), BYTE("blue") } },
[CMD_SET_SIZE]                 = { "set_size",                 "\xD1", CAN_RESIZE,          SAVES, 0, { NUMBER("columns", 8, 20), NUMBER("rows", 1, 4) } },

[CMD_SET_REMEMBER]             = { "set_remember",             "\x93", CAN_REMEMBER,        0, 0, { NUMBER("on", 0, 1) } },
[CMD_SET_DATA_LOCK]            = { "set_data_lock",    "\xCA\xF5\xA0", CAN_LOCK,            DANGEROUS, 0, { LOCK } },
[CMD_SAVE_DATA_LOCK]           = { "save_data_lock",   "\xCB\xF5\xA0", CAN_LOCK,            SAVES | DANGEROUS, 0, { LOCK } },
[CMD_WRITE_CUSTOMER_DATA]      = { "write_customer_data",      "\x34", CAN_CUSTOMER_DATA,   SAVES, 0, { SPECIAL("data", ARG_CUSTOMER_DATA) } },
[CMD_READ_CUSTOMER_DATA]       = { "read_customer_data",       "\x35", CAN_CUSTOMER_DATA,   0, 16, NO_ARGS },
[CMD_SET_SERIAL_NUMBER]        = { "set_serial_number",        "\x34", CAN_SERIAL_NUMBER,   SAVES | DANGEROUS | SERIAL_ONLY, 2, { BYTE("first"), BYTE("second") } },
[CMD_READ_SERIAL_NUMBER]       = { "read_serial_number",       "\x35", CAN_SERIAL_NUMBER,   SERIAL_ONLY, 2, NO_ARGS },
[CMD_READ_VERSION]             = { "read_version",             "\x36", CAN_ANSWER,          0, 1, NO_ARGS },
[CMD_READ_MODULE_TYPE]         = { "read_module_type",         "\x37", CAN_ANSWER,          0, 1, NO_ARGS },
};
/* clang-format on */

bool command_named(const struct model *model, const char *name, enum command_id *id,
		   struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };
	bool exists = false;

	for (*id = 0; *id < COMMAND_COUNT; (*id)++) {
		const bool matches = strcasecmp(commands[*id].name, name) == 0;

		if (matches && model_has(model, *id))
			return true;
		exists |= matches;
		suggestion_offer(&suggestion, commands[*id].name);
	}
	if (exists)
		return fail(fault, FAULT_UNSUPPORTED, "the %s has no command %s", model->name,
			    name);
	return fail(fault, FAULT_NOT_FOUND,
		    "name: there is no command \"%.40s\"; `commands` lists them%s%s", name,
		    suggestion.nearest ? ", and the nearest is " : "",
		    suggestion.nearest ? suggestion.nearest : "");
}

bool command_saves(const struct model *model, enum command_id id)
{
	const bool saved_by_adafruit = id == CMD_SET_BRIGHTNESS || id == CMD_SET_CONTRAST ||
				       id == CMD_AUTO_SCROLL_ON || id == CMD_AUTO_SCROLL_OFF;
	const bool saved_by_clones = saved_by_adafruit && id != CMD_SET_BRIGHTNESS;

	/* The manual has both forms of the data lock down as "always remembered". */
	return (commands[id].flags & SAVES) || id == CMD_SET_DATA_LOCK ||
	       (model->dialect == DIALECT_ADAFRUIT && saved_by_adafruit) ||
	       (model->dialect == DIALECT_GENERIC && saved_by_clones);
}

bool command_needs_firmware(const struct model *model, enum command_id id)
{
	return model->dialect_guessed && (id == CMD_SET_BAUD_RATE || id == CMD_WRITE_CUSTOMER_DATA);
}

bool command_needs_confirming(const struct model *model, enum command_id id)
{
	return (commands[id].flags & DANGEROUS) || command_needs_firmware(model, id);
}

bool command_is_locked_out(enum command_id id, uint8_t lock)
{
	const uint8_t flags = commands[id].flags;

	if (command_is_lock(id))
		return false;
	if (lock & LOCK_COMMANDS)
		return true;
	if (command_is_baud(id) || id == CMD_SET_I2C_ADDRESS)
		return lock & LOCK_SPEED;
	if (flags & (SAVES | REMEMBERED))
		return lock & LOCK_SETTINGS;
	return (flags & DRAWS) && (lock & LOCK_TEXT);
}

void message_append(struct message *message, const uint8_t *bytes, size_t size)
{
	assert(message->size + size <= sizeof(message->bytes));
	for (size_t i = 0; i < size; i++)
		message->bytes[message->size++] = bytes[i];
}

void message_add(struct message *message, enum command_id id, const uint8_t *args, size_t size)
{
	const char *opcode = commands[id].opcode;

	message_append(message, &(uint8_t){ COMMAND_PREFIX }, 1);
	message_append(message, (const uint8_t *)opcode, strlen(opcode));
	message_append(message, args, size);
}

void message_add0(struct message *message, enum command_id id)
{
	message_add(message, id, NULL, 0);
}

void message_add1(struct message *message, enum command_id id, uint8_t arg)
{
	message_add(message, id, &arg, 1);
}

/*
 * A lone output has no number, but a sketch that poses as such a model may wait for one. So a
 * command that changes nothing follows: the sketch takes its FE for the number, and prints the
 * rest.
 */
void message_add_output(struct message *message, const struct model *model, size_t index, bool on)
{
	if (model_has(model, CMD_GPO_ON)) {
		message_add1(message, on ? CMD_GPO_ON : CMD_GPO_OFF, (uint8_t)(index + 1));
	} else {
		message_add0(message, on ? CMD_LONE_GPO_ON : CMD_LONE_GPO_OFF);
		message_add0(message, CMD_LINE_WRAP_ON);
	}
}

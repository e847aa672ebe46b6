/* Every command of the manuals, as a table. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/usec.h"
#include "lib/protocol/model.h"

enum {
	COMMAND_PREFIX = 0xFE,
	MAX_COMMAND_ARGS = 4,
	MAX_MESSAGE_SIZE = MAX_CELLS + 16, /* a start-up screen, with room to spare */
};

enum command_id {
	CMD_SET_BAUD_RATE,
	CMD_SET_CUSTOM_BAUD_RATE,
	CMD_SET_I2C_ADDRESS,
	CMD_SET_PROTOCOL,
	CMD_FLOW_CONTROL_ON,
	CMD_FLOW_CONTROL_OFF,

	CMD_CLEAR_SCREEN,
	CMD_SET_STARTUP_SCREEN,
	CMD_AUTO_SCROLL_ON,
	CMD_AUTO_SCROLL_OFF,
	CMD_LINE_WRAP_ON,
	CMD_LINE_WRAP_OFF,
	CMD_SET_CURSOR,
	CMD_GO_HOME,
	CMD_CURSOR_BACK,
	CMD_CURSOR_FORWARD,
	CMD_UNDERLINE_CURSOR_ON,
	CMD_UNDERLINE_CURSOR_OFF,
	CMD_BLOCK_CURSOR_ON,
	CMD_BLOCK_CURSOR_OFF,

	CMD_DEFINE_CHARACTER,
	CMD_SAVE_CHARACTER,
	CMD_LOAD_BANK,
	CMD_SAVE_STARTUP_CHARACTER,
	CMD_INIT_MEDIUM_DIGITS,
	CMD_PLACE_MEDIUM_DIGIT,
	CMD_INIT_LARGE_DIGITS,
	CMD_PLACE_LARGE_DIGIT,
	CMD_INIT_HORIZONTAL_BAR,
	CMD_PLACE_HORIZONTAL_BAR,
	CMD_INIT_NARROW_VERTICAL_BAR,
	CMD_INIT_WIDE_VERTICAL_BAR,
	CMD_PLACE_VERTICAL_BAR,

	CMD_GPO_ON,
	CMD_GPO_OFF,
	CMD_LONE_GPO_ON,
	CMD_LONE_GPO_OFF,
	CMD_SET_STARTUP_GPO,

	CMD_ONEWIRE_SEARCH,
	CMD_ONEWIRE_TRANSACTION,

	CMD_AUTO_TRANSMIT_ON,
	CMD_AUTO_TRANSMIT_OFF,
	CMD_POLL_KEY,
	CMD_CLEAR_KEY_BUFFER,
	CMD_SET_DEBOUNCE,
	CMD_SET_AUTO_REPEAT,
	CMD_AUTO_REPEAT_OFF,
	CMD_ASSIGN_KEY_CODES,

	CMD_BACKLIGHT_ON,
	CMD_BACKLIGHT_OFF,
	CMD_SET_BRIGHTNESS,
	CMD_SAVE_BRIGHTNESS,
	CMD_SET_VFD_BRIGHTNESS,
	CMD_SAVE_VFD_BRIGHTNESS,
	CMD_SET_CONTRAST,
	CMD_SAVE_CONTRAST,
	CMD_SET_COLOUR,
	CMD_SET_SIZE,

	CMD_SET_REMEMBER,
	CMD_SET_DATA_LOCK,
	CMD_SAVE_DATA_LOCK,
	CMD_WRITE_CUSTOMER_DATA,
	CMD_READ_CUSTOMER_DATA,
	CMD_SET_SERIAL_NUMBER,
	CMD_READ_SERIAL_NUMBER,
	CMD_READ_VERSION,
	CMD_READ_MODULE_TYPE,

	COMMAND_COUNT,
};

enum arg_kind {
	ARG_NUMBER, /* from `min` to `max` */
	ARG_COLUMN,
	ARG_ROW,
	ARG_DIGIT_ROW,
	ARG_BAR_LENGTH,
	ARG_BAR_HEIGHT,
	ARG_OUTPUT,
	ARG_MINUTES,
	ARG_BAUD,        /* given as a rate, sent as the dialect's code */
	ARG_CUSTOM_BAUD, /* given as a rate, sent as a divisor of two bytes, the low one first */
	ARG_I2C_ADDRESS, /* as the manuals count: even, and twice what Linux calls it */
	ARG_LOCK,
	/* The rest are blocks of bytes, each from `min` to `max`. */
	ARG_PIXELS,
	ARG_SCREEN,
	ARG_CUSTOMER_DATA,
	ARG_KEY_CODES,
	ARG_ONEWIRE_DATA, /* as many as the second argument, a count of bits, asks for */
};

struct arg {
	const char *name; /* NULL past the last */
	enum arg_kind kind;
	int32_t min, max;
};

enum command_flag {
	DRAWS = 1 << 0, /* changes the screen, the cursor, the slots or how text is laid down */
	SAVES = 1 << 1, /* writes the non-volatile memory */
	REMEMBERED = 1 << 2, /* does so too while "remember" is on */
	DANGEROUS = 1 << 3,  /* can lock the owner out, or cannot be undone */
	SERIAL_ONLY = 1 << 4,
	PACKETS = 1 << 5, /* is answered in 23 2A packets */
};

/* The bits of a data lock. */
enum data_lock {
	LOCK_SPEED = 1 << 3,
	LOCK_SETTINGS = 1 << 4,
	LOCK_COMMANDS = 1 << 6,
	LOCK_TEXT = 1 << 7,
};

struct command {
	const char *name;   /* two rows share one where no model has both */
	const char *opcode; /* what follows FE, ahead of the arguments */
	uint32_t needs;     /* of enum ability */
	uint8_t flags;      /* of enum command_flag */
	uint8_t reply_size; /* bare bytes that come back */
	struct arg args[MAX_COMMAND_ARGS + 1];
};

extern const struct command commands[COMMAND_COUNT];

static inline bool model_has(const struct model *model, enum command_id id)
{
	return model_can(model, commands[id].needs);
}

static inline bool command_is_answered(enum command_id id)
{
	return commands[id].reply_size > 0 || (commands[id].flags & PACKETS);
}

static inline bool command_is_lock(enum command_id id)
{
	return id == CMD_SET_DATA_LOCK || id == CMD_SAVE_DATA_LOCK;
}

static inline bool command_is_baud(enum command_id id)
{
	return id == CMD_SET_BAUD_RATE || id == CMD_SET_CUSTOM_BAUD_RATE;
}

/* The model's command of that name. */
bool command_named(const struct model *model, const char *name, enum command_id *id,
		   struct fault *fault);

/* Whether the command always writes this model's non-volatile memory, or may. */
bool command_saves(const struct model *model, enum command_id id);

/* Whether the command does lasting harm in another dialect, and the model's is only a guess. */
bool command_needs_firmware(const struct model *model, enum command_id id);

bool command_needs_confirming(const struct model *model, enum command_id id);

/* Whether a display ignores the command under this data lock. */
bool command_is_locked_out(enum command_id id, uint8_t lock);

/* Bytes for the wire: one command, or a few that stay together. */
struct message {
	uint8_t bytes[MAX_MESSAGE_SIZE];
	size_t size;
};

void message_append(struct message *message, const uint8_t *bytes, size_t size);

/* Adds a command whose arguments are already checked and encoded. */
void message_add(struct message *message, enum command_id id, const uint8_t *args, size_t size);
void message_add0(struct message *message, enum command_id id);
void message_add1(struct message *message, enum command_id id, uint8_t arg);

/* Adds the command that sets an output's pin. On a model with a lone output it may misprint. */
void message_add_output(struct message *message, const struct model *model, size_t index, bool on);

/* What each display is and can do. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/fault.h"

enum {
	MAX_COLS = 40,
	MAX_ROWS = 6,
	MAX_CELLS = MAX_COLS * MAX_ROWS,
	MAX_OUTPUTS = 8,
	KEY_COUNT = 25,
	DISPLAY_BUFFER_SIZE = 80,
	I2C_REPLY_BUFFER_SIZE = 16,
	DEFAULT_BAUD = 19200,
	DEFAULT_I2C_ADDRESS = 0x28, /* the manuals' 0x50 */
	MODEL_NAME_SIZE = 32,
};

enum dialect {
	DIALECT_CAUTIOUS, /* only what every character model has */
	DIALECT_MODERN,   /* firmware 5.0 and later, and the DevDevil */
	DIALECT_CLASSIC,  /* the VK202-25 rev 3.0 manual */
	DIALECT_24_USB,
	DIALECT_EARLY, /* LCDxxxx and VFDxxxx before firmware 5.0: one output, with no number */
	DIALECT_ADAFRUIT,
	DIALECT_GENERIC, /* a clone that may never answer, such as an Arduino sketch */
	DIALECT_HD44780, /* a bare controller, whose link carries out the commands for text */
};

/* The two styles are bits, and can show together. */
enum cursor { CURSOR_OFF, CURSOR_UNDERLINE, CURSOR_BLOCK, CURSOR_BOTH };

extern const char *const cursor_names[]; /* NULL-ended */

enum glass { GLASS_LCD, GLASS_VFD, GLASS_OLED };

/* The character set in the display's controller. */
enum rom {
	ROM_ASCII, /* not known: only the codes on which all the others agree */
	ROM_A00,
	ROM_A02,
	ROM_EUROPEAN, /* ST7066-0B */
	ROM_VFD,
};

/* Groups of commands that a model has or lacks as a whole. */
enum ability {
	CAN_ANSWER = 1 << 0,
	CAN_BANKS = 1 << 1,
	CAN_BARS = 1 << 2,
	CAN_BAUD = 1 << 3,
	CAN_BRIGHTNESS = 1 << 4,
	CAN_COLOUR = 1 << 5,
	CAN_CONTRAST = 1 << 6,
	CAN_CUSTOM_BAUD = 1 << 7,
	CAN_CUSTOMER_DATA = 1 << 8,
	CAN_FLOW_CONTROL = 1 << 9,
	CAN_I2C = 1 << 10,
	CAN_KEY_CODES = 1 << 11,
	CAN_KEYS = 1 << 12,
	CAN_LARGE_DIGITS = 1 << 13,
	CAN_LOCK = 1 << 14,
	CAN_LONE_OUTPUT = 1 << 15,
	CAN_MEDIUM_DIGITS = 1 << 16,
	CAN_ONEWIRE = 1 << 17,
	CAN_OUTPUTS = 1 << 18,
	CAN_PROTOCOL = 1 << 19,
	CAN_REMEMBER = 1 << 20,
	CAN_RESIZE = 1 << 21,
	CAN_SERIAL_NUMBER = 1 << 22,
	CAN_STARTUP_GLYPHS = 1 << 23,
	CAN_STARTUP_OUTPUTS = 1 << 24,
	CAN_STARTUP_SCREEN = 1 << 25,
	CAN_VFD_BRIGHTNESS = 1 << 26,
};

struct geometry {
	uint8_t cols, rows;
	uint8_t cell_height; /* pixel rows of a custom character that light up: 7 or 8 */
};

static inline size_t geometry_cells(struct geometry size)
{
	return (size_t)size.cols * size.rows;
}

/* A row of the table, resolved for one display's firmware. A plain value. */
struct model {
	char name[MODEL_NAME_SIZE];
	uint8_t type;     /* the answer to FE 37; 0 if it gives none */
	uint8_t firmware; /* the answer to FE 36: 0x57 is 5.7 */
	struct geometry size;
	enum dialect dialect;
	enum glass glass;
	enum rom rom;
	uint8_t outputs;
	const char *keys;     /* the letters of its keypad; "" for none */
	uint32_t abilities;   /* of enum ability */
	uint32_t uncertain;   /* those that some units lack; these print the command's arguments */
	const char *namesake; /* a model of another size that has the same type code, or NULL */
	bool documented;      /* from a manual or firmware source, rather than inferred */
	bool size_known;      /* false where `size` is a guess, for the configuration to correct */
	bool size_certain;    /* it is known, and the configuration does not contradict it */
	bool dialect_guessed; /* it depends on the firmware version, which is not known */
	bool trusted;         /* for the caller to set: documented, and it has identified itself */
	bool shared_pins;     /* its outputs use the keypad's pins */
};

static inline bool model_can(const struct model *model, uint32_t abilities)
{
	return (model->abilities & abilities) == abilities;
}

/*
 * The model that gave these answers. A code that we do not know gives a cautious model; a graphic
 * display is refused by name.
 */
bool model_identify(struct model *model, uint8_t type, uint8_t firmware, struct fault *fault);

/*
 * The model of that name, in any letter case, or "generic" or "HD44780". `firmware` chooses the
 * dialect, unless the name ends in "-classic". If it is 0, a typical version is assumed.
 */
bool model_named(struct model *model, const char *name, uint8_t firmware, struct fault *fault);

/* Every model of the table, by index from 0, classic forms included. False past the last. */
bool model_at(struct model *model, size_t index);

const char *dialect_name(enum dialect dialect);

/* The names of enum rom, NULL-ended, as `charset` takes them. */
extern const char *const rom_names[];

/* Whether this USB identity belongs to a Matrix Orbital display and to nothing else. */
bool usb_id_is_display(uint16_t vendor, uint16_t product);

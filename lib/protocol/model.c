#include "lib/protocol/model.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lib/base/words.h"

#define CLASSIC_SUFFIX "-classic"

enum {
	FIRST_MODERN_FIRMWARE = 0x50,
	FIRST_24_USB_ONEWIRE_FIRMWARE = 0x21,
};

enum trait {
	MANUAL = 1 << 0,      /* the rest of the rows are inferred from names and other programs */
	BY_FIRMWARE = 1 << 1, /* classic before firmware 5.0 */
	ONEWIRE = 1 << 2,
	SHARED_PINS = 1 << 3,
	DEVDEVIL = 1 << 4,     /* modern, although its firmware counts from 1.0 */
	KEYS_UNKNOWN = 1 << 5, /* it has a few keys, which may send any of the letters */
	CONTRAST = 1 << 6,     /* although its dialect or its glass implies none */
	BRIGHTNESS = 1 << 7,   /* the same, from firmware 5.0 */
};

struct row {
	const char *name;
	uint8_t type;
	uint8_t cols, rows; /* 0 where the code does not tell */
	uint8_t outputs;
	enum dialect dialect;
	enum glass glass;
	enum rom rom;
	const char *keys;
	uint8_t traits;
};

#define KEYS_25 "ABCDEFGHIJKLMNOPQRSTUVWXY"
#define KEYS_24 "ABCDEFGHIJKLMNOPQRSTUVWX"
#define KEYS_12 "ABCFGHKLMPQR"
#define KEYS_7 "ABCDEGH"

#define MODERN DIALECT_MODERN
#define USB24 DIALECT_24_USB
#define EARLY DIALECT_EARLY
#define CAUTIOUS DIALECT_CAUTIOUS
#define ADAFRUIT DIALECT_ADAFRUIT
#define LCD GLASS_LCD
#define VFD GLASS_VFD
#define OLED GLASS_OLED

/* clang-format off */
static const struct row table[] = {
	/* name, type, columns, rows, outputs, dialect, glass, ROM, keys, traits */
	{ "LK202-25",         0x08, 20, 2, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, MANUAL | ONEWIRE | BY_FIRMWARE },
	{ "LK202-25-USB",     0x55, 20, 2, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, MANUAL | ONEWIRE },
	{ "VK202-25",         0x0E, 20, 2, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, MANUAL | ONEWIRE | BY_FIRMWARE },
	{ "VK202-25-USB",     0x56, 20, 2, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, MANUAL | ONEWIRE },
	{ "LK404-25",         0x73, 40, 4, 6, MODERN,   LCD,  ROM_EUROPEAN, KEYS_25, MANUAL | ONEWIRE },
	{ "DevDevil-LK202",   0x17, 20, 2, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, MANUAL | ONEWIRE | DEVDEVIL },
	{ "DevDevil-VK202",   0x18, 20, 2, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, MANUAL | ONEWIRE | DEVDEVIL },
	{ "DevDevil-LK204",   0x19, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, MANUAL | ONEWIRE | DEVDEVIL },
	{ "DevDevil-VK204",   0x1A, 20, 4, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, MANUAL | ONEWIRE | DEVDEVIL },
	{ "LK202-24-USB",     0x36, 20, 2, 6, USB24,    LCD,  ROM_A00,      KEYS_24, MANUAL },
	{ "Adafruit",         0x00,  0, 0, 4, ADAFRUIT, LCD,  ROM_ASCII,    "",      MANUAL },

	{ "LCD0821",          0x01,  8, 2, 1, EARLY,    LCD,  ROM_ASCII,    "",      0 },
	{ "OLED0821",         0x03,  8, 2, 1, MODERN,   OLED, ROM_ASCII,    "",      0 },
	{ "LK082-12",         0x48,  8, 2, 0, MODERN,   LCD,  ROM_ASCII,    KEYS_12, BY_FIRMWARE },

	{ "LK162-12",         0x34, 16, 2, 7, MODERN,   LCD,  ROM_ASCII,    KEYS_12, SHARED_PINS | BY_FIRMWARE },
	{ "LK162-12-USB",     0x40, 16, 2, 7, MODERN,   LCD,  ROM_ASCII,    KEYS_12, SHARED_PINS },
	{ "LK162-12-TC",      0x5B, 16, 2, 7, MODERN,   LCD,  ROM_ASCII,    KEYS_12, SHARED_PINS },
	{ "VK162-12",         0x3B, 16, 2, 7, MODERN,   VFD,  ROM_VFD,      KEYS_12, SHARED_PINS | BY_FIRMWARE },
	{ "PK162-12",         0x3A, 16, 2, 7, MODERN,   OLED, ROM_ASCII,    KEYS_12, SHARED_PINS | BY_FIRMWARE | BRIGHTNESS },
	{ "OK162-12",         0x10, 16, 2, 7, MODERN,   OLED, ROM_ASCII,    KEYS_12, SHARED_PINS },
	{ "OK162-12-USB",     0x2D, 16, 2, 7, MODERN,   OLED, ROM_ASCII,    KEYS_12, SHARED_PINS },
	{ "LK162B-7T",        0x32, 16, 2, 0, MODERN,   LCD,  ROM_ASCII,    KEYS_7,  0 },
	{ "LK162B-7T-USB",    0x3F, 16, 2, 0, MODERN,   LCD,  ROM_ASCII,    KEYS_7,  0 },
	{ "LK162-4T",         0x3C, 16, 2, 0, MODERN,   LCD,  ROM_ASCII,    KEYS_25, KEYS_UNKNOWN },
	{ "LK162-4T-USB",     0x3E, 16, 2, 0, MODERN,   LCD,  ROM_ASCII,    KEYS_25, KEYS_UNKNOWN },

	{ "LCD1641",          0x04, 16, 4, 1, EARLY,    LCD,  ROM_ASCII,    "",      0 },

	{ "LCD2021",          0x02, 20, 2, 1, EARLY,    LCD,  ROM_ASCII,    "",      0 },
	{ "VFD2021",          0x0B, 20, 2, 1, EARLY,    VFD,  ROM_ASCII,    "",      0 },
	{ "OK202-25",         0x11, 20, 2, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, 0 },
	{ "OK202-25-USB",     0x2E, 20, 2, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, 0 },
	{ "PK202-25",         0x3D, 20, 2, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, BY_FIRMWARE },
	{ "VK202-24-USB",     0x37, 20, 2, 6, USB24,    VFD,  ROM_VFD,      KEYS_24, 0 },
	{ "PK202-24-USB",     0x42, 20, 2, 6, USB24,    OLED, ROM_ASCII,    KEYS_24, 0 },

	{ "LCD2041",          0x05, 20, 4, 1, EARLY,    LCD,  ROM_ASCII,    "",      0 },
	{ "VFD2041",          0x0C, 20, 4, 1, EARLY,    VFD,  ROM_ASCII,    "",      0 },
	{ "OLED2041",         0x04, 20, 4, 1, MODERN,   OLED, ROM_ASCII,    "",      0 },
	{ "LK204-25",         0x09, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE | BY_FIRMWARE },
	{ "LK204-25-USB",     0x57, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE },
	{ "LK204-25-422",     0x59, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE },
	{ "LK204-25PC",       0x35, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE | BY_FIRMWARE },
	{ "VK204-25",         0x0F, 20, 4, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, ONEWIRE | BY_FIRMWARE },
	{ "VK204-25-USB",     0x58, 20, 4, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, ONEWIRE },
	{ "VK204-25-422",     0x5A, 20, 4, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, ONEWIRE },
	{ "OK204-25",         0x12, 20, 4, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, 0 },
	{ "OK204-25-USB",     0x2F, 20, 4, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, 0 },
	{ "OK204-25-422",     0x30, 20, 4, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, 0 },
	{ "PK204-25",         0x4D, 20, 4, 6, MODERN,   OLED, ROM_ASCII,    KEYS_25, BY_FIRMWARE },
	{ "LK204-7T-1U",      0x2B, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_7,  0 },
	{ "LK204-7T-1U-USB",  0x2C, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_7,  0 },
	{ "LK204A-7T-1U-422", 0x41, 20, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_7,  0 },
	{ "LK204-24-USB",     0x38, 20, 4, 6, USB24,    LCD,  ROM_ASCII,    KEYS_24, ONEWIRE },
	{ "VK204-24-USB",     0x39, 20, 4, 6, USB24,    VFD,  ROM_VFD,      KEYS_24, ONEWIRE },

	{ "VK246-25",         0x1B, 24, 6, 6, MODERN,   VFD,  ROM_ASCII,    KEYS_25, 0 },
	{ "VK246-25-USB",     0x1C, 24, 6, 6, MODERN,   VFD,  ROM_ASCII,    KEYS_25, 0 },
	{ "VK246-25-422",     0x1D, 24, 6, 6, MODERN,   VFD,  ROM_ASCII,    KEYS_25, 0 },

	{ "LCD4021",          0x06, 40, 2, 1, EARLY,    LCD,  ROM_ASCII,    "",      0 },
	{ "VFD4021",          0x0D, 40, 2, 1, EARLY,    VFD,  ROM_ASCII,    "",      0 },
	{ "LK402-12",         0x33, 40, 2, 7, MODERN,   LCD,  ROM_ASCII,    KEYS_12, SHARED_PINS | BY_FIRMWARE },
	{ "VK402-12",         0x49, 40, 2, 7, MODERN,   VFD,  ROM_VFD,      KEYS_12, SHARED_PINS | BY_FIRMWARE },
	{ "LK402-25",         0x4B, 40, 2, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, 0 },
	{ "LK402-25-USB",     0x76, 40, 2, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, 0 },
	{ "LK402-25-422",     0x77, 40, 2, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, 0 },
	{ "VK402-25",         0x4C, 40, 2, 6, MODERN,   VFD,  ROM_VFD,      KEYS_25, 0 },

	{ "LCD4041",          0x07, 40, 4, 1, EARLY,    LCD,  ROM_ASCII,    "",      0 },
	{ "LK404-55",         0x0A, 40, 4, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "VK404-55",         0x4A, 40, 4, 0, CAUTIOUS, VFD,  ROM_ASCII,    "",      0 },
	{ "LK404-AT",         0x31, 40, 4, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "LK404B-25",        0x71, 40, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE },
	{ "LK404-25-USB",     0x74, 40, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE },
	{ "LK404-25-422",     0x75, 40, 4, 6, MODERN,   LCD,  ROM_ASCII,    KEYS_25, ONEWIRE },

	{ "MOS-AL-082",       0x43,  8, 2, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "MOS-AL-204",       0x44, 20, 4, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "MOS-AV-204",       0x45, 20, 4, 0, CAUTIOUS, VFD,  ROM_ASCII,    "",      0 },
	{ "MOS-AL-402",       0x46, 40, 2, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "MOS-AV-402",       0x47, 40, 2, 0, CAUTIOUS, VFD,  ROM_ASCII,    "",      0 },
	{ "MOS",              0x4F,  0, 0, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "MOI",              0x50,  0, 0, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "MOU",              0x51,  0, 0, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      0 },
	{ "X-Board-S",        0x52,  0, 0, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      CONTRAST },
	{ "X-Board-I",        0x53,  0, 0, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      CONTRAST },
	{ "X-Board-U",        0x54,  0, 0, 0, CAUTIOUS, LCD,  ROM_ASCII,    "",      CONTRAST },
};
/* clang-format on */

/* These have no type code, and take their size from the configuration. */
static const struct row families[] = {
	{ .name = "generic", .dialect = DIALECT_GENERIC, .keys = "" },
	{ .name = "HD44780", .dialect = DIALECT_HD44780, .rom = ROM_A00, .keys = "" },
};

/* The names on PC bay inserts begin like this, as in MX2 or MX212. */
static const struct {
	const char *prefix, *name;
} inserts[] = {
	{ "MX2", "LK202-24-USB" }, { "MX3", "VK202-24-USB" },   { "MX4", "LK204-24-USB" },
	{ "MX5", "VK204-24-USB" }, { "MX610", "PK202-24-USB" },
};

/* Type codes that meant another model before firmware 5.0. */
static const struct {
	uint8_t type;
	const char *name;
} old_codes[] = { { 0x03, "LCD2021" }, { 0x04, "LCD1641" } };

/* Type codes that the LK404-25's manual gives to parts with no keypad, whatever the firmware. */
static const struct {
	uint8_t type;
	const char *namesake; /* if its size differs */
} shared_codes[] = {
	{ 0x32, NULL },
	{ 0x3C, NULL },
	{ 0x3E, NULL },
	{ 0x3F, "MOS-AL-202A (20x2)" },
	{ 0x40, "MOS-AV-202A (20x2)" },
	{ 0x41, "MOS-AP-202A (20x2)" },
};

static const struct {
	uint8_t type;
	const char *name;
} graphic_models[] = {
	{ 0x13, "GLC24064" },           { 0x14, "GLK12864-25" },    { 0x15, "GLK24064-25" },
	{ 0x21, "GLK128128-25" },       { 0x22, "GLK12232-25" },    { 0x24, "GLK12232-25-SM" },
	{ 0x25, "GLK24064-16-1U-USB" }, { 0x26, "GLK24064-16-1U" }, { 0x27, "GLK19264-7T-1U-USB" },
	{ 0x28, "GLK12232-16" },        { 0x29, "GLK12232-16-SM" }, { 0x2A, "GLK19264-7T-1U" },
	{ 0x72, "GLK240128-25" },       { 0x78, "GLT320240" },      { 0x79, "GLT480282" },
	{ 0x7A, "GLT240128" },
};

/* Further graphic models, whose names are not known here. */
static const struct {
	uint8_t first, last;
} graphic_codes[] = {
	{ 0x1E, 0x20 }, { 0x23, 0x23 }, { 0x5D, 0x62 }, { 0x68, 0x70 }, { 0x7B, 0x81 }
};

enum {
	IN_EVERY_MANUAL = CAN_ANSWER | CAN_BARS | CAN_BAUD | CAN_REMEMBER | CAN_STARTUP_SCREEN,
	/* What a dialect's LCDs can do with their light; other glass has its own, or nothing. */
	LCD_LEVELS = CAN_BRIGHTNESS | CAN_CONTRAST,
};

static const struct {
	const char *name;
	uint8_t typical_firmware;
	uint32_t abilities;
} dialects[] = {
	[DIALECT_CAUTIOUS] = { "cautious", 0x10, CAN_ANSWER },
	[DIALECT_MODERN] = { "modern", 0x57,
			     IN_EVERY_MANUAL | LCD_LEVELS | CAN_BANKS | CAN_CUSTOM_BAUD |
				     CAN_CUSTOMER_DATA | CAN_I2C | CAN_KEY_CODES |
				     CAN_LARGE_DIGITS | CAN_LOCK | CAN_MEDIUM_DIGITS | CAN_OUTPUTS |
				     CAN_PROTOCOL | CAN_STARTUP_GLYPHS | CAN_STARTUP_OUTPUTS },
	[DIALECT_CLASSIC] = { "classic", 0x30,
			      IN_EVERY_MANUAL | CAN_CONTRAST | CAN_FLOW_CONTROL | CAN_I2C |
				      CAN_MEDIUM_DIGITS | CAN_OUTPUTS | CAN_SERIAL_NUMBER |
				      CAN_STARTUP_OUTPUTS },
	[DIALECT_24_USB] = { "24-USB", 0x10,
			     IN_EVERY_MANUAL | LCD_LEVELS | CAN_OUTPUTS | CAN_SERIAL_NUMBER },
	[DIALECT_EARLY] = { "early", 0x10,
			    LCD_LEVELS | CAN_ANSWER | CAN_BARS | CAN_BAUD | CAN_LONE_OUTPUT |
				    CAN_STARTUP_SCREEN },
	[DIALECT_ADAFRUIT] = { "Adafruit", 0,
			       LCD_LEVELS | CAN_BANKS | CAN_BAUD | CAN_COLOUR | CAN_OUTPUTS |
				       CAN_RESIZE | CAN_STARTUP_OUTPUTS | CAN_STARTUP_SCREEN },
	[DIALECT_GENERIC] = { "generic", 0, LCD_LEVELS },
	[DIALECT_HD44780] = { "HD44780", 0, 0 },
};

const char *const cursor_names[] = { "off", "underline", "block", "both", NULL };
const char *const rom_names[] = { "ascii", "a00", "a02", "european", "vfd", NULL };

static uint32_t abilities_of(const struct row *row, enum dialect dialect, uint8_t firmware)
{
	uint32_t has = dialects[dialect].abilities;
	uint32_t lacks = 0;

	if (row->glass != GLASS_LCD)
		lacks |= LCD_LEVELS;
	if (row->glass == GLASS_VFD && dialect != DIALECT_CAUTIOUS)
		has |= CAN_VFD_BRIGHTNESS;
	if (row->rows < 4)
		lacks |= CAN_LARGE_DIGITS;
	if (row->outputs == 0)
		lacks |= CAN_OUTPUTS | CAN_STARTUP_OUTPUTS;
	if (row->keys[0] != '\0')
		has |= CAN_KEYS;
	/* How many codes FE D5 takes is known only for the full keypad. */
	if (strlen(row->keys) != KEY_COUNT || (row->traits & KEYS_UNKNOWN))
		lacks |= CAN_KEY_CODES;
	if ((row->traits & ONEWIRE) ||
	    (dialect == DIALECT_24_USB && firmware >= FIRST_24_USB_ONEWIRE_FIRMWARE))
		has |= CAN_ONEWIRE;
	has &= ~lacks;
	if (row->traits & CONTRAST)
		has |= CAN_CONTRAST;
	if ((row->traits & BRIGHTNESS) && dialect == DIALECT_MODERN)
		has |= CAN_BRIGHTNESS;
	return has;
}

static enum dialect dialect_of(const struct row *row, uint8_t firmware)
{
	if (firmware != 0 && firmware < FIRST_MODERN_FIRMWARE && (row->traits & BY_FIRMWARE))
		return DIALECT_CLASSIC;
	if (firmware >= FIRST_MODERN_FIRMWARE && row->dialect == DIALECT_EARLY)
		return DIALECT_MODERN; /* reissued under the same type code */
	return row->dialect;
}

static void note_uncertainties(struct model *model)
{
	if (model->dialect == DIALECT_CLASSIC && !model->documented)
		model->uncertain = CAN_ONEWIRE | CAN_REMEMBER;
	if (model->dialect == DIALECT_24_USB)
		model->uncertain = CAN_ONEWIRE;
	for (size_t i = 0; i < ARRAY_SIZE(shared_codes); i++) {
		if (shared_codes[i].type == model->type) {
			model->uncertain |= CAN_KEYS;
			model->namesake = shared_codes[i].namesake;
		}
	}
	model->size_certain =
		model->size_known && model->dialect != DIALECT_CAUTIOUS && !model->namesake;
}

static void fill_model(struct model *model, const struct row *row, bool named_classic,
		       uint8_t firmware)
{
	const enum dialect dialect = named_classic ? DIALECT_CLASSIC : dialect_of(row, firmware);
	const bool classic = dialect == DIALECT_CLASSIC;
	const bool guessed = firmware == 0 && !classic &&
			     ((row->traits & BY_FIRMWARE) || dialect == DIALECT_EARLY);
	const bool size_known = row->cols > 0;
	const uint8_t guessed_cols = dialect == DIALECT_ADAFRUIT ? 16 : 20;

	if (firmware == 0)
		firmware = row->traits & DEVDEVIL ? 0x10 : dialects[dialect].typical_firmware;

	*model = (struct model){
		.type = row->type,
		.firmware = firmware,
		.size = { size_known ? row->cols : guessed_cols, size_known ? row->rows : 2,
			  classic && row->glass == GLASS_VFD ? 7 : 8 },
		.dialect = dialect,
		.glass = row->glass,
		.rom = row->rom,
		.outputs = row->outputs,
		.keys = row->keys,
		.abilities = abilities_of(row, dialect, firmware),
		/* The only classic manual that we have is the VFD's. */
		.documented = (row->traits & MANUAL) && (!classic || row->glass == GLASS_VFD),
		.size_known = size_known,
		.dialect_guessed = guessed,
		.shared_pins = row->traits & SHARED_PINS,
	};
	snprintf(model->name, sizeof(model->name), "%s%s", row->name,
		 classic ? CLASSIC_SUFFIX : "");
	note_uncertainties(model);
}

static bool refuse_graphic(const char *name, struct fault *fault)
{
	return fail(fault, FAULT_UNSUPPORTED,
		    "the %s is a graphic display, and only character displays are supported", name);
}

static const struct row *row_of_type(uint8_t type, uint8_t firmware)
{
	const char *name = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(old_codes); i++)
		if (old_codes[i].type == type && firmware < FIRST_MODERN_FIRMWARE)
			name = old_codes[i].name;
	for (size_t i = ARRAY_SIZE(table); i-- > 0 && type != 0;)
		if (name ? strcmp(table[i].name, name) == 0 : table[i].type == type)
			return &table[i];
	return NULL;
}

bool model_identify(struct model *model, uint8_t type, uint8_t firmware, struct fault *fault)
{
	char name[MODEL_NAME_SIZE];
	const struct row unknown = { .name = name, .type = type, .keys = "" };
	const struct row *row = row_of_type(type, firmware);

	for (size_t i = 0; i < ARRAY_SIZE(graphic_models); i++)
		if (graphic_models[i].type == type)
			return refuse_graphic(graphic_models[i].name, fault);
	snprintf(name, sizeof(name), "model of type %02X", type);
	for (size_t i = 0; i < ARRAY_SIZE(graphic_codes); i++)
		if (type >= graphic_codes[i].first && type <= graphic_codes[i].last)
			return refuse_graphic(name, fault);

	snprintf(name, sizeof(name), "unknown-%02X", type);
	fill_model(model, row ? row : &unknown, false, MAX(firmware, 1));
	model->firmware = firmware;
	return true;
}

/* The row of the model that model_at() counts as `index`, or NULL. */
static const struct row *row_at(size_t index, bool *classic)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		const size_t forms = table[i].traits & BY_FIRMWARE ? 2 : 1;

		*classic = index == 1;
		if (index < forms)
			return &table[i];
		index -= forms;
	}
	return NULL;
}

bool model_at(struct model *model, size_t index)
{
	bool classic;
	const struct row *row = row_at(index, &classic);

	if (row)
		fill_model(model, row, classic, 0);
	return row != NULL;
}

bool model_named(struct model *model, const char *name, uint8_t firmware, struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };
	const struct row *row;
	bool classic;

	for (size_t i = 0; i < ARRAY_SIZE(inserts); i++)
		if (strncasecmp(name, inserts[i].prefix, strlen(inserts[i].prefix)) == 0)
			name = inserts[i].name;
	for (size_t i = 0; (row = row_at(i, &classic)); i++) {
		struct model candidate;

		fill_model(&candidate, row, classic, 0);
		if (strcasecmp(candidate.name, name) == 0) {
			fill_model(model, row, classic, firmware);
			return true;
		}
		suggestion_offer(&suggestion, row->name);
	}
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		if (strcasecmp(families[i].name, name) == 0) {
			fill_model(model, &families[i], false, 0);
			return true;
		}
		suggestion_offer(&suggestion, families[i].name);
	}
	for (size_t i = 0; i < ARRAY_SIZE(graphic_models); i++)
		if (strcasecmp(graphic_models[i].name, name) == 0)
			return refuse_graphic(graphic_models[i].name, fault);
	return fail(fault, FAULT_NOT_FOUND, "there is no model \"%.40s\"; the nearest is %s", name,
		    suggestion.nearest ? suggestion.nearest : table[0].name);
}

const char *dialect_name(enum dialect dialect)
{
	return dialects[dialect].name;
}

bool usb_id_is_display(uint16_t vendor, uint16_t product)
{
	static const struct {
		uint16_t vendor, first, last;
	} ranges[] = {
		{ 0x0403, 0xFA00, 0xFA06 },
		{ 0x1B3D, 0x0100, 0x01FF },
		{ 0x1B3D, 0x4701, 0x4701 },
		{ 0x1B3D, 0x9300, 0x931F },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		if (vendor == ranges[i].vendor && product >= ranges[i].first &&
		    product <= ranges[i].last)
			return true;
	return false;
}

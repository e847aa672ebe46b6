#include "lib/sim/quirks.h"

#include <stdio.h>

#include "lib/sim/parts.h"

/* The commands of each generation of firmware. A command that is lacking prints its arguments. */
enum {
	LCD_LEVELS = CAN_BRIGHTNESS | CAN_CONTRAST,
	OLDEST = CAN_ANSWER | CAN_BARS | CAN_BAUD | CAN_I2C | CAN_STARTUP_SCREEN,
	EARLY = OLDEST | CAN_LONE_OUTPUT,
	/* Before firmware 5.0, without FE C8 and FE 93. */
	LEGACY = OLDEST | CAN_FLOW_CONTROL | CAN_KEYS | CAN_OUTPUTS | CAN_SERIAL_NUMBER,
	REVISION_3 = LEGACY | CAN_MEDIUM_DIGITS | CAN_ONEWIRE | CAN_REMEMBER | CAN_STARTUP_OUTPUTS,
	VERSION_5 = OLDEST | CAN_BANKS | CAN_CUSTOM_BAUD | CAN_CUSTOMER_DATA | CAN_LOCK |
		    CAN_MEDIUM_DIGITS | CAN_OUTPUTS | CAN_PROTOCOL | CAN_REMEMBER |
		    CAN_STARTUP_GLYPHS | CAN_STARTUP_OUTPUTS,
	VERSION_5_LK = VERSION_5 | LCD_LEVELS | CAN_KEYS | CAN_ONEWIRE,
	USB_24 = CAN_ANSWER | CAN_BARS | CAN_BAUD | CAN_KEYS | CAN_OUTPUTS | CAN_REMEMBER |
		 CAN_SERIAL_NUMBER | CAN_STARTUP_SCREEN | LCD_LEVELS,
	BACKPACK = CAN_BANKS | CAN_BAUD | CAN_COLOUR | CAN_OUTPUTS | CAN_RESIZE |
		   CAN_STARTUP_OUTPUTS | CAN_STARTUP_SCREEN | LCD_LEVELS,
};

enum { BACKPACK_CONTRAST = 200 };

struct quirk {
	const char *name;
	uint8_t type, firmware, cols, rows, outputs;
	enum dialect dialect;
	uint32_t abilities;
	struct sim_traits traits; /* but for the buffer's size and the firmware's speed */
};

/* clang-format off */
static const struct quirk quirks[] = {
	/* name, type, firmware, columns, rows, outputs, dialect, abilities, traits */

	/* Before firmware 5.0. The VK204-25 has 00 as its brightest level, and the VK202-25 03. */
	{ "legacy-lk204",        0x09, 0x21, 20, 4, 6, DIALECT_CLASSIC,  LEGACY | LCD_LEVELS,                 { 0 } },
	{ "legacy-lk202",        0x08, 0x21, 20, 2, 6, DIALECT_CLASSIC,  LEGACY | LCD_LEVELS,                 { 0 } },
	{ "legacy-vk204",        0x0F, 0x21, 20, 4, 6, DIALECT_CLASSIC,  LEGACY | CAN_VFD_BRIGHTNESS,         { 0 } },
	{ "legacy-lk204-bridge", 0x09, 0x21, 20, 4, 6, DIALECT_CLASSIC,  LEGACY | LCD_LEVELS | CAN_ONEWIRE,   { 0 } },
	{ "legacy-vk202",        0x0E, 0x19, 20, 2, 6, DIALECT_CLASSIC,  REVISION_3 | CAN_VFD_BRIGHTNESS,     { 0 } },

	/* The same type codes as first made, and as reissued, when FE 56 gained a number. */
	{ "early-lcd2041",       0x05, 0x12, 20, 4, 1, DIALECT_EARLY,    EARLY | LCD_LEVELS,                  { 0 } },
	{ "reissued-lcd2041",    0x05, 0x53, 20, 4, 1, DIALECT_MODERN,   VERSION_5 | LCD_LEVELS,              { 0 } },
	{ "reissued-vfd2041",    0x0C, 0x53, 20, 4, 1, DIALECT_MODERN,   VERSION_5 | CAN_VFD_BRIGHTNESS,      { 0 } },
	{ "reissued-lcd4041",    0x07, 0x53, 40, 4, 1, DIALECT_MODERN,   VERSION_5 | LCD_LEVELS,              { 0 } },
	{ "reissued-lcd0821",    0x01, 0x53,  8, 2, 1, DIALECT_MODERN,   VERSION_5 | LCD_LEVELS,              { 0 } },

	/* Type codes that were later given to models of another size. */
	{ "early-lcd2021",       0x03, 0x12, 20, 2, 1, DIALECT_EARLY,    EARLY | LCD_LEVELS,                  { 0 } },
	{ "early-lcd1641",       0x04, 0x12, 16, 4, 1, DIALECT_EARLY,    EARLY | LCD_LEVELS,                  { 0 } },
	{ "mos-al202",           0x3F, 0x53, 20, 2, 3, DIALECT_MODERN,   VERSION_5 | LCD_LEVELS,              { 0 } },
	{ "mos-ap202",           0x41, 0x53, 20, 2, 3, DIALECT_MODERN,   VERSION_5 | LCD_LEVELS,              { 0 } },

	/* An Arduino sketch for LCD Smartie or LCDproc. */
	{ "sketch",              0x00, 0x00, 20, 4, 0, DIALECT_CAUTIOUS, LCD_LEVELS,
	  { .boot_time = MSEC(1500), .never_wraps = true, .saves_settings = true } },

	/* Adafruit's backpack as it is sold, on USB and on its TTL input. */
	{ "backpack",            0x00, 0x00, 16, 2, 4, DIALECT_ADAFRUIT, BACKPACK, { .any_baud = true } },
	{ "backpack-ttl",        0x00, 0x00, 16, 2, 4, DIALECT_ADAFRUIT, BACKPACK, { 0 } },

	{ "light-mutes-queries", 0x36, 0x10, 20, 2, 6, DIALECT_24_USB,   USB_24,
	  { .light_mutes_type = true, .light_mutes_version = true } },
	{ "late-i2c",            0x09, 0x57, 20, 4, 6, DIALECT_MODERN,   VERSION_5_LK,
	  { .acks_when_busy = true, .latency = MSEC(8) } },

	/* Three very old manuals have FE 56 as "on". */
	{ "swapped-gpo",         0x09, 0x10, 20, 4, 6, DIALECT_CLASSIC,  LEGACY | CAN_CONTRAST, { .swaps_gpo_commands = true } },
	{ "swapped-lone-gpo",    0x05, 0x10, 20, 4, 1, DIALECT_EARLY,    EARLY | LCD_LEVELS,    { .swaps_gpo_commands = true } },

	/* Levels that the name of the model does not imply. */
	{ "x-board",             0x52, 0x10, 20, 2, 0, DIALECT_CAUTIOUS, CAN_ANSWER | CAN_CONTRAST,             { 0 } },
	{ "pk162",               0x3A, 0x53, 16, 2, 7, DIALECT_MODERN,   VERSION_5 | CAN_BRIGHTNESS | CAN_KEYS, { 0 } },
};

#define SKETCH 0x00, 0x00, 20, 4, 0, DIALECT_CAUTIOUS

/* Sketches that leave out, or get wrong, commands that every real display has. */
static const struct quirk faulty_sketches[] = {
	{ "sketch-as-lcd2041",   0x05, 0x11, 20, 4, 1, DIALECT_EARLY, CAN_ANSWER | CAN_OUTPUTS | LCD_LEVELS,
	  { .never_wraps = true, .saves_settings = true, .swallows = true, .ignores_gpo_number = true } },
	{ "sketch-without-clear",  SKETCH, LCD_LEVELS, { .never_wraps = true, .lacks = "\x58\x46", .swallows = true } },
	{ "sketch-without-light",  SKETCH, 0,          { .never_wraps = true, .lacks = "\x42\x46" } },
	{ "sketch-without-glyphs", SKETCH, LCD_LEVELS, { .never_wraps = true, .lacks = "\x4E" } },
};
/* clang-format on */

static struct model model_of(const struct quirk *quirk)
{
	const bool is_vfd = quirk->abilities & CAN_VFD_BRIGHTNESS;
	struct model model = {
		.type = quirk->type,
		.firmware = quirk->firmware,
		.size = { .cols = quirk->cols, .rows = quirk->rows, .cell_height = CELL_HEIGHT },
		.dialect = quirk->dialect,
		.glass = is_vfd ? GLASS_VFD : GLASS_LCD,
		.rom = is_vfd ? ROM_VFD : ROM_A00,
		.outputs = quirk->outputs,
		.keys = quirk->abilities & CAN_KEYS ? "ABCDEFGHIJKLMNOPQRSTUVWXY" : "",
		.abilities = quirk->abilities,
	};

	snprintf(model.name, sizeof(model.name), "%s", quirk->name);
	return model;
}

static struct sim *create(const struct quirk *quirk)
{
	const struct model model = model_of(quirk);
	struct sim *sim = sim_create(&model);
	const struct sim_traits usual = sim->traits;

	sim->traits = quirk->traits;
	sim->traits.buffer_size = usual.buffer_size;
	sim->traits.byte_time = usual.byte_time;
	if (sim_is_adafruit(sim))
		sim->state.settings.contrast = sim->state.memory.settings.contrast =
			BACKPACK_CONTRAST;
	return sim;
}

struct sim *sim_create_quirk(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(quirks); i++)
		if (strcmp(quirks[i].name, name) == 0)
			return create(&quirks[i]);
	for (size_t i = 0; i < ARRAY_SIZE(faulty_sketches); i++)
		if (strcmp(faulty_sketches[i].name, name) == 0)
			return create(&faulty_sketches[i]);
	return NULL;
}

const char *sim_quirk_name(size_t index)
{
	return index < ARRAY_SIZE(quirks) ? quirks[index].name : NULL;
}

/* The commands that change a setting, which may be the one in effect or the one saved. */

#include "lib/protocol/baud.h"
#include "lib/sim/parts.h"

struct sim_settings sim_settings_factory(const struct model *model)
{
	const bool is_classic_vk202 = model->dialect == DIALECT_CLASSIC && model->type == 0x0E;
	const uint8_t brightest_vfd = is_classic_vk202 ? 3 : 0;
	struct sim_settings settings = {
		.baud = model->dialect == DIALECT_ADAFRUIT ? 9600 : DEFAULT_BAUD,
		.i2c_address = DEFAULT_I2C_ADDRESS,
		.size = model->size,
		.scroll = true,
		.wrap = true,
		.backlight = true,
		.brightness = model->glass == GLASS_VFD ? brightest_vfd : 255,
		.contrast = 128,
		.colour = { 255, 255, 255 },
		.auto_transmit = true,
		.debounce = 8,
		.repeat = SIM_REPEAT_OFF,
	};

	for (size_t key = 0; key < KEY_COUNT; key++) {
		settings.key_codes[key] = (uint8_t)('A' + key);
		settings.key_codes[KEY_COUNT + key] = (uint8_t)('a' + key);
	}
	return settings;
}

#define SETTING(member) offsetof(struct sim_settings, member)

/* The settings that one command turns on and another off. */
static const struct {
	enum command_id on, off;
	size_t offset;
} switches[] = {
	{ CMD_FLOW_CONTROL_ON, CMD_FLOW_CONTROL_OFF, SETTING(flow_control) },
	{ CMD_AUTO_SCROLL_ON, CMD_AUTO_SCROLL_OFF, SETTING(scroll) },
	{ CMD_LINE_WRAP_ON, CMD_LINE_WRAP_OFF, SETTING(wrap) },
	{ CMD_UNDERLINE_CURSOR_ON, CMD_UNDERLINE_CURSOR_OFF, SETTING(underline) },
	{ CMD_BLOCK_CURSOR_ON, CMD_BLOCK_CURSOR_OFF, SETTING(block) },
	{ CMD_BACKLIGHT_ON, CMD_BACKLIGHT_OFF, SETTING(backlight) },
	{ CMD_LONE_GPO_ON, CMD_LONE_GPO_OFF, SETTING(outputs) },
	{ CMD_AUTO_TRANSMIT_ON, CMD_AUTO_TRANSMIT_OFF, SETTING(auto_transmit) },
};

/* The settings that are a command's arguments as they come: so many bytes from `offset`. */
static const struct {
	size_t offset, size;
} copies[COMMAND_COUNT] = {
	[CMD_FLOW_CONTROL_ON] = { SETTING(full_mark), 2 },
	[CMD_SET_DATA_LOCK] = { SETTING(lock), 1 },
	[CMD_SAVE_DATA_LOCK] = { SETTING(lock), 1 },
	[CMD_SET_SIZE] = { SETTING(size), 2 },
	[CMD_BACKLIGHT_ON] = { SETTING(backlight_minutes), 1 },
	[CMD_SET_BRIGHTNESS] = { SETTING(brightness), 1 },
	[CMD_SAVE_BRIGHTNESS] = { SETTING(brightness), 1 },
	[CMD_SET_VFD_BRIGHTNESS] = { SETTING(brightness), 1 },
	[CMD_SAVE_VFD_BRIGHTNESS] = { SETTING(brightness), 1 },
	[CMD_SET_CONTRAST] = { SETTING(contrast), 1 },
	[CMD_SAVE_CONTRAST] = { SETTING(contrast), 1 },
	[CMD_SET_COLOUR] = { SETTING(colour), 3 },
	[CMD_SET_DEBOUNCE] = { SETTING(debounce), 1 },
	[CMD_ASSIGN_KEY_CODES] = { SETTING(key_codes), 2 * KEY_COUNT },
};

/* The backpack always wraps, has no timer for its light, and turns both cursors off together. */
static void apply_adafruit(struct sim_settings *settings, enum command_id id)
{
	settings->wrap = true;
	settings->backlight_minutes = 0;
	settings->backlight |= (commands[id].needs & (CAN_BRIGHTNESS | CAN_COLOUR)) != 0;
	if (id == CMD_UNDERLINE_CURSOR_OFF || id == CMD_BLOCK_CURSOR_OFF)
		settings->underline = settings->block = false;
}

void sim_settings_apply(struct sim_settings *settings, const struct model *model,
			enum command_id id, const uint8_t *args)
{
	uint8_t *const bytes = (uint8_t *)settings;

	memcpy(&bytes[copies[id].offset], args, copies[id].size);
	for (size_t i = 0; i < ARRAY_SIZE(switches); i++)
		if (id == switches[i].on || id == switches[i].off)
			*(bool *)&bytes[switches[i].offset] = id == switches[i].on;
	if (id == CMD_SET_BAUD_RATE && baud_from_code(model, args[0]) != 0)
		settings->baud = baud_from_code(model, args[0]);
	else if (id == CMD_SET_CUSTOM_BAUD_RATE)
		settings->baud = baud_from_divisor((uint16_t)(args[0] | args[1] << 8));
	else if (id == CMD_SET_I2C_ADDRESS)
		settings->i2c_address = args[0] / 2;
	else if (id == CMD_SET_PROTOCOL)
		settings->replies_on_i2c = args[0] == 0;
	else if (id == CMD_GPO_ON || id == CMD_GPO_OFF)
		settings->outputs[args[0] - 1] = id == CMD_GPO_ON;
	else if (id == CMD_SET_AUTO_REPEAT)
		settings->repeat = args[0] ? SIM_REPEAT_UP_DOWN : SIM_REPEAT_RESEND;
	else if (id == CMD_AUTO_REPEAT_OFF)
		settings->repeat = SIM_REPEAT_OFF;
	if (model->dialect == DIALECT_ADAFRUIT)
		apply_adafruit(settings, id);
}

bool sim_settings_hold(const struct sim_settings *settings, enum command_id id, const uint8_t *args)
{
	return copies[id].size > 0 &&
	       memcmp((const uint8_t *)settings + copies[id].offset, args, copies[id].size) == 0;
}

void sim_settings_activate(struct sim *sim, const struct sim_settings *settings)
{
	const struct sim_settings old = sim->state.settings;

	sim->state.settings = *settings;
	sim->state.model.size = settings->size;
	for (size_t i = 0; i < MAX_OUTPUTS; i++)
		if (settings->outputs[i] != old.outputs[i])
			sim_emit(sim, SIM_OUTPUT, i, settings->outputs[i]);
	if (settings->backlight != old.backlight || settings->brightness != old.brightness)
		sim_emit(sim, SIM_LIGHT, settings->brightness, settings->backlight);
}

void sim_settings_start_timer(struct sim *sim)
{
	const uint8_t minutes = sim->state.settings.backlight_minutes;

	sim->dark_at = minutes > 0 ? sim->now + MINUTES(minutes) : USEC_NEVER;
}

void sim_set_baud(struct sim *sim, uint32_t baud)
{
	sim->state.settings.baud = sim->state.memory.settings.baud = MAX(baud, 1);
}

void sim_set_i2c_address(struct sim *sim, uint8_t address)
{
	sim->state.settings.i2c_address = sim->state.memory.settings.i2c_address = address;
}

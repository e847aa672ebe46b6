#include "daemon/base/clock.h"
#include "daemon/device/device.h"

#define SETTLING_TIME SECONDS(2)

enum { VFD_LEVELS = 4, VFD_STEP = 256 / VFD_LEVELS };

static enum command_id level_command(const struct device *device, enum setting level)
{
	if (level == SETTING_CONTRAST)
		return CMD_SET_CONTRAST;
	return model_has(&device->model, CMD_SET_VFD_BRIGHTNESS) ? CMD_SET_VFD_BRIGHTNESS
								 : CMD_SET_BRIGHTNESS;
}

bool device_has_level(const struct device *device, enum setting level)
{
	return !device->model_known || model_has(&device->model, level_command(device, level));
}

static bool saves_level(const struct device *device, enum setting level)
{
	return command_saves(&device->model, level_command(device, level));
}

/* Only the classic VK202-25's manual has level 0 as the dimmest. */
static bool brightness_is_reversed(const struct device *device)
{
	const struct model *model = &device->model;
	const bool rises = model->glass != GLASS_VFD ||
			   (model->dialect == DIALECT_CLASSIC && model->documented);

	return rises == device->config.invert_brightness;
}

static uint8_t to_wire(const struct device *device, enum setting setting, uint8_t value)
{
	if (setting != SETTING_BRIGHTNESS)
		return value;

	const uint8_t level = brightness_is_reversed(device) ? UINT8_MAX - value : value;

	return device->model.glass == GLASS_VFD ? level / VFD_STEP : level;
}

static uint8_t from_wire(const struct device *device, enum setting setting, uint8_t level)
{
	const bool vfd = device->model.glass == GLASS_VFD;
	const int32_t top = vfd ? VFD_LEVELS - 1 : UINT8_MAX;
	const int32_t rising = brightness_is_reversed(device) ? top - level : level;

	if (setting != SETTING_BRIGHTNESS)
		return level;
	return (uint8_t)(vfd ? (rising + 1) * VFD_STEP - 1 : rising);
}

static void on_settle_timer(struct timer *timer, usec_t now)
{
	struct device *device = container_of(timer, struct device, settings.settle_timer);
	struct settings *settings = &device->settings;

	for (enum setting level = SETTING_BRIGHTNESS; level <= SETTING_CONTRAST; level++) {
		const bool changes = settings->settled[level] != settings->wanted[level];

		if (!(settings->settling & 1U << level) ||
		    (changes && !saved_info_spend_save(device, now)))
			continue;
		if (settings->settled[level] == NOT_SET)
			settings->stale |= 1U << level;
		settings->settled[level] = settings->wanted[level];
		settings->settling &= ~(1U << level);
	}
	if (settings->settling != 0) {
		timer_set(timer, saved_info_next_save(device));
		device_log(
			device, LOG_WARNING,
			"this display saves each change of brightness or contrast, and its budget "
			"of saves is spent; the change will be made within the hour");
	}
	channel_request_frame(&device->channel);
}

void settings_invalidate(struct device *device, enum setting setting)
{
	device->settings.stale |= 1U << setting;
	channel_request_frame(&device->channel);
}

/* Any light command stops the display's timer. */
static void stop_light_timer(struct device *device)
{
	if (device->settings.light_is_timed)
		settings_invalidate(device, SETTING_LIGHT);
	device->settings.light_is_timed = false;
	timer_set(&device->settings.dark_timer, USEC_NEVER);
}

static void settle(struct device *device, enum setting level)
{
	if (saves_level(device, level) && device->settings.in_use) {
		device->settings.settling |= 1U << level;
		timer_set(&device->settings.settle_timer, clock_now() + SETTLING_TIME);
	} else {
		device->settings.settled[level] = device->settings.wanted[level];
	}
}

uint8_t device_setting(const struct device *device, enum setting setting)
{
	return device->settings.wanted[setting];
}

void device_set(struct device *device, enum setting setting, uint8_t value)
{
	device->settings.wanted[setting] = value;
	if (setting == SETTING_LIGHT)
		stop_light_timer(device);
	else if (setting != SETTING_CURSOR)
		settle(device, setting);
	channel_request_frame(&device->channel);
	device_emit(device, EVENT_DEVICE_CHANGED);
	device_emit(device, EVENT_SAVE_SOON);
}

static int16_t configured_level(const struct device_config *config, enum setting level)
{
	if (level == SETTING_BRIGHTNESS)
		return (int16_t)(config->brightness_configured ? config->brightness : NOT_SET);
	return (int16_t)(config->contrast_configured ? config->contrast : NOT_SET);
}

void settings_follow_config(struct device *device, const struct device_config *old)
{
	const struct device_config *config = &device->config;
	const uint8_t values[] = { config->brightness, config->contrast };

	for (enum setting level = SETTING_BRIGHTNESS; level <= SETTING_CONTRAST; level++) {
		const int16_t configured = configured_level(config, level);

		if (configured != configured_level(old, level) &&
		    (configured != NOT_SET || !saves_level(device, level)))
			device_set(device, level, values[level]);
	}
}

static void on_dark_timer(struct timer *timer, UNUSED usec_t now)
{
	device_set(container_of(timer, struct device, settings.dark_timer), SETTING_LIGHT, false);
}

bool device_set_lighting(struct device *device, enum lighting lighting, uint8_t max_brightness)
{
	if (lighting == device->settings.lighting &&
	    max_brightness == device->settings.max_brightness)
		return false;
	if (lighting != device->settings.lighting)
		stop_light_timer(device);
	device->settings.lighting = lighting;
	device->settings.max_brightness = max_brightness;
	channel_request_frame(&device->channel);
	return true;
}

bool device_is_lit(const struct device *device)
{
	if (device->settings.lighting == LIGHTING_AS_SET)
		return device->settings.wanted[SETTING_LIGHT];
	return device->settings.lighting == LIGHTING_LIT;
}

bool settings_has_sent(const struct device *device, enum setting setting, uint8_t level)
{
	return device->settings.settled[setting] == device->settings.wanted[setting] &&
	       to_wire(device, setting, device->settings.sent[setting]) == level;
}

void settings_follow_level(struct device *device, enum setting setting, uint8_t level)
{
	const uint8_t value = from_wire(device, setting, level);

	device->settings.settled[setting] = device->settings.sent[setting] = value;
	if (setting == SETTING_BRIGHTNESS && !device->settings.sent[SETTING_LIGHT])
		settings_invalidate(device, SETTING_LIGHT); /* a brightness may turn it on */
	device_set(device, setting, value);
}

void settings_follow_light(struct device *device, bool on, usec_t duration)
{
	device->settings.sent[SETTING_LIGHT] = on;
	if (on)
		settings_invalidate(device, SETTING_BRIGHTNESS);
	device_set(device, SETTING_LIGHT, on);
	device->settings.light_is_timed = duration > 0;
	timer_set(&device->settings.dark_timer, usec_after(clock_now(), duration));
}

static uint8_t settled_level(const struct device *device, enum setting level)
{
	return device->settings.settled[level] == NOT_SET
		       ? device->settings.wanted[level]
		       : (uint8_t)device->settings.settled[level];
}

uint32_t settings_take_changes(struct device *device, enum cursor cursor)
{
	struct settings *settings = &device->settings;
	const uint8_t cap =
		saves_level(device, SETTING_BRIGHTNESS) ? UINT8_MAX : settings->max_brightness;
	const uint8_t due[] = {
		[SETTING_BRIGHTNESS] = MIN(settled_level(device, SETTING_BRIGHTNESS), cap),
		[SETTING_CONTRAST] = settled_level(device, SETTING_CONTRAST),
		[SETTING_LIGHT] = device_is_lit(device),
		[SETTING_CURSOR] =
			cursor != CURSOR_OFF ? (uint8_t)cursor : settings->wanted[SETTING_CURSOR],
	};
	uint32_t changes = settings->stale;

	if (due[SETTING_LIGHT] != settings->sent[SETTING_LIGHT])
		changes |= 1U << SETTING_BRIGHTNESS; /* which is not sent while it is dark */
	for (enum setting i = 0; i < SETTING_COUNT; i++) {
		if (to_wire(device, i, due[i]) != to_wire(device, i, settings->sent[i]))
			changes |= 1U << i;
		settings->sent[i] = due[i];
	}
	settings->stale = 0;
	settings->in_use = true;
	return changes;
}

/* The "off" commands come first, since on the Adafruit backpack each turns off both styles. */
static void add_cursor(enum cursor cursor, struct message *out)
{
	if (!(cursor & CURSOR_UNDERLINE))
		message_add0(out, CMD_UNDERLINE_CURSOR_OFF);
	if (!(cursor & CURSOR_BLOCK))
		message_add0(out, CMD_BLOCK_CURSOR_OFF);
	if (cursor & CURSOR_UNDERLINE)
		message_add0(out, CMD_UNDERLINE_CURSOR_ON);
	if (cursor & CURSOR_BLOCK)
		message_add0(out, CMD_BLOCK_CURSOR_ON);
}

static bool add_level(const struct device *device, enum setting level, struct message *out)
{
	const enum command_id id = level_command(device, level);

	/* On some displays a brightness turns the light on. */
	if (!model_has(&device->model, id) ||
	    (level == SETTING_BRIGHTNESS && !device->settings.sent[SETTING_LIGHT]))
		return false;
	/* Our default must not replace a level that the owner has saved. */
	if (saves_level(device, level) && device->settings.settled[level] == NOT_SET)
		return false;
	message_add1(out, id, to_wire(device, level, device->settings.sent[level]));
	return saves_level(device, level);
}

bool settings_add(const struct device *device, enum setting setting, struct message *out)
{
	if (setting == SETTING_CURSOR)
		add_cursor(device->settings.sent[setting], out);
	else if (setting != SETTING_LIGHT)
		return add_level(device, setting, out);
	else if (!device->settings.sent[setting])
		message_add0(out, CMD_BACKLIGHT_OFF);
	else if (!device->settings.light_is_timed)
		message_add1(out, CMD_BACKLIGHT_ON, 0);
	return false;
}

void settings_init(struct device *device)
{
	const struct device_config *config = &device->config;

	device->settings = (struct settings){
		.wanted = { config->brightness, config->contrast, true, CURSOR_OFF },
		.settled = { configured_level(config, SETTING_BRIGHTNESS),
			     configured_level(config, SETTING_CONTRAST) },
		.max_brightness = UINT8_MAX,
	};
	device_add_timer(device, &device->settings.settle_timer, on_settle_timer);
	device_add_timer(device, &device->settings.dark_timer, on_dark_timer);
}

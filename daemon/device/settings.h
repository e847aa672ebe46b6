/* Light, contrast and cursor. Like the screen they are state, and are sent with the next frame. */
#pragma once

#include "daemon/device/channel.h"

/* How the content overrules the `backlight` setting. */
enum lighting { LIGHTING_AS_SET, LIGHTING_DARK, LIGHTING_LIT };

/* The first two are levels, from 0 to 255. The light is 0 or 1, the cursor an enum cursor. */
enum setting { SETTING_BRIGHTNESS, SETTING_CONTRAST, SETTING_LIGHT, SETTING_CURSOR, SETTING_COUNT };
enum { LEVEL_COUNT = SETTING_CONTRAST + 1 };

struct settings {
	uint8_t wanted[SETTING_COUNT]; /* by clients */
	uint8_t sent[SETTING_COUNT];   /* to the display, or about to be */
	/* As `wanted`, but delayed on a display that saves levels. NOT_SET for a mere default. */
	int16_t settled[LEVEL_COUNT];
	uint32_t settling; /* bits of the levels that wait for `settle_timer` */
	uint32_t stale;    /* bits of the settings to send even if they are unchanged */
	bool in_use;       /* some have been sent */
	struct timer settle_timer;

	enum lighting lighting;
	uint8_t max_brightness;

	bool light_is_timed; /* by the display's own timer, which `dark_timer` follows */
	struct timer dark_timer;
};

void settings_init(struct device *device);
void settings_follow_config(struct device *device, const struct device_config *old);

/* Has the next frame send the setting again. */
void settings_invalidate(struct device *device, enum setting setting);

/* Whether sending `level`, a command's argument, would change nothing. */
bool settings_has_sent(const struct device *device, enum setting setting, uint8_t level);

/* These note what a client's own command has sent. `level` is that command's argument. */
void settings_follow_level(struct device *device, enum setting setting, uint8_t level);
void settings_follow_light(struct device *device, bool on, usec_t duration);

/*
 * Brings `sent` up to date, and returns the bits of the settings that must now be written. A
 * `cursor` other than CURSOR_OFF overrules the setting.
 */
uint32_t settings_take_changes(struct device *device, enum cursor cursor);

/* Adds the commands for a setting as `sent` has it. Returns whether the display saves them. */
bool settings_add(const struct device *device, enum setting setting, struct message *out);

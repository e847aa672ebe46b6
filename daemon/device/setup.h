/*
 * Puts the display into the state that the daemon relies on, whatever an earlier program saved in
 * it. A pending step is a bit, and its bytes are made only when it is written, ahead of a frame.
 */
#pragma once

#include "daemon/device/channel.h"

/* In the order in which they are written. */
enum setup_step {
	STEP_REMEMBER_OFF, /* first, or each of the others would be a save */
	STEP_PROTOCOL,
	STEP_FLOW_CONTROL,
	STEP_OUTPUT,
	STEP_SCROLL = STEP_OUTPUT + MAX_OUTPUTS,
	STEP_WRAP,
	STEP_CURSOR,
	STEP_KEYS,
	STEP_CLEAR,
	STEP_CONTRAST,
	STEP_LIGHT,
	STEP_BRIGHTNESS,
	STEP_COUNT,
};

enum {
	OUTPUT_STEPS = ((1 << MAX_OUTPUTS) - 1) << STEP_OUTPUT,
	TEXT_STEPS = 1 << STEP_SCROLL | 1 << STEP_WRAP,
	ALL_STEPS = (1 << STEP_COUNT) - 1,
};

struct setup {
	uint32_t pending;
	uint8_t flow_marks[2];
	bool scroll_off_is_saved; /* on a display that saves this setting each time it is sent */
};

/* Makes every step pending, and holds the channel's jobs until all have been written. */
void setup_begin(struct device *device);

/*
 * Makes pending the steps that are safe to repeat on a screen that has been drawn. A display that
 * may save its settings gets them only with `was_reset`, which needs a sign of one.
 */
void setup_refresh(struct device *device, bool was_reset);

/* Makes these steps pending, and requests a frame. */
void setup_repeat(struct device *device, uint32_t steps);

/* Makes pending the settings that have changed. `cursor` is as for settings_take_changes(). */
void setup_follow_settings(struct device *device, enum cursor cursor);

/* These note what a client's own command has sent. `marks` is NULL for flow control off. */
void setup_follow_flow_control(struct device *device, const uint8_t marks[2]);
void setup_follow_scroll_on(struct device *device);

/* Writes pending steps, other than `skipped`, as `write_frame` in struct channel_ops does. */
bool setup_write(struct device *device, uint32_t skipped, struct message *out, size_t limit,
		 usec_t *extra);

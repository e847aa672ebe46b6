#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

static const enum setup_step setting_steps[SETTING_COUNT] = {
	[SETTING_BRIGHTNESS] = STEP_BRIGHTNESS,
	[SETTING_CONTRAST] = STEP_CONTRAST,
	[SETTING_LIGHT] = STEP_LIGHT,
	[SETTING_CURSOR] = STEP_CURSOR,
};

static void add_flow_control(const struct device *device, struct message *out)
{
	if (device->channel.flow_control)
		message_add(out, CMD_FLOW_CONTROL_ON, device->setup.flow_marks,
			    sizeof(device->setup.flow_marks));
	else if (model_has(&device->model, CMD_FLOW_CONTROL_OFF) && !device_is_on_i2c(device))
		message_add0(out, CMD_FLOW_CONTROL_OFF);
}

/* Returns whether the display saves what was added. */
static bool add_step(const struct device *device, enum setup_step step, struct message *out)
{
	for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
		if (setting_steps[setting] == step)
			return settings_add(device, setting, out);

	switch (step) {
	case STEP_REMEMBER_OFF:
		if (model_has(&device->model, CMD_SET_REMEMBER))
			message_add1(out, CMD_SET_REMEMBER, 0);
		break;
	case STEP_PROTOCOL:
		if (model_has(&device->model, CMD_SET_PROTOCOL) && device_is_on_i2c(device))
			message_add1(out, CMD_SET_PROTOCOL, 0);
		break;
	case STEP_FLOW_CONTROL:
		add_flow_control(device, out);
		break;
	case STEP_SCROLL:
		if (device->setup.scroll_off_is_saved)
			break;
		message_add0(out, CMD_AUTO_SCROLL_OFF);
		return command_saves(&device->model, CMD_AUTO_SCROLL_OFF);
	case STEP_WRAP:
		if (!model_is_plain(&device->model))
			message_add0(out, CMD_LINE_WRAP_ON);
		break;
	case STEP_KEYS:
		keypad_add_setup(device, out);
		break;
	case STEP_CLEAR: /* there may be cells that no frame will write */
		if (!device->model.size_certain)
			message_add0(out, CMD_CLEAR_SCREEN);
		break;
	default:
		outputs_add_refresh(device, (uint8_t)(step - STEP_OUTPUT), out);
		break;
	}
	return false;
}

bool setup_write(struct device *device, uint32_t skipped, struct message *out, size_t limit,
		 usec_t *extra)
{
	device->setup.pending &= device->info.lock & LOCK_COMMANDS ? 0 : ~skipped;
	for (enum setup_step step = 0; device->setup.pending != 0; step++) {
		if (!(device->setup.pending & 1U << step))
			continue;

		const size_t before = out->size;
		const bool saves = add_step(device, step, out);

		if (out->size > limit) {
			out->size = before;
			return false;
		}
		device->setup.pending &= ~(1U << step);
		if (saves) {
			*extra += (usec_t)(out->size - before) * SAVE_TIME_PER_BYTE;
			device->setup.scroll_off_is_saved |= step == STEP_SCROLL;
		}
	}
	keypad_setup_sent(device);
	device->channel.jobs_held = false;
	return true;
}

/*
 * A display that saves "scroll off" still has it when it returns, unless it was exchanged. Sending
 * it again may use only half of the budget, so that a loose cable leaves the rest to the clients.
 */
static bool skips_scroll_off(struct device *device)
{
	const usec_t now = clock_now();

	if (!command_saves(&device->model, CMD_AUTO_SCROLL_OFF))
		return false;
	if (device->setup.scroll_off_is_saved &&
	    saved_info_saves_left(device, now) <= SAVES_AT_ONCE / 2)
		return true;
	return !saved_info_spend_save(device, now);
}

void setup_begin(struct device *device)
{
	static const uint8_t marks[] = { FLOW_FULL_MARK, FLOW_EMPTY_MARK };
	const bool flow_control =
		model_has(&device->model, CMD_FLOW_CONTROL_ON) && device->config.replies &&
		device->config.flow_control != CHOICE_NO && !device_is_on_i2c(device);

	device->setup.scroll_off_is_saved = skips_scroll_off(device);
	setup_follow_flow_control(device, flow_control ? marks : NULL);
	setup_repeat(device, ALL_STEPS);
	device->channel.jobs_held = true;
}

void setup_refresh(struct device *device)
{
	const struct model *model = &device->model;
	uint32_t steps = ALL_STEPS & ~(1U << STEP_CLEAR);

	if (model->uncertain & CAN_REMEMBER)
		steps &= ~(1U << STEP_REMEMBER_OFF);
	if ((model->uncertain & CAN_KEYS) && device->keypad.presses == 0)
		steps &= ~(1U << STEP_KEYS);
	setup_repeat(device,
		     model->dialect == DIALECT_GENERIC ? 0 : steps); /* a clone may save any */
}

void setup_repeat(struct device *device, uint32_t steps)
{
	device->setup.pending |= steps;
	channel_request_frame(&device->channel);
}

void setup_follow_settings(struct device *device, enum cursor cursor)
{
	const uint32_t changes = settings_take_changes(device, cursor);

	for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
		if (changes & 1U << setting)
			device->setup.pending |= 1U << setting_steps[setting];
}

void setup_follow_flow_control(struct device *device, const uint8_t marks[2])
{
	device->channel.flow_control = marks != NULL;
	if (marks)
		memcpy(device->setup.flow_marks, marks, sizeof(device->setup.flow_marks));
}

void setup_follow_scroll_on(struct device *device)
{
	device->setup.scroll_off_is_saved = false;
}

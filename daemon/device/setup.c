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
	const struct model *model = &device->model;

	for (enum setting setting = 0; setting < SETTING_COUNT; setting++)
		if (setting_steps[setting] == step)
			return settings_add(device, setting, out);

	switch (step) {
	case STEP_REMEMBER_OFF:
		if (model_has(model, CMD_SET_REMEMBER))
			message_add1(out, CMD_SET_REMEMBER, 0);
		break;
	case STEP_PROTOCOL:
		if (model_has(model, CMD_SET_PROTOCOL) && device_is_on_i2c(device))
			message_add1(out, CMD_SET_PROTOCOL, 0);
		break;
	case STEP_FLOW_CONTROL:
		add_flow_control(device, out);
		break;
	case STEP_SCROLL:
		if (device->setup.scroll_off_is_saved)
			break;
		message_add0(out, CMD_AUTO_SCROLL_OFF);
		return command_saves(model, CMD_AUTO_SCROLL_OFF);
	case STEP_WRAP:
		if (model->dialect != DIALECT_GENERIC && model->dialect != DIALECT_HD44780)
			message_add0(out, CMD_LINE_WRAP_ON);
		break;
	case STEP_KEYS:
		keypad_add_setup(device, out);
		break;
	case STEP_CLEAR: /* there may be cells that no frame will write */
		if (!model->size_certain && model->dialect != DIALECT_GENERIC)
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

/* What the daemon repeats unasked may use only half of the budget. The rest is for the clients. */
static bool spend_spare_save(struct device *device)
{
	const usec_t now = clock_now();

	return saved_info_saves_left(device, now) > SAVES_AT_ONCE / 2 &&
	       saved_info_spend_save(device, now);
}

/* A display that saves "scroll off" still has it when it returns, unless it was exchanged. */
static bool skips_scroll_off(struct device *device)
{
	if (!command_saves(&device->model, CMD_AUTO_SCROLL_OFF))
		return false;
	if (device->setup.scroll_off_is_saved)
		return !spend_spare_save(device);
	return !saved_info_spend_save(device, clock_now());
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

/* No manual says what it saves, and there is no "remember" to turn off. It may be a sketch. */
static bool may_save_settings(const struct model *model)
{
	return !model->documented && model->dialect != DIALECT_HD44780 &&
	       (!model_can(model, CAN_REMEMBER) || (model->uncertain & CAN_REMEMBER));
}

void setup_refresh(struct device *device, bool was_reset)
{
	const struct model *model = &device->model;
	uint32_t steps = ALL_STEPS & ~(1U << STEP_CLEAR);

	if (model->uncertain & CAN_REMEMBER)
		steps &= ~(1U << STEP_REMEMBER_OFF);
	if ((model->uncertain & CAN_KEYS) && device->keypad.presses == 0)
		steps &= ~(1U << STEP_KEYS);
	if (model->dialect == DIALECT_GENERIC)
		steps = 0;
	else if (may_save_settings(model) && !(was_reset && spend_spare_save(device)))
		steps = OUTPUT_STEPS;
	setup_repeat(device, steps);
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

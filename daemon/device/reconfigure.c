/* What a reload and the state file change in a device. */

#include <string.h>

#include "daemon/device/device.h"

/* What is kept depends on whether the model answers, and the model on what is kept. */
static void follow_link(struct device *device, const struct link_config *old)
{
	identify_choose_model(device);
	saved_info_follow_link(device, old);
	presence_choose_model(device);
	if (old->kind == LINK_SIM && device->config.link.kind != LINK_SIM)
		probes_forget(device);
}

void device_restore_info(struct device *device, const struct saved_info *info,
			 const struct link_config *link)
{
	device->info = *info;
	follow_link(device, link);
}

static bool same_link(const struct link_config *a, const struct link_config *b)
{
	return a->kind == b->kind && strcmp(a->target, b->target) == 0 && a->port == b->port &&
	       a->baud == b->baud && a->i2c_address == b->i2c_address &&
	       hd44780_config_equal(&a->hd44780, &b->hd44780);
}

static bool needs_new_setup(const struct device_config *a, const struct device_config *b)
{
	for (size_t i = 0; i < MAX_OUTPUTS; i++)
		if (a->outputs[i].invert != b->outputs[i].invert ||
		    a->outputs[i].present != b->outputs[i].present)
			return true;
	return a->cols != b->cols || a->rows != b->rows || a->charset != b->charset ||
	       a->flow_control != b->flow_control || a->invert_brightness != b->invert_brightness ||
	       a->debounce != b->debounce;
}

static void set_up_again(struct device *device)
{
	struct keypad_mode mode = device->keypad.mode;

	mode.debounce = device->config.debounce;
	keypad_set_mode(device, mode);
	setup_begin(device);
	painter_repaint(device, false);
}

void device_reconfigure(struct device *device, const struct device_config *config)
{
	const struct device_config old = device->config;
	const bool new_link = !same_link(&old.link, &config->link);

	if (new_link || strcmp(old.model, config->model) != 0 || old.replies != config->replies)
		presence_restart(device, new_link);
	device->config = *config;
	follow_link(device, &old.link);
	settings_follow_config(device, &old);
	if (device_is_online(device) && needs_new_setup(&old, config))
		set_up_again(device);
	if (old.repaint_interval != config->repaint_interval)
		painter_schedule(device);
	if (old.check_interval != config->check_interval)
		watchdog_schedule(device);
	channel_set_max_rate(&device->channel, config->max_rate);
	inputs_configure(&device->keypad.inputs, config);
	outputs_follow_config(device);
	probes_follow_config(device);
	device_emit(device, EVENT_DEVICE_CHANGED);
	if (new_link)
		device_emit(device, EVENT_SAVE_SOON);
}

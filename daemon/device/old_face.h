/* The earlier names, until their callers have moved. */
#pragma once

#define device_backlight(device) ((bool)device_setting(device, SETTING_LIGHT))
#define device_brightness(device) device_setting(device, SETTING_BRIGHTNESS)
#define device_contrast(device) device_setting(device, SETTING_CONTRAST)
#define device_cursor(device) device_setting(device, SETTING_CURSOR)
#define device_set_backlight(device, value) device_set(device, SETTING_LIGHT, value)
#define device_set_brightness(device, value) device_set(device, SETTING_BRIGHTNESS, value)
#define device_set_contrast(device, value) device_set(device, SETTING_CONTRAST, value)
#define device_set_cursor(device, value) device_set(device, SETTING_CURSOR, (uint8_t)(value))
#define device_has_brightness(device) device_has_level(device, SETTING_BRIGHTNESS)
#define device_has_contrast(device) device_has_level(device, SETTING_CONTRAST)
#define probes_add(part, address) \
	device_add_probe(container_of(part, struct device, probes), address)
#define raw_run(part, ...) device_run_command(container_of(part, struct device, raw), __VA_ARGS__)

#ifndef OUTPUTS_TAKE_DEVICE
static inline void old_outputs_init(struct device *device)
{
	device->env =
		(struct env){ device->core, &device->config, &device->model, &device->channel };
	outputs_init(&device->outputs, &device->env, &device->info);
	device->timers[device->timer_count++] = &device->outputs.timer;
}

#define outputs_init(device) old_outputs_init(device)
#define outputs_start(device) outputs_start(&(device)->outputs)
#define outputs_stop(device) outputs_stop(&(device)->outputs)
#define outputs_follow_config(device) outputs_follow_config(&(device)->outputs)
#define outputs_repeat_off(device) outputs_repeat_off(&(device)->outputs)
#define outputs_end_timed(device) outputs_end_timed(&(device)->outputs)
#define outputs_end_timed_in_turn(device) outputs_end_timed_in_turn(&(device)->outputs)
#define outputs_add_refresh(device, ...) outputs_add_refresh(&(device)->outputs, __VA_ARGS__)
#define outputs_switch(device, ...) outputs_switch(&(device)->outputs, __VA_ARGS__)

static inline bool device_output_is_on(const struct device *device, size_t index)
{
	return device->outputs.all[index].state != OUTPUT_OFF;
}

static inline bool device_switch_output(struct device *device, const struct switching *switching,
					struct waiter *waiter, struct fault *fault)
{
	if (!device_is_reachable(device, fault) || !device_allows(device, CMD_GPO_ON, fault))
		return false;
	if (switching->index >= device->model.outputs)
		return fail(fault, FAULT_UNSUPPORTED, "the %s has no output %d", device->model.name,
			    switching->index + 1);
	if (device_queued(device) >= MAX_JOBS)
		return fail(fault, FAULT_BUSY, "too many requests wait for the display");
	outputs_switch(device, switching, waiter);
	return true;
}
#endif

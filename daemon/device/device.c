/* What concerns no one part, and all of them use. */

#include "daemon/device/device.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

void device_emit_event(struct device *device, struct event event)
{
	event.device = device;
	if (!device->muted)
		events_emit(&device->core->events, &event);
}

void device_log(struct device *device, int priority, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	log_line(&device->core->log, &device->log_limit, priority, "%s: %s", device->config.name,
		 message);
}

void device_mute(struct device *device)
{
	device->muted = true;
}

void device_add_timer(struct device *device, struct timer *timer,
		      void (*fire)(struct timer *, usec_t))
{
	assert(device->timer_count < ARRAY_SIZE(device->timers));
	device->timers[device->timer_count++] = timer;
	timer_init(timer, &device->core->loop, fire);
}

bool device_is_online(const struct device *device)
{
	return device->presence.state == PRESENCE_ONLINE;
}

bool device_is_reachable(const struct device *device, struct fault *fault)
{
	const char *problem = device->presence.problem.message;

	return device_is_online(device) ||
	       fail(fault, FAULT_OFFLINE, "the display %s is offline%s%s", device->config.name,
		    problem[0] != '\0' ? ": " : "", problem);
}

bool device_has_connected(const struct device *device)
{
	return device->presence.connections > 0;
}

bool device_answers(const struct device *device)
{
	if (!device->config.replies || device->config.model[0] == '\0')
		return device->config.replies;
	/* Only firmware that can be told where its replies go sends them over I2C. */
	return model_can(&device->model, CAN_ANSWER) &&
	       (!device_is_on_i2c(device) || model_has(&device->model, CMD_SET_PROTOCOL));
}

size_t device_queued(const struct device *device)
{
	return device->channel.count + device->probes.waiter_count;
}

void device_sync(struct device *device, struct waiter *waiter)
{
	channel_sync(&device->channel, waiter);
}

usec_t device_saving_until(const struct device *device, usec_t now)
{
	return channel_blocked_until(&device->channel, now);
}

struct link *device_simulator(const struct device *device)
{
	struct link *link = device->channel.link;

	return device_is_online(device) && link->ops == &sim_ops ? link : NULL;
}

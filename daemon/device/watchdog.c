#include "daemon/base/clock.h"
#include "daemon/device/device.h"

#define RECHECK_TIME MSEC(500)

enum { MAX_MISSES = 3 };

void watchdog_schedule(struct device *device)
{
	const usec_t interval = device->config.check_interval;
	const usec_t wait = device->watchdog.misses > 0 ? MIN(interval, RECHECK_TIME) : interval;

	if (device->watchdog.state == WATCHDOG_STOPPED || device->watchdog.check.queued)
		timer_set(&device->watchdog.timer, USEC_NEVER);
	else
		timer_set(&device->watchdog.timer, usec_after(clock_now(), wait));
}

/* A -24-USB model may ignore queries after a light command, although it is working. */
static bool is_ignoring_checks(const struct device *device)
{
	return device->model.dialect == DIALECT_24_USB &&
	       (device->watchdog.state == WATCHDOG_UNPROVEN ||
		device->watchdog.check.fence_answered);
}

static void on_checked(struct job *job, const struct answer *answer)
{
	struct device *device = container_of(job, struct device, watchdog.check);
	struct watchdog *watchdog = &device->watchdog;
	const bool answered = !answer->fault && answer->bytes[0] == device->info.firmware;
	const bool locked = device->info.lock & LOCK_COMMANDS;

	if (watchdog->state == WATCHDOG_STOPPED)
		return;
	if (answer->fault && is_ignoring_checks(device)) {
		device_log(device, LOG_INFO,
			   "it ignores the periodic check, so that is no longer sent");
		watchdog_stop(device);
		return;
	}
	if (answered)
		watchdog->state = WATCHDOG_PROVEN;
	if (answered && locked) /* the lock had not been saved, and the power failed */
		saved_info_set_lock(device, 0);
	/* After a miss the power may have failed. On I2C it then answers only once it is set up. */
	if (answered ? watchdog->misses > 0 || locked : device_is_on_i2c(device))
		painter_repaint(device, true);
	watchdog->misses = answered || locked ? 0 : watchdog->misses + 1;
	if (watchdog->misses < MAX_MISSES)
		watchdog_schedule(device);
	else
		watchdog->expired(device); /* at once, before a save can begin and be cut short */
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, watchdog.timer);

	device->watchdog.check = (struct job){ .expects = EXPECT_BARE,
					       .reply_size = 1,
					       .after_frame = device_is_on_i2c(device),
					       .done = on_checked };
	message_add0(&device->watchdog.check.message, CMD_READ_VERSION);
	channel_add(&device->channel, &device->watchdog.check);
}

void watchdog_start(struct device *device)
{
	device->watchdog.state = device_answers(device) ? WATCHDOG_UNPROVEN : WATCHDOG_STOPPED;
	device->watchdog.misses = 0;
	watchdog_schedule(device);
}

void watchdog_stop(struct device *device)
{
	device->watchdog.state = WATCHDOG_STOPPED;
	watchdog_schedule(device);
}

void watchdog_init(struct device *device, void (*expired)(struct device *))
{
	device->watchdog.expired = expired;
	device_add_timer(device, &device->watchdog.timer, on_timer);
}

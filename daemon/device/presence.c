#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

#define REOPEN_TIME MSEC(500)
#define RETRY_TIME MSEC(250)
#define UNSUPPORTED_RETRY_TIME SECONDS(10)
#define LEAVING_TIME MSEC(900)
#define CLOSING_TIME MSEC(50) /* for a port to close, before it is opened anew */
#define HANG_UP_TIME MSEC(250)
#define ADAFRUIT_BOOT_TIME MSEC(1300)
#define ARDUINO_BOOT_TIME MSEC(2200) /* opening the port resets one */

static void enter(struct device *device, enum presence_state state, usec_t next_step)
{
	device->presence.state = state;
	timer_set(&device->presence.timer, next_step);
}

/* A problem is logged when it begins, not at each retry. */
static void report(struct device *device, const struct fault *problem)
{
	if (strcmp(problem->message, device->presence.problem.message) == 0)
		return;
	device->presence.problem = *problem;
	device_log(device, LOG_WARNING, "%s", problem->message);
	device_emit(device, EVENT_DEVICE_CHANGED);
}

static void report_silence(struct device *device)
{
	struct fault fault;

	identify_explain_silence(device, &fault);
	report(device, &fault);
}

void presence_choose_model(struct device *device)
{
	identify_choose_model(device);
	painter_follow_model(device);
}

static void log_arrival(struct device *device)
{
	const struct model *model = &device->model;
	const struct link_params *params = &device->channel.params;
	char speed[32];

	if (link_kind_is_i2c(device->config.link.kind))
		snprintf(speed, sizeof(speed), "address 0x%02X", params->i2c_address);
	else
		snprintf(speed, sizeof(speed), "%" PRIu32 " baud", params->baud);
	device_log(device, LOG_INFO, "online: %s, %dx%d, on %s at %s%s", model->name,
		   model->size.cols, model->size.rows, device->config.link.device, speed,
		   model->size_known || device->config.cols > 0
			   ? ""
			   : "; its size is a guess, so set `size` if that is wrong");
	if (model->namesake && device->config.cols == 0)
		device_log(
			device, LOG_WARNING,
			"it is taken for the %s (%dx%d), but the %s has the same type code; set `size` to settle it",
			model->name, model->size.cols, model->size.rows, model->namesake);
	if (device->info.lock & ~LOCK_SPEED)
		device_log(device, LOG_WARNING,
			   "its data lock (%d) keeps it from being set up; `orbitalctl command "
			   "save_data_lock 0 --confirm` lifts it",
			   device->info.lock);
}

static void go_online(struct device *device)
{
	enter(device, PRESENCE_ONLINE, USEC_NEVER);
	device->presence.problem.message[0] = '\0';
	device->presence.connections++;
	log_arrival(device);
	painter_start(device);
	keypad_start(device);
	outputs_start(device);
	probes_start(device);
	watchdog_start(device);
	raw_start(device);
	device_emit(device, EVENT_DEVICE_CHANGED);
	device_emit(device, EVENT_ONLINE);
	for (size_t i = 0; i < device->identify.key_count; i++)
		keypad_receive(device, device->identify.keys[i], false);
}

/* Enters a state other than ONLINE, and fails the requests that cannot be served in it. */
static void go_offline(struct device *device, enum presence_state state, usec_t next_step)
{
	const bool was_online = device->presence.state == PRESENCE_ONLINE;
	struct fault fault;

	enter(device, state, next_step);
	device_is_reachable(device, &fault); /* for the reason why it is not */
	watchdog_stop(device);
	probes_stop(device, &fault);
	if (state == PRESENCE_LEAVING) {
		channel_cancel(&device->channel, &fault);
	} else {
		painter_stop(device);
		keypad_stop(device);
		outputs_stop(device);
		if (state == PRESENCE_IDENTIFYING)
			channel_reset(&device->channel, &fault);
		else
			channel_close(&device->channel, &fault);
		device->identify = (struct identify){ 0 };
	}
	if (was_online) {
		device_emit(device, EVENT_ONLINE);
		device_emit(device, EVENT_DEVICE_CHANGED);
	}
}

static void on_identified(struct device *device, const struct identity *identity)
{
	struct model model;
	struct fault fault;

	if (device->config.model[0] == '\0' &&
	    !model_identify(&model, identity->type, identity->firmware, &fault)) {
		report(device, &fault);
		enter(device, PRESENCE_IDENTIFYING, clock_now() + UNSUPPORTED_RETRY_TIME);
		return;
	}
	saved_info_set_identity(device, identity->type, identity->firmware);
	device->channel.exchange.marker.reply[0] = identity->type;
	device->channel.exchange.marker.reply[1] = identity->firmware;
	presence_choose_model(device);
	go_online(device);
}

static void on_attempt_done(struct device *device, const struct identity *identity)
{
	if (device->presence.state != PRESENCE_IDENTIFYING)
		return;
	if (identity) {
		on_identified(device, identity);
	} else if (device->model_known && (device->info.lock & LOCK_COMMANDS)) {
		go_online(device); /* it cannot answer, and only a client's command can unlock it */
	} else {
		const bool pauses = identify_has_tried_all(device);

		if (pauses) {
			report_silence(device);
			identify_show_notice(device);
		}
		outputs_repeat_off(device);
		enter(device, PRESENCE_IDENTIFYING, pauses ? clock_now() + RETRY_TIME : 0);
	}
}

static void on_watchdog_expired(struct device *device)
{
	report_silence(device);
	go_offline(device, PRESENCE_IDENTIFYING, 0);
}

/* A remembered I2C address takes turns with the configured one. */
static void open_link(struct device *device)
{
	struct link_params params = device_likeliest_params(device);

	if (device->presence.failed_opens % 2 == 1)
		params.i2c_address = device->config.link.i2c_address;
	enter(device, PRESENCE_OPENING, USEC_NEVER);
	device->channel.reads_input = device->config.replies;
	channel_open(&device->channel, device->core, &device->config.link, params);
}

static void close_link(struct device *device, usec_t reopen_after)
{
	if (device->presence.stopper)
		go_offline(device, PRESENCE_STOPPED, 0);
	else
		go_offline(device, PRESENCE_CLOSED, clock_now() + reopen_after);
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, presence.timer);
	struct waiter *stopper = device->presence.stopper;

	switch (device->presence.state) {
	case PRESENCE_CLOSED:
		open_link(device);
		break;
	case PRESENCE_IDENTIFYING:
		if (device_answers(device))
			identify_attempt(device, on_attempt_done);
		else
			go_online(device);
		break;
	case PRESENCE_LEAVING:
		close_link(device, CLOSING_TIME);
		break;
	case PRESENCE_STOPPED:
		device->presence.stopper = NULL;
		stopper->done(stopper, &(struct answer){ 0 });
		break;
	case PRESENCE_OPENING:
	case PRESENCE_ONLINE:
		break;
	}
}

/* ser2net accepts a connection before it finds its port missing, and then hangs up. */
static usec_t time_to_get_ready(const struct device *device)
{
	if (device->model.dialect == DIALECT_ADAFRUIT)
		return ADAFRUIT_BOOT_TIME;
	if (device->model.dialect == DIALECT_GENERIC)
		return ARDUINO_BOOT_TIME;
	return device->config.link.kind == LINK_TCP && !device_answers(device) ? HANG_UP_TIME : 0;
}

static void on_opened(struct device *device)
{
	device->presence.failed_opens = 0;
	enter(device, PRESENCE_IDENTIFYING, clock_now() + time_to_get_ready(device));
}

static void on_failed(struct device *device, const struct fault *fault)
{
	struct presence *presence = &device->presence;
	/* After a reload, the display that had the port before may still be closing it. */
	const bool may_be_ours = fault->kind == FAULT_BUSY && presence->failed_opens == 0;
	/* Of two I2C addresses that take turns, only the configured one is reported. */
	const bool is_configured =
		device->channel.params.i2c_address == device->config.link.i2c_address;

	if (presence->state >= PRESENCE_ONLINE || (is_configured && !may_be_ours))
		report(device, fault);
	presence->failed_opens += presence->state == PRESENCE_OPENING;
	close_link(device, presence->state == PRESENCE_LEAVING ? CLOSING_TIME : REOPEN_TIME);
}

static void on_key(struct device *device, uint8_t code, bool more)
{
	if (device->presence.state == PRESENCE_IDENTIFYING)
		identify_add_key(device, code);
	else
		keypad_receive(device, code, more);
}

static void on_traffic(struct device *device, struct trace trace)
{
	trace.secret = device->keypad.secret;
	device_emit_event(device, (struct event){ .kind = EVENT_TRACE, .trace = &trace });
	if (!channel_has_frame(&device->channel)) /* a frame under way may still hold the secret */
		keypad_expire_secret(device);
}

static const struct channel_ops channel_ops = {
	.opened = on_opened,
	.failed = on_failed,
	.key = on_key,
	.suspect = painter_suspect,
	.misprinted = painter_invalidate,
	.traffic = on_traffic,
	.begin_frame = painter_begin_frame,
	.write_frame = painter_write_frame,
};

static void on_flushed(struct waiter *waiter, UNUSED const struct answer *answer)
{
	struct device *device = container_of(waiter, struct device, presence.flushed);

	if (device->presence.state == PRESENCE_LEAVING)
		enter(device, PRESENCE_LEAVING, 0);
}

void presence_restart(struct device *device, bool new_link)
{
	struct channel *channel = &device->channel;

	device->presence.failed_opens = 0;
	if (new_link)
		device->presence.problem.message[0] = '\0';
	if (device->presence.state > PRESENCE_ONLINE)
		return;

	const bool ends_outputs = outputs_end_timed(device);
	const usec_t now = clock_now();

	if (!ends_outputs && device->presence.state != PRESENCE_ONLINE) {
		close_link(device, CLOSING_TIME);
		return;
	}
	/* Only an output that must go off is worth waiting for a slow or stopped wire. */
	go_offline(device, PRESENCE_LEAVING,
		   LEAVING_TIME + (ends_outputs ? channel_blocked_until(channel, now)
						: channel_saving_until(channel, now)));
	if (!device->presence.stopper) /* the next frame would be for the new configuration */
		painter_stop(device);
	channel_sync(channel, &device->presence.flushed);
}

void device_stop(struct device *device, struct waiter *waiter)
{
	device->presence.stopper = waiter;
	presence_restart(device, false);
}

void device_init(struct device *device, struct core *core, const struct device_config *config,
		 struct frame_source *source)
{
	*device = (struct device){
		.core = core,
		.config = *config,
		.muted = true, /* its owner is not ready for events yet */
		.presence.flushed.done = on_flushed,
	};
	channel_init(&device->channel, core, &channel_ops, device);
	channel_set_max_rate(&device->channel, config->max_rate);
	saved_info_assume_factory(device);
	settings_init(device);
	keypad_init(device);
	outputs_init(device);
	probes_init(device);
	painter_init(device, source);
	watchdog_init(device, on_watchdog_expired);
	device_add_timer(device, &device->presence.timer, on_timer);
	enter(device, PRESENCE_CLOSED, 0);
	presence_choose_model(device);
	probes_follow_config(device);
	device->muted = false;
}

void device_finish(struct device *device)
{
	device_mute(device);
	go_offline(device, PRESENCE_STOPPED, USEC_NEVER);
	for (size_t i = 0; i < device->timer_count; i++)
		timer_finish(device->timers[i]);
	inputs_finish(&device->keypad.inputs);
	channel_finish(&device->channel);
}

struct device_status device_status(const struct device *device)
{
	return (struct device_status){
		.problem = device->presence.problem.message,
		.input_problem = inputs_problem(&device->keypad.inputs),
		.params = device->channel.params,
		.counters = device->channel.counters,
		.frames = device->painter.frames,
		.presses = device->keypad.presses,
		.connections = device->presence.connections,
		.jobs = device->channel.count,
		.saves_left = saved_info_saves_left(device, clock_now()),
	};
}

#include "daemon/device/presence.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

#define REOPEN_TIME MSEC(500)
#define RETRY_TIME MSEC(250)
#define REFUSED_TIME SECONDS(10)
#define RECHECK_TIME MSEC(500)
#define SUSPICION_INTERVAL SECONDS(10)
#define LEAVING_TIME MSEC(900)
#define CLOSING_TIME MSEC(50) /* for a port to close, before it is opened anew */
#define HANG_UP_TIME MSEC(250)
#define ADAFRUIT_BOOT_TIME MSEC(1300)

enum { MAX_MISSES = 3 };

bool presence_is_online(const struct device *device)
{
	return device->presence.state == PRESENCE_ONLINE;
}

bool presence_is_up(const struct device *device)
{
	return presence_is_online(device) || device->presence.state == PRESENCE_LEAVING;
}

bool presence_has_link(const struct device *device)
{
	return presence_is_up(device) || device->presence.state == PRESENCE_IDENTIFYING;
}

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

/* Drops all that counted on the display. `state` is not one in which it is up. */
static void go_down(struct device *device, enum presence_state state, usec_t next_step)
{
	const bool was_up = presence_is_up(device);
	const usec_t now = clock_now();
	struct fault fault;

	enter(device, PRESENCE_CLOSED, USEC_NEVER);
	device_explain_absence(device, &fault);
	queue_reset(device, &fault);
	enter(device, state, next_step);
	if (!presence_has_link(device)) {
		link_close(device->link);
		device->link = NULL;
	}
	if (!was_up)
		return;
	timer_set(&device->presence.repaint, USEC_NEVER);
	keypad_end(device);
	outputs_review(device, now);
	probes_review(device, now);
	device_emit(device, EVENT_ONLINE);
	device_emit(device, EVENT_DEVICE_CHANGED);
}

static void log_arrival(struct device *device)
{
	const struct model *model = &device->model;
	char speed[32];

	if (device_is_on_i2c(device))
		snprintf(speed, sizeof(speed), "address 0x%02X", device->tuning.i2c_address);
	else
		snprintf(speed, sizeof(speed), "%" PRIu32 " baud", device->tuning.baud);
	device_log(device, LOG_INFO, "online: %s, %dx%d, on %s at %s%s", model->name,
		   model->size.cols, model->size.rows, device->config.link.device, speed,
		   model->size_known || device->config.cols > 0
			   ? ""
			   : "; its size is a guess, so set `size` if that is wrong");
	if (device->memory.lock & ~LOCK_SPEED)
		device_log(device, LOG_WARNING,
			   "its data lock (%d) keeps it from being set up; `orbitalctl command "
			   "save_data_lock 0 --confirm` lifts it",
			   device->memory.lock);
}

static void go_online(struct device *device)
{
	const usec_t now = clock_now();

	enter(device, PRESENCE_ONLINE, USEC_NEVER);
	device->presence.problem.message[0] = '\0';
	device->presence.misses = 0;
	device->presence.last_repaint = now - SUSPICION_INTERVAL;
	device->counters.connections++;
	log_arrival(device);
	setup_begin(device);
	painter_reset(device);
	presence_schedule(device, now);
	outputs_review(device, now);
	probes_review(device, now);
	queue_kick(device);
	device_emit(device, EVENT_DEVICE_CHANGED);
	device_emit(device, EVENT_ONLINE);
	keypad_begin(device, now);
}

void presence_identified(struct device *device, uint8_t type, uint8_t firmware)
{
	struct memory *memory = &device->memory;
	const struct memory before = *memory;
	struct model model;
	struct fault fault;

	if (device->config.model[0] == '\0' && !model_identify(&model, type, firmware, &fault)) {
		report(device, &fault);
		timer_set(&device->presence.timer, clock_now() + REFUSED_TIME);
		return;
	}
	if (memory->identified && memory->type != type)
		memory_reset(memory);
	memory->identified = true;
	memory->type = type;
	memory->firmware = firmware;
	memory->tuning = device->tuning;
	memory->lock &= (uint8_t)~LOCK_COMMANDS; /* or it would not have answered */
	if (!before.identified || before.type != type || before.firmware != firmware ||
	    before.tuning.baud != memory->tuning.baud || before.lock != memory->lock ||
	    before.tuning.i2c_address != memory->tuning.i2c_address)
		device_emit(device, EVENT_SAVE_SOON);
	device_choose_model(device);
	go_online(device);
}

static void report_silence(struct device *device)
{
	const struct link_config *link = &device->config.link;
	const bool hunts = link->baud == BAUD_AUTO;
	const char *remedy = link->kind == LINK_TCP ? ", and the server's baud rate"
			     : hunts                ? ""
						    : ", or try `baud = auto`";
	char rate[32] = "every baud rate";
	struct fault fault;

	if (!hunts)
		snprintf(rate, sizeof(rate), "%" PRIu32 " baud", link->baud);
	if (device_is_on_i2c(device))
		fault_set(&fault, FAULT_OFFLINE,
			  "the display on %s is silent when asked for its type; old firmware "
			  "cannot tell it over I2C, so set `model`",
			  link->device);
	else
		fault_set(&fault, FAULT_OFFLINE,
			  "%s is silent at %s; check power and wiring%s; set `model` if it was "
			  "last on I2C, with `replies = no` if it cannot answer",
			  link->device, rate, remedy);
	report(device, &fault);
}

void presence_unidentified(struct device *device)
{
	if (device->presence.state != PRESENCE_IDENTIFYING)
		return;

	const bool tried_all = ++device->identify.attempt >= identify_round(device);

	if (device->model_known && (device->memory.lock & LOCK_COMMANDS)) {
		go_online(device); /* it cannot answer, and only we can unlock it */
		return;
	}
	if (tried_all)
		report_silence(device);
	timer_set(&device->presence.timer, clock_now() + (tried_all ? RETRY_TIME : 0));
}

void presence_repaint(struct device *device)
{
	const usec_t now = clock_now();

	device->presence.last_repaint = now;
	timer_set(&device->presence.repaint, usec_after(now, device->config.repaint_interval));
	setup_repeat(device, CHORES_OF_REPAINT);
	painter_doubt(device);
}

static void on_repaint_due(struct timer *timer, UNUSED usec_t now)
{
	presence_repaint(container_of(timer, struct device, presence.repaint));
}

void presence_suspect(struct device *device, const char *sign)
{
	if (!presence_is_online(device))
		return;
	device_log(device, LOG_DEBUG, "repainting: %s", sign);
	timer_set_by(&device->presence.repaint, device->presence.last_repaint + SUSPICION_INTERVAL);
}

static void schedule_check(struct device *device, usec_t now)
{
	const usec_t interval = device->config.check_interval;
	const usec_t wait = device->presence.misses > 0 ? MIN(interval, RECHECK_TIME) : interval;

	timer_set(&device->presence.timer,
		  device_answers(device) ? usec_after(now, wait) : USEC_NEVER);
}

void presence_schedule(struct device *device, usec_t now)
{
	if (!presence_is_online(device))
		return;
	timer_set(&device->presence.repaint, usec_after(now, device->config.repaint_interval));
	if (!device->presence.check.queued)
		schedule_check(device, now);
}

static void on_checked(struct job *job, const struct answer *answer)
{
	struct device *device = job->device;
	struct presence *presence = &device->presence;
	const bool answered = !answer->fault && answer->bytes[0] == device->memory.firmware;
	const bool locked = device->memory.lock & LOCK_COMMANDS;

	if (!presence_is_online(device))
		return;
	if (answered && locked) {
		device->memory.lock = 0; /* it had not been saved, and the power went */
		device_emit(device, EVENT_SAVE_NOW);
	}
	/* After a miss it may have lost power; on I2C it answers again only once it is set up. */
	if (answered ? presence->misses > 0 || locked : device_is_on_i2c(device))
		presence_repaint(device);
	presence->misses = answered || locked ? 0 : presence->misses + 1;
	if (presence->misses >= MAX_MISSES)
		timer_set(&presence->timer, 0);
	else
		schedule_check(device, clock_now());
}

static void check(struct device *device)
{
	struct job *job = &device->presence.check;

	if (device->presence.misses >= MAX_MISSES) {
		device->identify.attempt = 0;
		report_silence(device);
		go_down(device, PRESENCE_IDENTIFYING, 0);
		return;
	}
	*job = (struct job){ .expects = EXPECT_BARE,
			     .reply_size = 1,
			     .after_frame = device_is_on_i2c(device),
			     .done = on_checked };
	message_add0(&job->message, CMD_READ_VERSION);
	queue_add(device, job);
}

static void open_link(struct device *device)
{
	struct link_config config = device->config.link;

	device->tuning = device_likeliest_tuning(device);
	if (device->presence.opens % 2 == 1)
		device->tuning.i2c_address = config.i2c_address;
	config.baud = device->tuning.baud;
	config.i2c_address = device->tuning.i2c_address;
	enter(device, PRESENCE_OPENING, USEC_NEVER);
	device->link = link_open(device->core, &config, &device->presence.listener);
}

static void finish_leaving(struct device *device)
{
	struct waiter *stopper = device->presence.stopper;

	device->presence.stopper = NULL;
	go_down(device, stopper ? PRESENCE_STOPPED : PRESENCE_CLOSED,
		stopper ? USEC_NEVER : clock_now() + CLOSING_TIME);
	if (stopper)
		stopper->done(stopper, &(struct answer){ 0 });
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, presence.timer);

	switch (device->presence.state) {
	case PRESENCE_CLOSED:
		open_link(device);
		break;
	case PRESENCE_IDENTIFYING:
		if (device_answers(device))
			identify_begin(device);
		else
			go_online(device);
		break;
	case PRESENCE_ONLINE:
		check(device);
		break;
	case PRESENCE_LEAVING:
	case PRESENCE_STOPPED:
		finish_leaving(device);
		break;
	case PRESENCE_OPENING:
		break;
	}
}

/* A server accepts us before it finds its port missing, and only an answer would prove it there. */
static usec_t time_to_get_ready(const struct device *device)
{
	if (device->model_known && device->model.dialect == DIALECT_ADAFRUIT)
		return ADAFRUIT_BOOT_TIME;
	return device->config.link.kind == LINK_TCP && !device_answers(device) ? HANG_UP_TIME : 0;
}

static void on_opened(struct link_listener *listener)
{
	struct device *device = container_of(listener, struct device, presence.listener);

	device->presence.opens = 0;
	device->identify.attempt = 0;
	device->keypad.early_count = 0;
	enter(device, PRESENCE_IDENTIFYING, clock_now() + time_to_get_ready(device));
	queue_retune(device);
}

static void on_received(struct link_listener *listener, const uint8_t *bytes, size_t size)
{
	struct device *device = container_of(listener, struct device, presence.listener);

	device->counters.bytes_received += size;
	if (device->config.replies)
		exchange_receive(device, bytes, size, clock_now());
	if (device->link->stumbled)
		presence_suspect(device, "it refused a byte");
	device->link->stumbled = false;
	queue_kick(device);
}

static void on_failed(struct link_listener *listener, const struct fault *fault)
{
	struct device *device = container_of(listener, struct device, presence.listener);
	struct presence *presence = &device->presence;

	/* Of two addresses that take turns, only the configured one is complained of. */
	if (presence_is_up(device) || device->tuning.i2c_address == device->config.link.i2c_address)
		report(device, fault);
	presence->opens += presence->state == PRESENCE_OPENING;
	if (presence->state == PRESENCE_LEAVING)
		finish_leaving(device);
	else
		go_down(device, PRESENCE_CLOSED, clock_now() + REOPEN_TIME);
}

static void on_flushed(struct waiter *waiter, UNUSED const struct answer *answer)
{
	struct device *device = container_of(waiter, struct device, presence.flushed);

	if (device->presence.state == PRESENCE_LEAVING)
		timer_set(&device->presence.timer, 0);
}

void presence_restart(struct device *device)
{
	struct fault fault;

	device->presence.opens = 0;
	if (presence_is_online(device)) {
		enter(device, PRESENCE_LEAVING,
		      queue_saving_until(device, clock_now()) + LEAVING_TIME);
		device_explain_absence(device, &fault);
		queue_cancel(device, &fault);
		outputs_review(device, clock_now());
		outputs_end_timed(device);
		queue_sync(device, &device->presence.flushed);
	} else if (device->presence.state != PRESENCE_LEAVING) {
		go_down(device, device->presence.stopper ? PRESENCE_STOPPED : PRESENCE_CLOSED,
			device->presence.stopper ? 0 : clock_now() + CLOSING_TIME);
	}
}

void presence_stop(struct device *device, struct waiter *waiter)
{
	device->presence.stopper = waiter;
	presence_restart(device);
}

void presence_init(struct device *device)
{
	struct presence *presence = &device->presence;

	presence->listener = (struct link_listener){ on_opened, on_received, on_failed };
	presence->flushed.done = on_flushed;
	timer_init(&presence->timer, &device->core->loop, on_timer);
	timer_init(&presence->repaint, &device->core->loop, on_repaint_due);
	enter(device, PRESENCE_CLOSED, 0);
}

void presence_finish(struct device *device)
{
	go_down(device, PRESENCE_STOPPED, USEC_NEVER);
	timer_finish(&device->presence.timer);
	timer_finish(&device->presence.repaint);
}

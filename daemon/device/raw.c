#include "daemon/device/raw.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"
#include "lib/base/alloc.h"

struct raw_job {
	struct job job;
	struct invocation invocation;
	struct waiter *waiter;
	uint64_t writes;
};

static bool is_output(enum command_id id)
{
	return id == CMD_GPO_ON || id == CMD_GPO_OFF || id == CMD_LONE_GPO_ON ||
	       id == CMD_LONE_GPO_OFF;
}

bool raw_is_possible(const struct device *device, enum command_id id, struct fault *fault)
{
	const struct command *command = &commands[id];

	if (device_is_on_i2c(device) && (command->flags & SERIAL_ONLY))
		return fail(fault, FAULT_UNSUPPORTED, "%s is not available over I2C",
			    command->name);
	if (command_is_answered(id) && !device_answers(device))
		return fail(fault, FAULT_UNSUPPORTED,
			    "%s needs a reply, and this display gives none on its link",
			    command->name);
	if (command_is_baud(id) && !link_kind_ops(device->config.link.kind)->retune)
		return fail(fault, FAULT_UNSUPPORTED,
			    "the daemon could not follow a new baud rate: the server at %s sets it",
			    device->config.link.device);
	if (id == CMD_FLOW_CONTROL_ON && !device->config.replies)
		return fail(fault, FAULT_UNSUPPORTED, "flow control needs replies");
	return true;
}

static bool check_values(const struct device *device, const struct invocation *invocation,
			 struct fault *fault)
{
	const int32_t *values = invocation->values;
	const bool on_i2c = device_is_on_i2c(device);
	const int32_t most_bits = (I2C_REPLY_BUFFER_SIZE - PACKET_HEADER_SIZE - 2) * 8;

	if (invocation->id == CMD_SET_PROTOCOL && values[0] == on_i2c)
		return fail(fault, FAULT_UNSUPPORTED,
			    "that would send the display's replies to a link that the daemon is "
			    "not on");
	if (invocation->id == CMD_ONEWIRE_TRANSACTION && on_i2c && values[2] > most_bits)
		return fail(fault, FAULT_UNSUPPORTED,
			    "receive_bits must be at most %d over I2C, where a reply has %d bytes",
			    most_bits, I2C_REPLY_BUFFER_SIZE);
	return true;
}

static bool check_confirmed(enum command_id id, bool confirmed, struct fault *fault)
{
	return confirmed || !(commands[id].flags & DANGEROUS) ||
	       fail(fault, FAULT_DENIED,
		    "%s can lock you out or cannot be undone, so it needs confirm: true",
		    commands[id].name);
}

/* Lifting a lock is never refused. Past the budget, a repeat of it is dropped from `message`. */
static bool pay_for_save(struct device *device, const struct invocation *invocation,
			 struct message *message, struct fault *fault)
{
	const bool lifts = command_is_lock(invocation->id) && invocation->values[0] == 0;
	const enum lifted reach =
		invocation->id == CMD_SAVE_DATA_LOCK ? LIFTED_FOR_GOOD : LIFTED_FOR_NOW;
	const bool paid = memory_spend_save(device, clock_now());
	enum lifted *lifted = &device->setup.lifted;

	if (!paid && !lifts)
		return fail(fault, FAULT_LIMIT,
			    "the display's memory wears out, so saves are limited to %d at once "
			    "and then one an hour",
			    SAVES_AT_ONCE);
	if (!paid && *lifted >= reach)
		message->size = 0;
	if (command_is_lock(invocation->id))
		*lifted = lifts ? MAX(*lifted, reach) : LIFTED_NOT;
	return true;
}

static void follow_tuning(struct device *device, const struct invocation *invocation)
{
	const uint32_t value = (uint32_t)invocation->values[0];

	if (invocation->id == CMD_SET_I2C_ADDRESS)
		device->tuning.i2c_address = (uint8_t)(value / 2);
	else
		device->tuning.baud = value;
	device->memory.tuning = device->tuning;
	queue_retune(device);
	device_emit(device, EVENT_SAVE_NOW);
	device_emit(device, EVENT_DEVICE_CHANGED);
}

static void follow_cursor(struct device *device, enum cursor shape, bool on)
{
	const enum cursor others = device->settings.cursor & ~shape;

	device->settings.cursor = on ? others | shape : others;
	settings_changed(device);
}

static void follow_light(struct device *device, bool on, int32_t minutes)
{
	device->settings.backlight = device->setup.lit = on;
	if (on)
		setup_repeat(device, 1 << CHORE_BRIGHTNESS);
	settings_time_light(device, minutes > 0 ? clock_now() + MINUTES(minutes) : USEC_NEVER);
	settings_changed(device);
}

static void follow_brightness(struct device *device, uint8_t level)
{
	device->settings.levels.brightness = device->settings.settled.brightness =
		device->setup.levels.brightness = settings_from_wire(device, level);
	if (!device->setup.lit)
		setup_repeat(device, 1 << CHORE_LIGHT);
	settings_changed(device);
}

static void follow_contrast(struct device *device, uint8_t contrast)
{
	device->settings.levels.contrast = device->settings.settled.contrast =
		device->setup.levels.contrast = contrast;
	settings_changed(device);
}

static void follow_keypad(struct device *device, const struct invocation *invocation)
{
	struct keypad *keypad = &device->keypad;

	switch (invocation->id) {
	case CMD_AUTO_TRANSMIT_ON:
	case CMD_AUTO_TRANSMIT_OFF:
		keypad->held_back = invocation->id == CMD_AUTO_TRANSMIT_OFF;
		keypad_schedule(device, clock_now());
		break;
	case CMD_SET_DEBOUNCE:
		keypad->debounce = (uint8_t)invocation->values[0];
		break;
	case CMD_SET_AUTO_REPEAT:
	case CMD_AUTO_REPEAT_OFF:
		keypad->repeat =
			invocation->count > 0 ? (enum repeat)invocation->values[0] : REPEAT_OFF;
		keypad_end(device);
		break;
	case CMD_ASSIGN_KEY_CODES:
		for (size_t i = 0; i < ARRAY_SIZE(device->memory.key_codes); i++)
			device->memory.key_codes[i] = (uint8_t)invocation->values[i];
		device_emit(device, EVENT_SAVE_NOW);
		break;
	default:
		break;
	}
}

static void follow(struct device *device, const struct invocation *invocation)
{
	const enum command_id id = invocation->id;
	const uint8_t first = (uint8_t)invocation->values[0];

	switch (id) {
	case CMD_SET_BAUD_RATE:
	case CMD_SET_CUSTOM_BAUD_RATE:
	case CMD_SET_I2C_ADDRESS:
		follow_tuning(device, invocation);
		break;
	case CMD_FLOW_CONTROL_ON:
	case CMD_FLOW_CONTROL_OFF:
		device->setup.flow_control = id == CMD_FLOW_CONTROL_ON;
		device->setup.flow_marks[0] = first;
		device->setup.flow_marks[1] = (uint8_t)invocation->values[1];
		break;
	case CMD_AUTO_SCROLL_ON:
		device->setup.scroll_is_off = false;
		break;
	case CMD_UNDERLINE_CURSOR_ON:
	case CMD_UNDERLINE_CURSOR_OFF:
		follow_cursor(device, CURSOR_UNDERLINE, id == CMD_UNDERLINE_CURSOR_ON);
		break;
	case CMD_BLOCK_CURSOR_ON:
	case CMD_BLOCK_CURSOR_OFF:
		follow_cursor(device, CURSOR_BLOCK, id == CMD_BLOCK_CURSOR_ON);
		break;
	case CMD_BACKLIGHT_ON:
	case CMD_BACKLIGHT_OFF:
		follow_light(device, id == CMD_BACKLIGHT_ON, first);
		break;
	case CMD_SET_BRIGHTNESS:
	case CMD_SAVE_BRIGHTNESS:
	case CMD_SET_VFD_BRIGHTNESS:
	case CMD_SAVE_VFD_BRIGHTNESS:
		follow_brightness(device, first);
		break;
	case CMD_SET_CONTRAST:
	case CMD_SAVE_CONTRAST:
		follow_contrast(device, first);
		break;
	case CMD_SET_DATA_LOCK:
	case CMD_SAVE_DATA_LOCK:
		device->memory.lock = first;
		device_emit(device, EVENT_SAVE_NOW);
		presence_repaint(device);
		break;
	case CMD_SET_SIZE: /* which moves the cursor */
		painter_doubt(device);
		break;
	case CMD_SET_COLOUR: /* which turns the light on */
		setup_repeat(device, 1 << CHORE_LIGHT);
		break;
	default:
		follow_keypad(device, invocation);
		break;
	}
}

static bool needs_clearing(const struct device *device, enum command_id id)
{
	return id == CMD_READ_MODULE_TYPE && device->model.dialect == DIALECT_24_USB;
}

static void prepare(struct job *job)
{
	const struct raw_job *self = container_of(job, struct raw_job, job);
	const enum command_id id = self->invocation.id;
	struct device *device = job->device;

	if (commands[id].flags & DRAWS)
		painter_lend(device, self->writes);
	else if (needs_clearing(device, id))
		painter_note_clear(device);
}

static void on_done(struct job *job, const struct answer *answer)
{
	struct raw_job *self = container_of(job, struct raw_job, job);

	if (!answer->fault && self->invocation.id == CMD_POLL_KEY)
		keypad_receive(job->device, answer->bytes[0], clock_now());
	else if (!answer->fault)
		follow(job->device, &self->invocation);
	self->waiter->done(self->waiter, answer);
	free(self);
}

static void switch_output(struct device *device, const struct invocation *invocation,
			  bool remembered, struct waiter *waiter)
{
	const uint8_t index = (uint8_t)(invocation->count > 0 ? invocation->values[0] - 1 : 0);
	const bool pin = invocation->id == CMD_GPO_ON || invocation->id == CMD_LONE_GPO_ON;
	const struct switching switching = {
		.index = index,
		.to = pin != device->config.outputs[index].invert ? SWITCH_ON : SWITCH_OFF,
		.remembered = remembered,
	};

	outputs_switch(device, &switching, waiter);
}

static void add_job(struct device *device, const struct invocation *invocation,
		    const struct message *message, bool saves, struct waiter *waiter)
{
	const struct command *command = &commands[invocation->id];
	struct raw_job *self = xnew(struct raw_job);

	self->job = (struct job){
		.message = *message,
		.expects = command->flags & PACKETS  ? EXPECT_PACKETS
			   : command->reply_size > 0 ? EXPECT_BARE
						     : EXPECT_NOTHING,
		.reply_size = command->reply_size,
		.saves = saves,
		.alone = true,
		.after_frame = (command->flags & DRAWS) || command_is_lock(invocation->id),
		.prepare = prepare,
		.done = on_done,
	};
	memcpy(self->invocation.values, invocation->values, invocation->count * sizeof(int32_t));
	self->invocation.id = invocation->id;
	self->invocation.count = invocation->count;
	self->waiter = waiter;
	self->writes = device->painter.writes;
	queue_add(device, &self->job);
}

/* "Remember" is never left on in the display, or our own commands would wear its memory out. */
bool raw_run(struct device *device, const struct invocation *invocation, bool confirmed,
	     struct waiter *waiter, struct fault *fault)
{
	const enum command_id id = invocation->id;
	const bool remembered = device->remember && (commands[id].flags & REMEMBERED) &&
				model_has(&device->model, CMD_SET_REMEMBER);
	const bool saves = remembered || command_saves(&device->model, id);
	struct message message = { 0 };

	if (remembered)
		message_add1(&message, CMD_SET_REMEMBER, 1);
	if (needs_clearing(device, id))
		message_add0(&message, CMD_CLEAR_SCREEN);
	if (!raw_is_possible(device, id, fault) ||
	    !command_encode(&device->model, invocation, &message, fault) ||
	    !check_values(device, invocation, fault) ||
	    !memory_lock_allows(&device->memory, id, fault) ||
	    !check_confirmed(id, confirmed, fault) ||
	    (saves && !pay_for_save(device, invocation, &message, fault)))
		return false;
	if (command_is_lock(id) &&
	    command_is_locked_out(CMD_GPO_OFF, (uint8_t)invocation->values[0]))
		outputs_end_timed_in_turn(device); /* while they can still be ended */
	if (id == CMD_SET_REMEMBER)
		device->remember = invocation->values[0];
	if (remembered || (id == CMD_SET_REMEMBER && device->remember))
		message_add1(&message, CMD_SET_REMEMBER, 0);
	if (is_output(id))
		switch_output(device, invocation, remembered, waiter);
	else
		add_job(device, invocation, &message, saves, waiter);
	return true;
}

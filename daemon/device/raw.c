#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"
#include "lib/base/alloc.h"

struct raw_job {
	struct job job;
	struct device *device;
	struct invocation invocation;
	struct waiter *waiter;
	uint64_t writes;
};

static bool is_output(enum command_id id)
{
	return id == CMD_GPO_ON || id == CMD_GPO_OFF || id == CMD_LONE_GPO_ON ||
	       id == CMD_LONE_GPO_OFF;
}

/* SETTING_COUNT for a command that sets no level. */
static enum setting level_set_by(enum command_id id)
{
	if (commands[id].needs & (CAN_BRIGHTNESS | CAN_VFD_BRIGHTNESS))
		return SETTING_BRIGHTNESS;
	return commands[id].needs & CAN_CONTRAST ? SETTING_CONTRAST : SETTING_COUNT;
}

bool device_can_run(const struct device *device, enum command_id id, struct fault *fault)
{
	const struct command *command = &commands[id];

	if (device_is_on_i2c(device) && (command->flags & SERIAL_ONLY))
		return fail(fault, FAULT_UNSUPPORTED, "%s is not available over I2C",
			    command->name);
	if (device->model.dialect == DIALECT_HD44780 &&
	    (id == CMD_AUTO_SCROLL_ON || id == CMD_LINE_WRAP_ON || id == CMD_LINE_WRAP_OFF))
		return fail(fault, FAULT_UNSUPPORTED, "the HD44780 has no command %s",
			    command->name);
	if (command_is_answered(id) && !device_answers(device))
		return fail(fault, FAULT_UNSUPPORTED,
			    "%s needs a reply, and this display gives none on its link",
			    command->name);
	if (command_is_baud(id) && !link_kind_ops(device->config.link.kind)->set_baud)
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

static bool check_confirmed(const struct model *model, enum command_id id, bool confirmed,
			    struct fault *fault)
{
	if (confirmed || !command_needs_confirming(model, id))
		return true;
	if (!command_needs_firmware(model, id))
		return fail(fault, FAULT_DENIED,
			    "%s can lock you out or cannot be undone, so it needs confirm: true",
			    commands[id].name);
	return fail(
		fault, FAULT_DENIED,
		"%s needs confirm: true, because the display's firmware version is not known, and %s",
		commands[id].name,
		id == CMD_SET_BAUD_RATE
			? "its codes changed with version 5.0; after a wrong one only the override jumper helps"
			: "before version 5.0 these bytes set a serial number that can be written only once");
}

/* Whether the message would only wear the memory, by saving again what was saved last. */
static bool repeats_last_save(const struct device *device, const struct invocation *invocation,
			      const struct message *message)
{
	const enum command_id id = invocation->id;
	const enum setting level = level_set_by(id);

	if (message->size != device->raw.last_save.size ||
	    memcmp(message->bytes, device->raw.last_save.bytes, message->size) != 0)
		return false;
	if (level != SETTING_COUNT) /* which `set` may have changed since */
		return settings_has_sent(device, level, (uint8_t)invocation->values[0]);
	return (commands[id].flags & (SAVES | DANGEROUS)) == SAVES;
}

/* Lifting a lock is never refused. Past the budget, a repeat of it is dropped from `message`. */
static bool pay_for_save(struct device *device, const struct invocation *invocation,
			 struct message *message, struct fault *fault)
{
	const bool lifts = command_is_lock(invocation->id) && invocation->values[0] == 0;
	const enum lifted reach =
		invocation->id == CMD_SAVE_DATA_LOCK ? LIFTED_FOR_GOOD : LIFTED_FOR_NOW;
	const bool paid = saved_info_spend_save(device, clock_now());
	enum lifted *lifted = &device->raw.lifted;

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

static void follow_params(struct device *device, const struct invocation *invocation)
{
	const uint32_t value = (uint32_t)invocation->values[0];
	struct link_params params = device->channel.params;

	if (invocation->id == CMD_SET_I2C_ADDRESS)
		params.i2c_address = (uint8_t)(value / 2);
	else
		params.baud = value;
	channel_set_params(&device->channel, params);
	device->info.params = params;
	device_emit(device, EVENT_SAVE_NOW);
	device_emit(device, EVENT_DEVICE_CHANGED);
}

static void follow_cursor(struct device *device, enum cursor style, bool on)
{
	const enum cursor others = device->settings.wanted[SETTING_CURSOR] & ~style;

	device_set(device, SETTING_CURSOR, (uint8_t)(on ? others | style : others));
}

static void follow_keypad(struct device *device, enum command_id id, uint8_t argument)
{
	struct keypad_mode mode = device->keypad.mode;

	if (id == CMD_AUTO_TRANSMIT_ON || id == CMD_AUTO_TRANSMIT_OFF) {
		mode.buffered = id == CMD_AUTO_TRANSMIT_OFF;
	} else if (id == CMD_SET_DEBOUNCE) {
		mode.debounce = argument;
	} else {
		mode.repeat = id == CMD_SET_AUTO_REPEAT ? (enum repeat)argument : REPEAT_OFF;
		keypad_release_all(device);
	}
	keypad_set_mode(device, mode);
}

/* Tells the parts what a command has changed in the display. */
static void follow(struct device *device, const struct invocation *invocation)
{
	const enum command_id id = invocation->id;
	const uint8_t args[] = { (uint8_t)invocation->values[0], (uint8_t)invocation->values[1] };

	switch (id) {
	case CMD_SET_BAUD_RATE:
	case CMD_SET_CUSTOM_BAUD_RATE:
	case CMD_SET_I2C_ADDRESS:
		follow_params(device, invocation);
		break;
	case CMD_FLOW_CONTROL_ON:
	case CMD_FLOW_CONTROL_OFF:
		setup_follow_flow_control(device, id == CMD_FLOW_CONTROL_ON ? args : NULL);
		break;
	case CMD_AUTO_SCROLL_ON:
		setup_follow_scroll_on(device);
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
		settings_follow_light(device, id == CMD_BACKLIGHT_ON, MINUTES(args[0]));
		break;
	case CMD_SET_COLOUR: /* which turns the light on */
		settings_invalidate(device, SETTING_LIGHT);
		break;
	case CMD_SET_DATA_LOCK:
	case CMD_SAVE_DATA_LOCK:
		saved_info_set_lock(device, args[0]);
		outputs_follow_config(device);
		painter_repaint(device, true);
		break;
	case CMD_SET_SIZE: /* which moves the cursor */
		painter_invalidate(device);
		break;
	case CMD_AUTO_TRANSMIT_ON:
	case CMD_AUTO_TRANSMIT_OFF:
	case CMD_SET_DEBOUNCE:
	case CMD_SET_AUTO_REPEAT:
	case CMD_AUTO_REPEAT_OFF:
		follow_keypad(device, id, args[0]);
		break;
	case CMD_ASSIGN_KEY_CODES:
		for (size_t i = 0; i < ARRAY_SIZE(device->info.key_codes); i++)
			device->info.key_codes[i] = (uint8_t)invocation->values[i];
		device_emit(device, EVENT_SAVE_NOW);
		break;
	default:
		if (level_set_by(id) != SETTING_COUNT)
			settings_follow_level(device, level_set_by(id), args[0]);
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
	struct device *device = self->device;

	if (commands[id].flags & DRAWS)
		painter_yield(device, self->writes);
	else if (needs_clearing(device, id))
		painter_note_clear(device);
}

static void on_done(struct job *job, const struct answer *answer)
{
	struct raw_job *self = container_of(job, struct raw_job, job);

	if (!answer->fault && self->invocation.id == CMD_POLL_KEY)
		keypad_receive(self->device, answer->bytes[0], false);
	else if (!answer->fault)
		follow(self->device, &self->invocation);
	self->waiter->done(self->waiter, answer);
	free(self);
}

static bool switch_output(struct device *device, const struct invocation *invocation,
			  bool remembered, struct waiter *waiter, struct fault *fault)
{
	const uint8_t index = (uint8_t)(invocation->count > 0 ? invocation->values[0] - 1 : 0);
	const bool pin = invocation->id == CMD_GPO_ON || invocation->id == CMD_LONE_GPO_ON;
	const struct switching switching = {
		.index = index,
		.to = pin != device->config.outputs[index].invert ? SWITCH_ON : SWITCH_OFF,
		.remembered = remembered,
	};

	return device_switch_output(device, &switching, waiter, fault);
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
	self->device = device;
	self->waiter = waiter;
	self->writes = device->painter.writes;
	channel_add(&device->channel, &self->job);
}

/* "Remember" is never left on in the display, or the daemon's commands would wear its memory. */
bool device_run_command(struct device *device, const struct invocation *invocation, bool confirmed,
			struct waiter *waiter, struct fault *fault)
{
	const enum command_id id = invocation->id;
	const bool remembered = device->raw.remember && (commands[id].flags & REMEMBERED) &&
				model_has(&device->model, CMD_SET_REMEMBER);
	const bool saves = remembered || command_saves(&device->model, id);
	struct message message = { 0 };

	if (remembered)
		message_add1(&message, CMD_SET_REMEMBER, 1);
	if (needs_clearing(device, id))
		message_add0(&message, CMD_CLEAR_SCREEN);
	if (!device_can_run(device, id, fault) ||
	    !command_encode(&device->model, invocation, &message, fault) ||
	    !check_values(device, invocation, fault) || !device_allows(device, id, fault) ||
	    !check_confirmed(&device->model, id, confirmed, fault))
		return false;
	if (saves && repeats_last_save(device, invocation, &message)) {
		channel_sync(&device->channel, waiter);
		return true;
	}
	if (saves && !pay_for_save(device, invocation, &message, fault))
		return false;
	if (saves)
		device->raw.last_save = message;
	if (command_is_lock(id) &&
	    command_is_locked_out(CMD_GPO_OFF, (uint8_t)invocation->values[0]))
		outputs_end_timed_in_turn(device); /* while they can still be ended */
	if (id == CMD_SET_REMEMBER)
		device->raw.remember = invocation->values[0];
	if (remembered || (id == CMD_SET_REMEMBER && device->raw.remember))
		message_add1(&message, CMD_SET_REMEMBER, 0);
	if (is_output(id))
		return switch_output(device, invocation, remembered, waiter, fault);
	add_job(device, invocation, &message, saves, waiter);
	return true;
}

bool device_put_codes(struct device *device, uint8_t col, uint8_t row, const struct message *text,
		      struct waiter *waiter, struct fault *fault)
{
	const struct invocation move = { CMD_SET_CURSOR, { col, row }, 2 };
	struct message message = { 0 };

	if (!command_encode(&device->model, &move, &message, fault) ||
	    !device_allows(device, move.id, fault))
		return false;
	message_append(&message, text->bytes, text->size);
	add_job(device, &move, &message, false, waiter);
	return true;
}

void raw_start(struct device *device)
{
	device->raw.lifted = LIFTED_NOT;
	device->raw.last_save.size = 0;
}

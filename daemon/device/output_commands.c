#include "daemon/device/output_commands.h"

#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/device/output_reason.h"
#include "lib/base/alloc.h"

static bool is_locked(const struct device *device)
{
	return command_is_locked_out(CMD_GPO_OFF, device->info.lock);
}

bool output_is_timed(struct device *device, size_t index)
{
	const struct output *output = &device->outputs.all[index];
	const struct gate_output *gate = gated(device, index);

	return gate->pin == PIN_ON && (output->driven || output->pulsed ||
				       gate->pulse_end != USEC_NEVER || gate->limits.max_on > 0);
}

bool output_is_overdue(struct device *device, size_t index)
{
	return gated(device, index)->pin == PIN_GOING_OFF &&
	       device->outputs.all[index].in_flight == 0;
}

bool device_output_is_on(const struct device *device, size_t index)
{
	return device->outputs.all[index].on;
}

/* An output that would start off anyway is always saved as off, so switching it writes nothing. */
enum saved_output device_saved_output(const struct device *device, size_t index)
{
	const struct output *output = &device->outputs.all[index];
	const struct output_config *config = &device->config.outputs[index];

	if (output->lasting && !output->driven && config->max_on == 0 && config->start != START_OFF)
		return SAVED_ON;
	return output->used ? SAVED_OFF : SAVED_UNUSED;
}

usec_t output_due_at(struct device *device, size_t index, struct verdict verdict)
{
	const struct outputs *outputs = &device->outputs;

	if (!outputs->has_been_online || outputs->all[index].in_flight > 0 ||
	    outputs->all[index].starting)
		return USEC_NEVER;
	if (output_is_overdue(device, index))
		return outputs->online && !is_locked(device) ? 0 : USEC_NEVER;
	return verdict.on == (gated(device, index)->pin == PIN_ON) ? verdict.until : 0;
}

void outputs_update(struct device *device)
{
	const usec_t now = clock_now();
	usec_t due = USEC_NEVER, first_end = USEC_NEVER;
	bool save = false, announce = false;

	device->outputs.gate.reachable =
		device->outputs.online && !is_locked(device) ? device->model.outputs : 0;
	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		struct output *output = &device->outputs.all[index];
		const struct verdict verdict = gate_decide(&device->outputs.gate, index, now);
		const enum saved_output saved = device_saved_output(device, index);
		const enum gate_reason reason = output_reason(device, index, verdict);
		const usec_t next = output_due_at(device, index, verdict);

		due = MIN(due, next);
		if (output_is_timed(device,
				    index)) /* its end is not known while a command is in flight */
			first_end = MIN(first_end, output->in_flight > 0 ? 0 : next);
		save |= saved != output->saved;
		announce |= reason != output->reason;
		output->saved = saved;
		output->reason = reason;
	}
	timer_set(&device->outputs.timer, due);
	channel_set_save_deadline(&device->channel, first_end);
	if (save)
		device_emit(device, EVENT_SAVE_NOW);
	if (announce)
		device_emit(device, EVENT_DEVICE_CHANGED);
}

static void add_command(const struct device *device, size_t index, bool on, struct message *out)
{
	message_add_output(out, &device->model, index, on != device->config.outputs[index].invert);
}

/* On an inferred model an output may share a pin with the keypad, or FE 56 may mean "on". */
void outputs_add_refresh(const struct device *device, size_t index, struct message *out)
{
	if (index < device->model.outputs &&
	    (device->model.trusted || device->outputs.all[index].used ||
	     device->config.outputs[index].present))
		add_command(device, index, device->outputs.gate.all[index].pin == PIN_ON, out);
}

void output_owe_off(struct device *device, size_t index)
{
	gate_set_pin(&device->outputs.gate, index, PIN_GOING_OFF, clock_now());
}

void output_release(struct device *device, size_t index)
{
	if (gated(device, index)->pin == PIN_ON)
		output_owe_off(device, index);
	if (!device->outputs.all[index].driven)
		gate_set_demand(&device->outputs.gate, index, DEMAND_OFF);
	device->outputs.all[index].lasting = false;
}

static void write_command(struct output_job *self, size_t index, bool on)
{
	struct output *output = &self->device->outputs.all[index];
	const bool remembered = self->switching.remembered && index == self->switching.index;

	output->in_flight++;
	output->used = true;
	if (remembered)
		message_add1(&self->job.message, CMD_SET_REMEMBER, 1);
	add_command(self->device, index, on, &self->job.message);
	if (remembered)
		message_add1(&self->job.message, CMD_SET_REMEMBER, 0);
}

void output_write_off(struct output_job *self)
{
	write_command(self, self->switching.index, false);
}

/* An interlocked output gets its "off" even if it is off already, in case a command was lost. */
static void write_interlock(struct output_job *self)
{
	struct device *device = self->device;

	for (size_t other = 0; other < device->model.outputs; other++) {
		if (!(gated(device, self->switching.index)->limits.interlock & 1U << other))
			continue;
		output_release(device, other);
		write_command(self, other, false);
		self->also_off |= (uint8_t)(1U << other);
	}
}

void output_write_on(struct output_job *self)
{
	const size_t index = self->switching.index;
	struct output *output = &self->device->outputs.all[index];

	write_interlock(self);
	if (gated(self->device, index)->pin != PIN_ON)
		gate_set_pin(&self->device->outputs.gate, index, PIN_ON, clock_now());
	output->pulsed = self->switching.pulse > 0;
	output->lasting &= !output->pulsed;
	write_command(self, index, true);
}

static void show_state(struct device *device, size_t index, bool on)
{
	const bool changed = device->outputs.all[index].on != on;

	device->outputs.all[index].on = on;
	outputs_update(device);
	if (changed)
		device_emit_event(device,
				  (struct event){ .kind = EVENT_GPO, .index = (uint8_t)index });
}

/* An "off" that fails stays owed, and so becomes overdue. */
static void end_off(struct device *device, size_t index, bool has_left)
{
	struct output *output = &device->outputs.all[index];

	output->in_flight--;
	if (has_left && output_is_overdue(device, index))
		gate_set_pin(&device->outputs.gate, index, PIN_OFF, clock_now());
	show_state(device, index, output->on && !has_left);
}

/* An "on" that fails may have reached the pin, although its caller is told that it failed. */
static void end_on(struct device *device, const struct switching *switching, bool has_left)
{
	const size_t index = switching->index;
	struct output *output = &device->outputs.all[index];
	const usec_t now = clock_now();

	output->in_flight--;
	if (!has_left && (!output->on || switching->pulse > 0)) {
		output_release(device, index);
	} else if (has_left && gated(device, index)->pin == PIN_ON) {
		if (!output->on) /* `max_on` counts from here */
			gate_set_pin(&device->outputs.gate, index, PIN_ON, now);
		gated(device, index)->pulse_end = usec_after(now, switching->pulse);
		output->lasting = !output->pulsed && switching->pulse == 0;
	}
	show_state(device, index, output->on || has_left);
}

void output_job_done(struct job *job, const struct answer *answer)
{
	struct output_job *self = container_of(job, struct output_job, job);
	const uint8_t on = self->switching.to == SWITCH_ON;
	struct answer result = { answer->fault, &on, 1 };

	for (size_t other = 0; other < MAX_OUTPUTS; other++)
		if (self->also_off & 1U << other)
			end_off(self->device, other, !answer->fault);
	if (job->message.size > 0 && on)
		end_on(self->device, &self->switching, !answer->fault);
	else if (job->message.size > 0)
		end_off(self->device, self->switching.index, !answer->fault);
	else if (!answer->fault)
		result.fault = &self->refusal;
	if (self->waiter)
		self->waiter->done(self->waiter, &result);
	free(self);
}

struct output_job *output_job_create(struct device *device, struct job job,
				     struct switching switching)
{
	struct output_job *self = xnew(struct output_job);

	self->job = job;
	self->job.may_misprint = model_has(&device->model, CMD_LONE_GPO_ON);
	self->device = device;
	self->switching = switching;
	self->overrulings = device->outputs.all[switching.index].overrulings;
	return self;
}

void output_send_off(struct device *device, size_t index)
{
	if (index >= device->model.outputs) {
		if (device->outputs.online) {
			gate_set_pin(&device->outputs.gate, index, PIN_OFF, clock_now());
			show_state(device, index, false);
		}
	} else if (channel_is_open(&device->channel) && !is_locked(device)) {
		struct output_job *self =
			output_job_create(device,
					  (struct job){ .urgent = true, .done = output_job_done },
					  (struct switching){ .index = (uint8_t)index });

		output_write_off(self);
		channel_add(&device->channel, &self->job);
	}
}

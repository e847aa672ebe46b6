#include "daemon/device/outputs.h"

#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"
#include "lib/base/alloc.h"

struct output_job {
	struct job job;
	struct switching switching;
	struct waiter *waiter;
	uint8_t on;
	bool first_use;
};

static usec_t off_at(const struct device *device, size_t index)
{
	const struct output *output = &device->outputs.all[index];
	const usec_t max_on = device->config.outputs[index].max_on;

	if (!output->on)
		return USEC_NEVER;
	if (max_on > 0 && output->on_since > 0)
		return MIN(output->pulse_end, output->on_since + max_on);
	return output->pulse_end;
}

static void add_command(const struct device *device, size_t index, struct message *out)
{
	const bool pin = device->outputs.all[index].written != device->config.outputs[index].invert;

	if (model_has(&device->model, CMD_GPO_ON))
		message_add1(out, pin ? CMD_GPO_ON : CMD_GPO_OFF, (uint8_t)(index + 1));
	else
		message_add0(out, pin ? CMD_LONE_GPO_ON : CMD_LONE_GPO_OFF);
}

/* To drive an output that shares a pin with the keypad is to lose some keys. */
void outputs_add_refresh(const struct device *device, size_t index, struct message *out)
{
	if (index < device->model.outputs &&
	    (!device->model.shared_pins || device->outputs.all[index].used ||
	     device->config.outputs[index].present))
		add_command(device, index, out);
}

static void set_state(struct device *device, size_t index, bool on, usec_t pulse)
{
	struct output *output = &device->outputs.all[index];
	const bool changed = on != output->on;
	const bool lasting = outputs_lasting_state(device, index);
	const usec_t now = clock_now();

	if (changed)
		output->on_since = now;
	output->on = on;
	output->pulse_end = usec_after(now, pulse);
	if (lasting != outputs_lasting_state(device, index))
		device_emit(device, EVENT_SAVE_NOW);
	if (changed)
		device_tell(device, (struct event){ .kind = EVENT_GPO, .index = (uint8_t)index });
}

static void prepare_switch(struct job *job)
{
	struct output_job *self = container_of(job, struct output_job, job);
	const struct switching *switching = &self->switching;
	struct device *device = job->device;
	struct output *output = &device->outputs.all[switching->index];

	if (self->waiter && command_is_locked_out(CMD_GPO_ON, device->memory.lock))
		return; /* by a command that was ahead of it in the queue */
	self->on = switching->to == SWITCH_TOGGLE ? !output->written : switching->to == SWITCH_ON;
	output->written = self->on;
	output->timed = self->on && (switching->pulse > 0 ||
				     device->config.outputs[switching->index].max_on > 0);
	self->first_use = !output->used;
	output->used = true;
	output->in_flight++;
	if (switching->remembered)
		message_add1(&job->message, CMD_SET_REMEMBER, 1);
	add_command(device, switching->index, &job->message);
	if (switching->remembered)
		message_add1(&job->message, CMD_SET_REMEMBER, 0);
}

static void on_switched(struct job *job, const struct answer *answer)
{
	struct output_job *self = container_of(job, struct output_job, job);
	const uint8_t index = self->switching.index;
	struct device *device = job->device;
	struct answer state = { answer->fault, &self->on, 1 };
	struct fault refusal;

	if (job->message.size > 0)
		device->outputs.all[index].in_flight--;
	else if (!state.fault && !memory_lock_allows(&device->memory, CMD_GPO_ON, &refusal))
		state.fault = &refusal;
	if (!state.fault)
		set_state(device, index, self->on, self->switching.pulse);
	if (self->first_use)
		device_emit(device, EVENT_SAVE_NOW);
	timer_set_by(&device->outputs.timer, off_at(device, index));
	if (self->waiter)
		self->waiter->done(self->waiter, &state);
	free(self);
}

static void add_job(struct device *device, const struct switching *switching, struct waiter *waiter,
		    bool urgent)
{
	struct output_job *self = xnew(struct output_job);

	self->job = (struct job){ .prepare = prepare_switch,
				  .done = on_switched,
				  .saves = switching->remembered,
				  .urgent = urgent };
	self->switching = *switching;
	self->waiter = waiter;
	queue_add(device, &self->job);
}

void outputs_switch(struct device *device, const struct switching *switching, struct waiter *waiter)
{
	add_job(device, switching, waiter, false);
}

/* A display that is away is told when it returns. */
static void switch_off(struct device *device, size_t index)
{
	struct output *output = &device->outputs.all[index];

	output->timed = output->written = false;
	if (presence_is_up(device) && index < device->model.outputs)
		add_job(device, &(struct switching){ .index = (uint8_t)index }, NULL, true);
	else
		set_state(device, index, false, 0);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct device *device = container_of(timer, struct device, outputs.timer);

	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		const struct output *output = &device->outputs.all[index];

		if (output->in_flight > 0 || !output->timed)
			continue; /* it is looked at again when a command has left */
		if (off_at(device, index) <= now)
			switch_off(device, index);
		else
			timer_set_by(timer, off_at(device, index));
	}
}

void outputs_end_timed(struct device *device)
{
	for (size_t index = 0; index < MAX_OUTPUTS; index++)
		if (device->outputs.all[index].timed)
			switch_off(device, index);
}

bool outputs_end_before(const struct device *device, usec_t time)
{
	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		const struct output *output = &device->outputs.all[index];

		if (output->timed && (output->in_flight > 0 || off_at(device, index) < time))
			return true;
	}
	return false;
}

static void prepare_ending(struct job *job)
{
	outputs_end_timed(job->device);
}

static void on_ended(struct job *job, UNUSED const struct answer *answer)
{
	free(job);
}

void outputs_end_timed_in_turn(struct device *device)
{
	struct job *job = xnew(struct job);

	*job = (struct job){ .prepare = prepare_ending, .done = on_ended };
	queue_add(device, job);
}

void outputs_review(struct device *device, usec_t now)
{
	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		struct output *output = &device->outputs.all[index];
		const bool timed = output->timed;

		/* What had not left is refused, and that may have been the end of a pulse. */
		if (!presence_is_online(device) && output->in_flight == 0)
			output->written = output->on;
		if (presence_is_up(device) && output->on_since == 0)
			output->on_since = now;
		if (output->in_flight == 0)
			output->timed =
				output->written && (output->pulse_end != USEC_NEVER ||
						    device->config.outputs[index].max_on > 0);
		if (timed != output->timed) /* as when `max_on` comes or goes */
			device_emit(device, EVENT_SAVE_NOW);
		timer_set_by(&device->outputs.timer, off_at(device, index));
	}
}

bool outputs_lasting_state(const struct device *device, size_t index)
{
	const struct output *output = &device->outputs.all[index];

	return output->on && output->pulse_end == USEC_NEVER &&
	       device->config.outputs[index].max_on == 0;
}

void outputs_restore(struct device *device, size_t index, bool on, bool used)
{
	const struct output_config *config = &device->config.outputs[index];
	const bool starts_on = config->start == START_RESTORE ? on : config->start == START_ON;

	device->outputs.all[index] = (struct output){
		.on = starts_on,
		.written = starts_on,
		.timed = starts_on && config->max_on > 0,
		.used = used,
		.pulse_end = USEC_NEVER,
	};
}

void outputs_init(struct device *device)
{
	timer_init(&device->outputs.timer, &device->core->loop, on_timer);
	for (size_t index = 0; index < MAX_OUTPUTS; index++)
		outputs_restore(device, index, false, false);
}

void outputs_finish(struct device *device)
{
	timer_finish(&device->outputs.timer);
}

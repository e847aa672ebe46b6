/* What outputs do unasked: they follow the gate, the configuration and the display's presence. */
#include "daemon/device/outputs.h"

#include "daemon/base/clock.h"
#include "daemon/device/output_commands.h"

/* Enough for identification to have finished a start-up screen that was consuming our bytes. */
enum { OFF_REPEATS = 12 };

void device_drive_output(struct device *device, size_t index, enum demand demand)
{
	if (demand == gated(device, index)->demand)
		return;
	gate_set_demand(&device->outputs.gate, index, demand);
	outputs_update(device);
}

enum demand device_output_demand(const struct device *device, size_t index)
{
	return device->outputs.gate.all[index].demand;
}

static void write_start(struct job *job)
{
	struct output_job *self = container_of(job, struct output_job, job);
	struct device *device = self->device;
	const size_t index = self->switching.index;

	if (gated(device, index)->pin == PIN_OFF &&
	    gate_decide(&device->outputs.gate, index, clock_now()).on) {
		output_write_on(self);
		outputs_update(device);
	}
}

static void on_start_done(struct job *job, const struct answer *answer)
{
	struct output_job *self = container_of(job, struct output_job, job);
	struct device *device = self->device;

	device->outputs.all[self->switching.index].starting = false;
	output_job_done(job, answer);
	outputs_update(device);
}

static void follow_gate(struct device *device, size_t index, usec_t now)
{
	const struct verdict verdict = gate_decide(&device->outputs.gate, index, now);

	if (output_due_at(device, index, verdict) > now)
		return;
	if (verdict.on) {
		struct output_job *self =
			output_job_create(device,
					  (struct job){ .prepare = write_start,
							.done = on_start_done },
					  (struct switching){ .index = (uint8_t)index,
							      .to = SWITCH_ON });

		device->outputs.all[index].starting = true;
		channel_add(&device->channel, &self->job);
		return;
	}
	if (gated(device, index)->pin == PIN_ON)
		output_release(device, index);
	output_send_off(device, index);
	device->outputs.repeats_left = OFF_REPEATS;
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct device *device = container_of(timer, struct device, outputs.timer);

	for (size_t index = 0; index < MAX_OUTPUTS; index++)
		follow_gate(device, index, now);
	outputs_update(device);
}

void outputs_repeat_off(struct device *device)
{
	struct outputs *outputs = &device->outputs;

	for (size_t index = 0; index < MAX_OUTPUTS; index++)
		if (output_is_overdue(device, index) ||
		    (outputs->repeats_left > 0 && outputs->all[index].used &&
		     gated(device, index)->pin != PIN_ON))
			output_send_off(device, index);
	if (outputs->repeats_left > 0)
		outputs->repeats_left--;
}

static bool end_timed(struct device *device)
{
	const struct outputs *outputs = &device->outputs;
	bool in_flight = false;

	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		/* Until the display has been online, a pulse from before a crash may be on. */
		const bool may_be_timed =
			outputs->has_been_online
				? output_is_timed(device, index)
				: outputs->all[index].used && gated(device, index)->pin != PIN_ON;

		if (may_be_timed)
			output_release(device, index);
		if (may_be_timed || output_is_overdue(device, index))
			output_send_off(device, index);
		in_flight |= outputs->all[index].in_flight > 0;
	}
	outputs_update(device);
	return in_flight;
}

bool outputs_end_timed(struct device *device)
{
	device->outputs.online = false;
	return end_timed(device);
}

static void end_timed_now(struct job *job)
{
	end_timed(container_of(job, struct output_job, job)->device);
}

void outputs_end_timed_in_turn(struct device *device)
{
	const struct job job = { .prepare = end_timed_now, .done = output_job_done };

	channel_add(&device->channel,
		    &output_job_create(device, job, (struct switching){ 0 })->job);
}

/*
 * Nobody knows when a pin went off while its display was away, or whether it did. So an output that
 * is driven, or has run and has a `min_off`, is switched off at the return, and rests from then.
 */
static bool rests_after_absence(struct device *device, size_t index)
{
	const struct gate_output *gate = gated(device, index);

	return device->outputs.all[index].driven ||
	       (device->outputs.has_been_online && gate->ran_last && gate->limits.min_off > 0);
}

void outputs_start(struct device *device)
{
	const usec_t now = clock_now();

	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		const struct gate_output *gate = gated(device, index);

		if (rests_after_absence(device, index))
			output_owe_off(device, index);
		else if (gate->pin == PIN_ON && !device->outputs.has_been_online)
			gate_set_pin(&device->outputs.gate, index, PIN_ON, now);
		else if (gate->pin == PIN_OFF && gate->limits.interlock != 0)
			output_send_off(device,
					index); /* before the set-up switches its partner on */
	}
	device->outputs.online = device->outputs.has_been_online = true;
	on_timer(&device->outputs.timer, now);
}

void outputs_stop(struct device *device)
{
	device->outputs.online = false;
	device->outputs.repeats_left = OFF_REPEATS;
	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		if (gated(device, index)->pin != PIN_ON || !rests_after_absence(device, index))
			continue;
		if (output_is_timed(device, index))
			output_release(device, index);
		output_owe_off(device, index);
	}
	outputs_update(device);
}

static void take_config(struct device *device, size_t index)
{
	const struct output_config *config = &device->config.outputs[index];
	struct output *output = &device->outputs.all[index];
	const bool loses_driver = output->driven && !output_is_driven(config);

	gated(device, index)->limits = (struct gate_limits){
		config->max_on,     config->min_on,    config->min_off,
		config->changeover, config->interlock, config->opposite,
	};
	output->driven = output_is_driven(config);
	output->used |= output->driven || config->interlock != 0;
	if (loses_driver)
		output_release(device, index);
}

void outputs_follow_config(struct device *device)
{
	const bool simulated = device->config.link.kind == LINK_SIM;

	for (size_t index = 0; index < MAX_OUTPUTS; index++) {
		take_config(device, index);
		/* What was tried out on the simulator must not switch a real relay. */
		if (device->outputs.simulated && !simulated &&
		    device->config.outputs[index].start != START_ON)
			output_release(device, index);
	}
	device->outputs.simulated = simulated;
	outputs_update(device);
}

void device_restore_output(struct device *device, size_t index, enum saved_output saved)
{
	const struct output_config *config = &device->config.outputs[index];
	struct output *output = &device->outputs.all[index];
	const bool on = !output_is_driven(config) &&
			(config->start == START_ON ||
			 (config->start == START_RESTORE && saved == SAVED_ON));

	*output = (struct output){ .on = on, .lasting = on, .used = saved != SAVED_UNUSED };
	gate_reset_output(&device->outputs.gate, index, on);
	take_config(device, index);
	output->saved = device_saved_output(device, index);
}

void outputs_init(struct device *device)
{
	device->outputs = (struct outputs){ .repeats_left = OFF_REPEATS,
					    .simulated = device->config.link.kind == LINK_SIM };
	device_add_timer(device, &device->outputs.timer, on_timer);
	for (size_t index = 0; index < MAX_OUTPUTS; index++)
		device_restore_output(device, index, SAVED_UNUSED);
}

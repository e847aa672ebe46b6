/* Requests for an output, from clients, keys and rules. */
#include <assert.h>

#include "daemon/base/clock.h"
#include "daemon/device/output_commands.h"
#include "daemon/device/output_reason.h"

static bool means_on(struct device *device, const struct switching *switching)
{
	if (switching->to == SWITCH_TOGGLE)
		return gated(device, switching->index)->demand != DEMAND_ON;
	return switching->to == SWITCH_ON;
}

/* Asked when a request comes, and again in its turn, since the jobs ahead of it change things. */
static bool check_request(struct device *device, const struct switching *switching,
			  struct fault *fault)
{
	const struct output_config *config = &device->config.outputs[switching->index];
	const usec_t rest = gate_rest_left(&device->outputs.gate, switching->index, clock_now());

	if (output_is_driven(config))
		return fail(fault, FAULT_DENIED, "output %d is driven by %s", switching->index + 1,
			    config->driver);
	if (!means_on(device, switching))
		return true;
	if (!device_is_reachable(device, fault) || !device_allows(device, CMD_GPO_ON, fault))
		return false;
	return rest == 0 ||
	       fail(fault, FAULT_BUSY, "output %d must stay off for %ld s more, for its min_off",
		    switching->index + 1, output_whole_seconds(rest));
}

static bool check_turn(struct output_job *self)
{
	const size_t index = self->switching.index;

	return check_request(self->device, &self->switching, &self->refusal) &&
	       (self->overrulings == self->device->outputs.all[index].overrulings ||
		self->switching.to == SWITCH_OFF ||
		fail(&self->refusal, FAULT_BUSY, "a later request has switched output %zu off",
		     index + 1));
}

static void write_request(struct job *job)
{
	struct output_job *self = container_of(job, struct output_job, job);
	struct device *device = self->device;
	const size_t index = self->switching.index;

	if (!check_turn(self))
		return;
	self->switching.to = means_on(device, &self->switching) ? SWITCH_ON : SWITCH_OFF;
	if (self->switching.to == SWITCH_ON) {
		gate_set_demand(&device->outputs.gate, index, DEMAND_ON);
		output_write_on(self);
	} else {
		/* Under a data lock its caller is told so, and it goes off when the lock is lifted.
		 */
		output_release(device, index);
		if (device_allows(device, CMD_GPO_OFF, &self->refusal))
			output_write_off(self);
	}
	outputs_update(device);
}

/* For an "off" that cannot take its turn in the queue. It cancels the requests that wait there. */
static void overrule(struct device *device, size_t index)
{
	struct output *output = &device->outputs.all[index];

	output->overrulings++;
	output->used = true;
	output_release(device, index);
	output_owe_off(device, index);
	if (output->in_flight == 0)
		output_send_off(device, index);
	outputs_update(device);
}

/* An "off" is accepted even if the display goes away before its turn, or while it is written. */
static void on_request_done(struct job *job, const struct answer *answer)
{
	struct output_job *self = container_of(job, struct output_job, job);
	struct device *device = self->device;
	const size_t index = self->switching.index;
	struct waiter *waiter = self->waiter;
	const uint8_t off = 0;

	if (!answer->fault || self->switching.to != SWITCH_OFF ||
	    device->outputs.all[index].driven) {
		output_job_done(job, answer);
		return;
	}
	self->waiter = NULL;
	output_job_done(job, answer);
	overrule(device, index);
	if (waiter)
		waiter->done(waiter, &(struct answer){ NULL, &off, 1 });
}

static bool check_exists(const struct device *device, size_t index, struct fault *fault)
{
	return index < device->model.outputs || !device->model_known ||
	       fail(fault, FAULT_UNSUPPORTED, "the %s has no output %zu", device->model.name,
		    index + 1);
}

bool device_switch_output(struct device *device, const struct switching *switching,
			  struct waiter *waiter, struct fault *fault)
{
	const bool has_room = waiter || device_queued(device) < MAX_JOBS;
	const struct job job = { .saves = switching->remembered,
				 .prepare = write_request,
				 .done = on_request_done };

	if (!check_exists(device, switching->index, fault) ||
	    !check_request(device, switching, fault))
		return false;
	if (has_room && device_is_online(device)) {
		struct output_job *self = output_job_create(device, job, *switching);

		self->waiter = waiter;
		channel_add(&device->channel, &self->job);
		device->outputs.all[switching->index].lasting &= switching->to != SWITCH_OFF;
		outputs_update(device);
		return true;
	}
	if (means_on(device, switching))
		return fail(fault, FAULT_BUSY,
			    "the display's queue is at its limit of %d commands; try again",
			    MAX_JOBS);
	assert(!waiter);
	overrule(device, switching->index);
	return true;
}

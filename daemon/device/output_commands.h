/* The jobs that switch outputs, which keep the gate's record of the pins up to date. */
#pragma once

#include "daemon/device/device.h"

struct output_job {
	struct job job;
	struct device *device;
	struct switching switching; /* once it is written, never SWITCH_TOGGLE */
	uint32_t overrulings;       /* the output's, when the job was made */
	uint8_t also_off;     /* the interlocked outputs that its message switches off first */
	struct fault refusal; /* if it was refused in its turn, and so has no message */
	struct waiter *waiter;
};

static inline struct gate_output *gated(struct device *device, size_t index)
{
	return &device->outputs.gate.all[index];
}

/* Whether it is on, and is not to stay on without the daemon. */
bool output_is_timed(struct device *device, size_t index);
/* Whether it is owed an "off" that is not on its way. */
bool output_is_overdue(struct device *device, size_t index);
/* When a command must next be queued for it, given the gate's present verdict. */
usec_t output_due_at(struct device *device, size_t index, struct verdict verdict);

/* Call it after any change. It sets the deadlines, and tells the state file and the clients. */
void outputs_update(struct device *device);

/* From now on no refresh switches it on. Clients see "on" until the command has left. */
void output_owe_off(struct device *device, size_t index);
/* The same if it is on, and the request that switched it on no longer counts. */
void output_release(struct device *device, size_t index);
/* Queues an "off" ahead of all other jobs. If none can be written now, it stays owed. */
void output_send_off(struct device *device, size_t index);

/* `job.done` must end in output_job_done(), which answers the waiter and frees the job. */
struct output_job *output_job_create(struct device *device, struct job job,
				     struct switching switching);
void output_job_done(struct job *job, const struct answer *answer);

/* These make the job's message. From then on its commands count as in flight. */
void output_write_on(struct output_job *self);
void output_write_off(struct output_job *self);

/*
 * The general-purpose outputs. Any of them may drive a relay: no glitch, and every pulse ends.
 * lib/control/gate.h decides what may be on, and this part sends the commands. "On" and "off" are
 * before `invert`. An output is timed if it is driven, is in a pulse, or has a `max_on`.
 */
#pragma once

#include "daemon/device/channel.h"
#include "lib/control/gate.h"

struct device;

/* What the state file holds of an output. The values are how the journal spells them. */
enum saved_output { SAVED_UNUSED = '-', SAVED_OFF = '0', SAVED_ON = '1' };

struct output {
	bool on;       /* by the last command that has left; clients see this */
	bool used;     /* it has been switched at some time */
	bool driven;   /* by the configuration as it was last followed */
	bool lasting;  /* it has been switched on, and not for a pulse */
	bool pulsed;   /* the last command that was written begins a pulse */
	bool starting; /* the queue has a job that starts it, if the gate then still agrees */
	uint32_t in_flight;
	uint32_t overrulings; /* counts the "off" requests that went ahead of the queue */

	/* What others were last told. */
	enum saved_output saved;
	enum gate_reason reason;
};

struct outputs {
	struct gate gate;
	struct output all[MAX_OUTPUTS];
	struct timer timer;
	bool online, has_been_online;
	bool simulated;       /* by the configuration as it was last followed */
	uint8_t repeats_left; /* see outputs_repeat_off() */
};

enum switch_to { SWITCH_OFF, SWITCH_ON, SWITCH_TOGGLE };

struct switching {
	uint8_t index;
	enum switch_to to;
	usec_t pulse;    /* 0 for none */
	bool remembered; /* the display is to save the new state */
};

/*
 * The one way in for every request, key and rule. A `waiter` gets the new state, as one byte, when
 * the command has left; give one only if the display is online and its queue has room. Without one,
 * "off" is accepted even if that is not so, and is sent as soon as it can be.
 */
bool device_switch_output(struct device *device, const struct switching *switching,
			  struct waiter *waiter, struct fault *fault);

/* For the driver of a driven output, which states its demand whenever that may have changed. */
void device_drive_output(struct device *device, size_t index, enum demand demand);
enum demand device_output_demand(const struct device *device, size_t index);

bool device_output_is_on(const struct device *device, size_t index);

/* How a restart should find it. EVENT_SAVE_NOW comes before an "off" or a pulse is written. */
enum saved_output device_saved_output(const struct device *device, size_t index);
/* Takes the state file's word, before the display is first online. `start` overrules it. */
void device_restore_output(struct device *device, size_t index, enum saved_output saved);

/* The rest is for the device's other parts. */

void outputs_init(struct device *device);

/* The display has come online: sends the "off" commands that are overdue, ahead of all else. */
void outputs_start(struct device *device);
void outputs_stop(struct device *device);
/* The configuration or the data lock has changed. */
void outputs_follow_config(struct device *device);

/*
 * Before the link is closed: switches the timed outputs off, ahead of all other jobs. Returns
 * whether a command is in flight.
 */
bool outputs_end_timed(struct device *device);
/* Before a data lock: ends them after the jobs that are queued now, which may begin a pulse. */
void outputs_end_timed_in_turn(struct device *device);

/*
 * For a display that does not answer but may listen. Sends the overdue "off" commands, and for the
 * first few calls after a stop or a pulse also repeats the others, in case they were lost.
 */
void outputs_repeat_off(struct device *device);

/* Adds the command that repeats an output's state, if that output is the daemon's to set. */
void outputs_add_refresh(const struct device *device, size_t index, struct message *out);

/* The general-purpose outputs. Any of them may drive a relay: no glitch, and every pulse ends. */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/device/job.h"

struct output {
	bool on;      /* as clients know it: the command has left. `invert` comes after this */
	bool written; /* what `on` will be when all that is on the wire has left */
	bool timed;   /* `written` is on, and will go off by itself */
	bool used;    /* a client has switched it */
	uint32_t in_flight;
	usec_t on_since;
	usec_t pulse_end; /* USEC_NEVER if there is no pulse */
};

struct outputs {
	struct output all[MAX_OUTPUTS];
	struct timer timer;
};

enum switch_to { SWITCH_OFF, SWITCH_ON, SWITCH_TOGGLE };

struct switching {
	uint8_t index;
	enum switch_to to;
	usec_t pulse;    /* 0 for none */
	bool remembered; /* the display is to save it */
};

void outputs_init(struct device *device);
void outputs_finish(struct device *device);

/* Before the display first comes online: what the state file had. `start` overrules it. */
void outputs_restore(struct device *device, size_t index, bool on, bool used);

/*
 * What a restart should find. An output that would have gone off by itself is off, and a switching
 * that has not left counts for nothing, since it may yet be refused.
 */
bool outputs_lasting_state(const struct device *device, size_t index);

/* The display has come online or gone, or the configuration has changed. */
void outputs_review(struct device *device, usec_t now);

/* The display must be online. The answer is one byte, the new state. `waiter` may be NULL. */
void outputs_switch(struct device *device, const struct switching *switching,
		    struct waiter *waiter);

/* Switches off, ahead of all else, those that would go off by themselves. */
void outputs_end_timed(struct device *device);
/* The same, but after what is queued now, which may begin a pulse. */
void outputs_end_timed_in_turn(struct device *device);

/* Whether any may have to go off by itself before then. */
bool outputs_end_before(const struct device *device, usec_t time);

/* Adds the command that tells the display again what the output should be. */
void outputs_add_refresh(const struct device *device, size_t index, struct message *out);

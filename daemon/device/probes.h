/* The thermometers on a display's 1-Wire bus. A round is: search, convert, wait, read each. */
#pragma once

#include "daemon/device/channel.h"
#include "lib/protocol/onewire.h"

struct probe {
	struct onewire_address address;
	char id[ONEWIRE_ID_SIZE];
	const char *error; /* NULL while `celsius` holds a good reading; a string constant */
	double celsius;    /* with the configured offset */
	double measured;
	usec_t read_at; /* of its last good reading */
	bool found;     /* by this round's search */
};

enum probes_state {
	PROBES_STOPPED,
	PROBES_IDLE,
	PROBES_SEARCHING,
	PROBES_CONVERTING,
	PROBES_READING,
};

struct probes {
	struct probe all[MAX_PROBES]; /* missing probes stay listed while there is room */
	size_t count;
	struct onewire_address others[MAX_PROBES]; /* of the last search: not thermometers */
	size_t other_count;

	enum probes_state state;
	enum { BRIDGE_UNKNOWN, BRIDGE_PRESENT, BRIDGE_ABSENT } bridge;
	bool periodic;
	struct timer timer; /* for the round's next step */
	struct timer expiry_timer;
	struct job job;
	size_t next;             /* the probe that is being read */
	bool search_complete;    /* so a probe that the search did not find is absent */
	bool retried;            /* this is the second try at reading `next` */
	bool discard_reading;    /* the probe that is being read has been removed */
	uint8_t search_timeouts; /* in a row */

	struct list waiters;      /* for the round under way */
	struct list next_waiters; /* for the round after it */
	size_t waiter_count;
};

void probes_init(struct device *device);

void probes_start(struct device *device);
/* Every waiter gets `fault`. The channel must be reset before the next start. */
void probes_stop(struct device *device, const struct fault *fault);
void probes_follow_config(struct device *device);
/* Drops all but the configured probes. */
void probes_forget(struct device *device);

/* The thermometers on a display's 1-Wire bus. A round is: search, convert, wait, read each. */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/device/job.h"
#include "lib/protocol/onewire.h"

struct probe {
	struct onewire_address address;
	char id[ONEWIRE_ID_SIZE];
	const char *error; /* NULL while `celsius` holds a good reading; a string constant */
	double celsius;
	bool found; /* by this round's search */
};

struct probes {
	struct probe all[MAX_PROBES]; /* those that are lost stay, while there is room */
	size_t count;

	enum { ROUND_NONE, ROUND_SEARCHING, ROUND_CONVERTING, ROUND_READING } round;
	struct timer timer;
	struct job job;
	size_t next;
	bool search_whole; /* so that a probe that it did not find is not there */
	bool retried;
	bool orphaned;    /* the probe that is being read has been removed */
	uint8_t silences; /* searches in a row that got no answer */

	struct list waiters;      /* for the round under way */
	struct list late_waiters; /* for the one after it */
	size_t waiter_count;
};

void probes_init(struct device *device);
void probes_finish(struct device *device);

/* Whether this display, on this link, can have any. */
bool probes_possible(const struct device *device);

/* Lists a probe that has not been found yet. Returns NULL if there is no room. */
struct probe *probes_remember(struct device *device, const struct onewire_address *address);

/* By its name or its id. One that is still on the bus is found again by the next round. */
bool probes_remove(struct device *device, const char *name, struct fault *fault);

/* The configured name, or else the id. */
const char *probe_name(const struct device *device, const struct probe *probe);

/* By its name or its id; or NULL. */
const struct probe *probes_find(const struct device *device, const char *name);

/* The display has come online or gone, or the configuration has changed. */
void probes_review(struct device *device, usec_t now);

/* The waiter hears the end of a round that begins after this call. The display must be online. */
void probes_refresh(struct device *device, struct waiter *waiter);

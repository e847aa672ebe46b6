/* The machine's figures that are sampled: only when they are asked for, and at most every 5 s. */
#pragma once

#include <net/if.h>

#include "daemon/system/machine.h"

#define SAMPLE_TIME SECONDS(5) /* the kernel updates the load this often, too */

enum meter_kind { METER_CPU = 1, METER_MEMORY, METER_RX, METER_TX };

struct meter {
	enum meter_kind kind;
	char interface[IF_NAMESIZE];
	struct share counted;
	usec_t sampled_at, due;
	double figure; /* NAN if the system cannot give it */
};

/* A zeroed struct has taken no sample. */
struct meters {
	struct meter all[32];
};

/* Per cent, or kB a second; or NAN. `*until` is lowered to when the next sample is due. */
double meters_read(struct meters *meters, enum meter_kind kind, const char *interface, usec_t now,
		   usec_t *until);

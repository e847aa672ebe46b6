/* What a person can do to the built-in simulated display. `link` is an open link of that kind. */
#pragma once

#include "daemon/link/link.h"
#include "lib/protocol/onewire.h"

/* Holds a key down for `duration`. With 0, it only lets the key go. */
void sim_link_press(struct link *link, char key, usec_t duration);

/* Puts a thermometer on the bus at that temperature, or with NULL takes it off. */
void sim_link_set_probe(struct link *link, const struct onewire_address *address,
			const double *celsius);

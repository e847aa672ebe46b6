/* Readings of this machine. A function returns false if the system cannot give its reading. */
#pragma once

#include <stdbool.h>

#include "lib/base/buffer.h"
#include "lib/base/usec.h"

bool machine_add_host(struct buffer *out);

/* The address at which others are likeliest to reach this machine: on one interface, or "" for any.
 */
bool machine_add_address(struct buffer *out, const char *interface);

/* As "3d 04:12". Returns how long that will stay true. */
usec_t machine_add_uptime(struct buffer *out);

bool machine_load(double *load);
bool machine_cpu_celsius(double *celsius);

/* A part of a whole. All but the memory's are counters, which mean something by their growth. */
struct share {
	double part, whole;
};

bool machine_cpu(struct share *busy);
bool machine_memory(struct share *used);
/* Bytes and seconds. `direction` is "rx" or "tx". */
bool machine_traffic(const char *interface, const char *direction, struct share *bytes);
/* As df(1) counts. It can block, and leaves the reason for a failure in errno. */
bool machine_disk(const char *path, struct share *used);

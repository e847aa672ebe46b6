/* Facts about this machine, as text for a display. Each returns false if it cannot be had. */
#pragma once

#include <stdbool.h>

#include "lib/base/buffer.h"
#include "lib/base/usec.h"

bool machine_add_host(struct buffer *out);

/* The address that others are likeliest to reach it at. */
bool machine_add_address(struct buffer *out);

/* As "3d 04:12". `left` is set to how long that will stay true. */
bool machine_add_uptime(struct buffer *out, usec_t *left);

bool machine_add_load(struct buffer *out);
bool machine_add_cpu_celsius(struct buffer *out);

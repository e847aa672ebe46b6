/* A [gpo] section, with what other sections say about that output. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"

enum output_start { START_RESTORE, START_OFF, START_ON };

enum { DRIVER_SIZE = 2 * NAME_SIZE + 16 };

struct output_config {
	enum output_start start;
	bool present; /* the file has a [gpo] section for it */
	bool invert;
	char name[NAME_SIZE];     /* "" if it has none */
	char driver[DRIVER_SIZE]; /* the heading of the section that drives it, or "" */

	/* As in struct gate_limits. */
	uint8_t interlock, opposite;
	usec_t max_on, min_on, min_off, changeover;
};

static inline bool output_is_driven(const struct output_config *output)
{
	return output->driver[0] != '\0';
}

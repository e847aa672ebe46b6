/* A [gpo] section. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"

enum output_start { START_RESTORE, START_OFF, START_ON };

struct output_config {
	bool present;         /* the file has a [gpo] section for it */
	char name[NAME_SIZE]; /* "" if it has none */
	enum output_start start;
	usec_t max_on; /* 0 for no limit */
	bool invert;
};

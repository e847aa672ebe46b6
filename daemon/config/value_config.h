/* A [value] section. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"
#include "lib/value/steps.h"
#include "lib/value/where.h"

struct value_config {
	char name[NAME_SIZE];
	char topic[SETTING_SIZE]; /* a filter, or "" if only the method `value` sets it */
	struct where *where;      /* NULL to take every message */
	char field[PATH_SIZE];    /* normalised; "" for the whole payload */
	struct steps steps;
	usec_t stale_after; /* 0 for never */
};

/* What makes the daemon act. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"

/*
 * What a key or a menu item does. Any of the three may be combined; a zeroed struct does nothing.
 */
struct action_config {
	uint8_t gpo;   /* the output to toggle, from 1; or 0 */
	usec_t pulse;  /* above 0, the output is pulsed instead */
	char *page;    /* to show, or NULL. It may be a client's, and so may not exist */
	char *publish; /* a topic, or NULL */
	char *payload; /* NULL unless configured */
};

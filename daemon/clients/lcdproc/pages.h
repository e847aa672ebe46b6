/* Keeps a transient page in the daemon for each screen. */
#pragma once

#include "daemon/clients/common/rpc_client.h"
#include "daemon/clients/lcdproc/server.h"

struct bridge;

struct screen_page {
	struct bridge *bridge;
	uint32_t serial; /* of its screen; 0 while this entry is free */
	char name[32];
	struct buffer sent; /* the parameters that the daemon has; empty if it may have others */
	usec_t valid_until; /* the screen's age at which it must be drawn again */
	bool refused;
	struct rpc_call call; /* one at a time, so that a flood of changes sends only the latest */
};

/* Sends what has changed. Returns when the showing screen will move, or USEC_NEVER. */
usec_t screen_pages_update(struct bridge *bridge, usec_t now);

/* Has the next update send every page again. */
void screen_pages_invalidate(struct bridge *bridge);
/* Has the next update try the pages that the daemon has refused, as it does when it is full. */
void screen_pages_retry(struct bridge *bridge);

/* The screen that a page shows, or NULL. `name` may be NULL. */
struct lcd_screen *screen_pages_find(const struct bridge *bridge, const char *name);

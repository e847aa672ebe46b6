/*
 * The running gateway: the clients' state, the connection to the daemon, and what the daemon has
 * been sent. A command, a reply or an event only changes that state and calls bridge_changed(). One
 * update then sends the daemon what is new to it, and the clients their lines.
 */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/clients/common/gateway.h"
#include "daemon/clients/lcdproc/keys.h"
#include "daemon/clients/lcdproc/menus.h"
#include "daemon/clients/lcdproc/pages.h"

struct bridge {
	struct gateway gateway;
	struct log_limit log_limit;
	struct timer timer; /* for the next update */
	struct lcd_server server;

	struct rpc_client rpc;
	char *display;         /* its name; NULL until the daemon has named its first */
	bool display_is_named; /* by --display */
	bool ready;            /* connected, and the server has the display's size */
	size_t output_count;
	bool outputs_reported;
	struct rpc_call listing, switching;

	struct screen_page pages[LCD_MAX_SCREENS];
	struct key_claim keys;
	struct client_menus menus;
};

#define bridge_log(bridge, ...) log_line(&(bridge)->gateway.log, &(bridge)->log_limit, __VA_ARGS__)

static inline void bridge_changed(struct bridge *bridge)
{
	timer_set(&bridge->timer, 0);
}

/* rpc_client_call() for the display. It logs why it fails. */
bool bridge_call(struct bridge *bridge, struct rpc_call *call, const char *method, cJSON *params);

/* A call has ended. Logs its `error`, unless that is NULL or the daemon has gone, and updates. */
void bridge_answered(struct bridge *bridge, const char *what, const struct fault *error);

/* remote.c follows the daemon. After it has been away or has reloaded, all is sent again. */

void remote_init(struct bridge *bridge);
/* Sends what has changed. Returns when to call it again, or USEC_NEVER. */
usec_t remote_update(struct bridge *bridge);
/* For when the last client has gone: hangs up, so that the daemon's events wake nothing. */
void remote_stop(struct bridge *bridge);

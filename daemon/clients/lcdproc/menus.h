/* Shows the clients' menus through the daemon's `menu`, and turns its events into `menuevent`. */
#pragma once

#include "daemon/clients/common/rpc_client.h"
#include "daemon/clients/lcdproc/server.h"

struct bridge;

struct client_menus {
	char tag[32];
	struct rpc_call shown;  /* `menu`, which is answered when the menu closes */
	struct rpc_call change; /* `update_menu` or `close_menu` */
	uint32_t going_to;      /* the item that `change` opens, or 0 */
	bool key_pressed;       /* so the next update opens the menu */
};

void client_menus_init(struct client_menus *menus);

/* Opens, changes or closes the daemon's menu, as the clients' commands call for. */
void client_menus_update(struct bridge *bridge);

/* Takes the parameters of a `menu` event. */
void client_menus_handle_event(struct bridge *bridge, const cJSON *event);

/* The clients' TCP connections. A client that reads nothing loses replies, and holds up nobody. */
#pragma once

#include "daemon/clients/lcdproc/bridge.h"

/* Takes `fd` over. The connection ends by itself when its client leaves. */
void connections_accept(struct bridge *bridge, int fd);

/*
 * Sends each client its lines. `hello` is answered with the display's size, so no client is read
 * from until the daemon has given that.
 */
void connections_update(struct bridge *bridge);
void connections_finish(struct bridge *bridge);

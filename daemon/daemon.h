/* The parts, put together: starting, reloading and stopping. */
#pragma once

#include "daemon/config/config.h"

/* Takes over `config`, read from `path`, and serves until a signal. Returns the exit status. */
int daemon_run(const char *path, struct config *config, bool verbose);

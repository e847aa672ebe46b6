/* The verbs that make one call and print what comes of it. */
#pragma once

#include "daemon/clients/orbitalctl/command_line.h"
#include "daemon/clients/orbitalctl/connection.h"

/* Calls the method that has the name of the verb, and prints its result. */
verb_runner call_run;

/* The same for a method that is followed by events, which it prints until the daemon goes. */
verb_runner call_run_stream;

/* The verb `call`. */
verb_runner call_run_any;

/*
 * Calls `method` with a copy of `params`, for the display that `line` names. Returns its result for
 * the caller to delete; or reports the failure, sets `status` and returns NULL.
 */
cJSON *call_method(struct connection *connection, const struct command_line *line,
		   const char *method, const cJSON *params, enum exit_status *status);

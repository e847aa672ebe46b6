/* The verbs that do more than make one call. Each has a source file. */
#pragma once

#include "daemon/clients/orbitalctl/call.h"

/*
 * The verb `text`. With --follow it shows each line of standard input until that ends, in constant
 * memory, and waits for a daemon that goes away meanwhile.
 */
verb_runner text_run;

/* `ask` and `menu` for shell scripts: the answer is printed, and without one the status is 1. */
verb_runner ask_run;
verb_runner menu_run;

/* Follows a display on an open connection until a signal comes, and reconnects as needed. */
verb_runner watch_run;

/* Prints what a bug report needs to know of the displays, and then their traffic. */
verb_runner trace_run;

/*
 * Looks for displays by what the kernel knows of each port, and prints the configuration for each
 * candidate. Nothing is written to any port. `connection` is NULL.
 */
verb_runner scan_run;

/*
 * Walks the owner through the screen, the character set, the light and the keys, and prints the
 * configuration that the answers call for. It saves nothing in the display.
 */
verb_runner selftest_run;

/* Asks the owner to press each key in turn, and prints the configuration for the keypad. */
verb_runner keys_run;

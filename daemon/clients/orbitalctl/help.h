#pragma once

#include "daemon/clients/orbitalctl/verbs.h"

/* The help for `verb`, or for the program if it is NULL. orbitalctl.bash relies on its layout. */
void help_add(struct buffer *out, const struct verb *verbs, const struct verb *verb);

/* How an operand, or an option's value, is shown. */
void help_add_placeholder(struct buffer *out, const struct parameter *parameter);

/* The values and expressions of `--check --preview`, which has no display, broker or event loop. */
#pragma once

#include "daemon/values/sources.h"

/*
 * Sets `sources` up, gives each "NAME=PAYLOAD" of a NULL-ended list to its [value], and adds a line
 * with each result. It refuses another form, or an unknown name. Either way, finish `sources`.
 */
bool samples_begin(struct buffer *out, struct sources *sources, const struct config *config,
		   const char *const *samples, struct fault *fault);

/* Adds each expression of the configuration, with why it comes to what it does. */
void samples_explain(struct buffer *out, const struct sources *sources,
		     const struct config *config);

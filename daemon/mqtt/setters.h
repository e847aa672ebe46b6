/* The set/ topics: plain text, made into a call of a method. */
#pragma once

#include "daemon/base/json.h"

/* Whether a message on set/`leaf` still stands when the broker replays it: it is state, not an act.
 */
bool setter_is_lasting(const char *leaf);

/* Adds the parameters and returns the method's name, or else NULL. `payload` is UTF-8. */
const char *setter_translate(const char *leaf, const char *payload, cJSON *params,
			     struct fault *fault);

/* A display's `input`, and which of its keys each key of an input device presses. */
#pragma once

#include "daemon/config/device_config.h"
#include "lib/base/param.h"

key_reader read_inputs;   /* struct input_config */
key_reader read_key_code; /* uint16_t, from a name such as KEY_F1 or its number */

/*
 * Once the [key] sections have been read: fills the bindings and `extra_keys`, and gives the
 * built-in keys the roles and labels that the file has not.
 */
void input_assign_keys(struct device_config *device);

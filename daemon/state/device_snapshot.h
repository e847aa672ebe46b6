/* The hardware's share of a display's entry in the state file. docs/state.md has the format. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/device/device.h"

/* Adds the members "hardware", "settings", "outputs" and "probes" to `entry`. */
void device_snapshot_take(cJSON *entry, const struct device *device, usec_t now);

/* `entry` may hold anything. `away` is the time since it was saved. */
void device_snapshot_restore(struct device *device, const cJSON *entry, usec_t now, usec_t away);

/*
 * For the entry of a display that is absent. If it was this hardware under another name, the
 * outputs that it used start off, now and if that name returns. Returns whether it was.
 */
bool device_snapshot_hand_over(cJSON *entry, struct device *device);

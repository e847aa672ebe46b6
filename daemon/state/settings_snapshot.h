/* The state file's member "values": the text of each setting that somebody has changed. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/values/sources.h"

/* Brings `saved` up to date. Of the settings that are no longer configured it keeps the latest. */
void settings_snapshot_take(cJSON *saved, const struct sources *sources);

/* `saved` may hold anything. A text that no longer fits its setting is passed over. */
void settings_snapshot_restore(struct sources *sources, const cJSON *saved);

/* A display's thermostats, as `status` gives them. Their live numbers are values. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/display.h"
#include "lib/base/param.h"

extern const struct param control_members[];

void describe_control(cJSON *status, const struct display *display);

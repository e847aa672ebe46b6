/* A display's hardware as JSON. Each function adds members to an object. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/device/device.h"
#include "lib/base/param.h"

extern const struct param device_members[], counter_members[], probe_members[], trace_members[];

/* The name, link, model, outputs and settings, as `status` gives them. */
void describe_device(cJSON *object, const struct device *device);
void describe_counters(cJSON *object, const struct device *device);
void describe_probe(cJSON *object, const struct device *device, const struct probe *probe);
void describe_trace(cJSON *object, const struct device *device, const struct trace *trace);

/* Why an output is as it is, for people. */
#pragma once

#include "daemon/device/device.h"

/* Adds nothing if a request has simply switched it. */
void device_explain_output(const struct device *device, size_t index, struct buffer *out);

/* The reason in the gate's verdict that is worth telling, or else REASON_DEMAND. */
enum gate_reason output_reason(const struct device *device, size_t index, struct verdict verdict);

/* Rounded up, so that a wait is never called 0 s. */
static inline long output_whole_seconds(usec_t time)
{
	return (long)((time + SECONDS(1) - 1) / SECONDS(1));
}

#include "daemon/device/output_reason.h"

#include "daemon/base/clock.h"

enum gate_reason output_reason(const struct device *device, size_t index, struct verdict verdict)
{
	const struct output *output = &device->outputs.all[index];
	const struct gate_output *gated = &device->outputs.gate.all[index];
	const bool waits = gated->pin != PIN_ON && gated->demand == DEMAND_ON;

	if (output->on && gated->pin != PIN_ON && device->outputs.gate.reachable == 0)
		return REASON_UNREACHABLE;
	return output->driven || waits ? verdict.reason : REASON_DEMAND;
}

static void explain_unreachable(const struct device *device, size_t index, struct buffer *out)
{
	if (device->outputs.all[index].on)
		buffer_add_string(out, "to go off, but ");
	if (!device->outputs.online)
		buffer_add_string(out, "the display is offline");
	else if (index >= device->model.outputs)
		buffer_printf(out, "the %s has no such output", device->model.name);
	else if (device->outputs.gate.reachable == 0)
		buffer_add_string(out, "the display is locked");
	else
		buffer_add_string(out, "its last command is still on the way");
}

void device_explain_output(const struct device *device, size_t index, struct buffer *out)
{
	const usec_t now = clock_now();
	const struct output_config *configs = device->config.outputs;
	const char *driver = configs[index].driver;
	const struct verdict verdict = gate_decide(&device->outputs.gate, index, now);
	const long wait =
		verdict.until == USEC_NEVER ? 0 : output_whole_seconds(verdict.until - now);

	switch (output_reason(device, index, verdict)) {
	case REASON_DEMAND:
		if (output_is_driven(&configs[index]))
			buffer_printf(out, "%s asks for %s", driver, verdict.on ? "on" : "off");
		break;
	case REASON_UNKNOWN:
		buffer_printf(out, "%s has no reading to go by", driver);
		break;
	case REASON_UNREACHABLE:
		explain_unreachable(device, index, out);
		break;
	case REASON_MAX_ON:
		buffer_printf(out, "ended by max_on, and off until %s has asked for off", driver);
		break;
	case REASON_MIN_ON:
		buffer_printf(out, "waiting %ld s for min_on", wait);
		break;
	case REASON_MIN_OFF:
		buffer_printf(out, "waiting %ld s for min_off", wait);
		break;
	case REASON_CHANGEOVER:
		buffer_printf(out, "waiting %ld s for changeover", wait);
		break;
	case REASON_INTERLOCK:
		if (configs[verdict.other].name[0] != '\0')
			buffer_printf(out, "interlocked with %s", configs[verdict.other].name);
		else
			buffer_printf(out, "interlocked with output %zu", verdict.other + 1);
		break;
	}
}

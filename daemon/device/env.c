#include "daemon/device/device.h"

void env_emit_event(struct env *env, struct event event)
{
	device_emit_event(container_of(env, struct device, env), event);
}

bool saved_info_allows(const struct saved_info *info, enum command_id id, struct fault *fault)
{
	return device_allows(container_of((struct saved_info *)(uintptr_t)info, struct device,
					  info),
			     id, fault); /* NOLINT */
}

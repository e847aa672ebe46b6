/* What outputs.c still uses in place of struct device. */
#pragma once

#include "daemon/device/channel.h"

struct saved_info;

struct env {
	struct core *core;
	const struct device_config *config;
	const struct model *model;
	struct channel *channel;
};

void env_emit_event(struct env *env, struct event event);
bool saved_info_allows(const struct saved_info *info, enum command_id id, struct fault *fault);

#define env_emit(env, what) env_emit_event(env, (struct event){ .kind = (what) })
#define env_has(env, id) model_has((env)->model, id)

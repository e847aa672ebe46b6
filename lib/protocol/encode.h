/* A client's arguments for a command, checked against the model and turned into bytes; and back. */
#pragma once

#include "lib/protocol/command.h"

struct arg_range {
	int32_t min, max;
	size_t count; /* how many values it takes; for ARG_ONEWIRE_DATA, at most */
};

struct arg_range arg_range(const struct model *model, const struct arg *arg);

/* A command with its arguments in order, each block spread out as its single values. */
struct invocation {
	enum command_id id;
	int32_t values[MAX_CELLS];
	size_t count;
};

/* Adds the command to `message`, unless an argument is wrong. */
bool command_encode(const struct model *model, const struct invocation *invocation,
		    struct message *message, struct fault *fault);

/* How many bytes the arguments take on the wire, as far as the first `size` of them tell. */
size_t command_args_size(const struct model *model, enum command_id id, const uint8_t *args,
			 size_t size);

/*
 * The size of the command, or of the run of text, that `bytes` begins with. `name` is set to the
 * command's name, "text" or "unknown".
 */
size_t command_decode(const struct model *model, const uint8_t *bytes, size_t size,
		      const char **name);

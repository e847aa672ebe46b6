/* The [value] sections, each with the latest input that a message has given it. */
#pragma once

#include "daemon/base/log.h"
#include "daemon/config/config.h"
#include "lib/value/payload.h"

struct value {
	struct value_config config; /* its pointers are borrowed from the configuration */
	/* The lengths of its topic before the level of the first wildcard, and after the last. */
	size_t head_size, tail_size;
	bool has_input;
	char input[INPUT_SIZE]; /* after `field` and `split` */
	usec_t received_at;     /* 0 until it has an input */
	bool expired;           /* values_expire() has reported it stale */

	/* For value_add_problem(). */
	enum miss miss;
	char excerpt[EXCERPT_SIZE];
	char members[MEMBERS_SIZE]; /* what the payload has where the path ended */
	bool refused;               /* the broker refused the subscription */
	bool warned;
};

/* A zeroed struct has none. */
struct values {
	struct value *all;
	size_t count;
	uint8_t by_name[MAX_VALUES]; /* indexes into `all`, sorted */
	struct log *log;             /* may be NULL */
};

void values_finish(struct values *values);

/* A value whose source is the same as before keeps its input. */
void values_configure(struct values *values, const struct value_config *configs, size_t count);

/* NULL if there is none of that name. */
const struct value *values_find(const struct values *values, const char *name);

/* Records the broker's answer to a subscription, for the values that have this topic. */
void values_set_refused(struct values *values, const char *filter, bool refused);

struct value_message {
	const char *topic;
	const char *payload;
	size_t size;
	bool replayed; /* retained; it renews only the values that it changes */
	usec_t now;
};

/* Returns whether any value's topic matches. Those with a new text or problem go into `changed`. */
bool values_receive(struct values *values, const struct value_message *message,
		    struct input_set *changed);

/* The same for one value, whatever its topic. */
void values_set(struct values *values, size_t index, const struct value_message *message,
		struct input_set *changed);

/* Adds those that have gone stale since the last call to `changed`. Returns when the next will. */
usec_t values_expire(struct values *values, usec_t now, struct input_set *changed);

/* USEC_NEVER if it has no input or no `stale_after`. */
usec_t value_stale_at(const struct value *value);

/*
 * Adds its text, unpadded, and returns true; or adds nothing if it is missing. `*until` is lowered
 * to when that may change without a message.
 */
bool value_add(struct buffer *out, const struct value *value, struct rendering rendering,
	       usec_t now, usec_t *until);

/* Adds the reason why it is missing. `connected` is whether the broker is. */
void value_add_problem(struct buffer *out, const struct value *value, bool connected, usec_t now);

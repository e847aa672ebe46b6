/* The [value] sections, each with the latest input that a message has given it. */
#pragma once

#include "daemon/base/log.h"
#include "daemon/config/config.h"
#include "lib/value/history.h"
#include "lib/value/payload.h"

struct value {
	struct value_config config; /* its pointers are borrowed from the configuration */
	bool has_input;
	char input[INPUT_SIZE]; /* after `field` and `split`; of a setting, its plain text */
	usec_t received_at;     /* 0 until it has an input */
	bool expired;           /* values_expire() has reported it stale */
	bool unavailable;       /* its `available_when` does not hold */
	bool chosen;            /* a setting that somebody has changed, and so is to be saved */
	uint8_t passed_over;    /* readings in a row that were out of range */
	struct history *history;

	/* For formulas.c. */
	usec_t due;            /* when one of its expressions may change by itself */
	usec_t newest_operand; /* the time of the last reading that its formula has read */

	/* For value_add_problem(). */
	enum miss miss;
	char excerpt[EXCERPT_SIZE];
	char detail[MEMBERS_SIZE]; /* of the miss, such as what the payload has where the path ended
				    */
	bool refused;              /* the broker refused the subscription */
	bool warned;
};

/* A zeroed struct has none. */
struct values {
	struct value *all;
	size_t count;
	uint8_t by_name[MAX_VALUES]; /* indexes into `all`, sorted */
	/* Values whose topics have no wildcard, in chains by the topic's hash: 1 + an index, or 0.
	 */
	uint16_t first_by_hash[MAX_VALUES], next_by_hash[MAX_VALUES];
	struct input_set wildcards; /* the other values that have a topic */
	struct input_set renewed;   /* those that have had a reading; the owner empties it */
	struct log *log;            /* may be NULL */
};

void values_finish(struct values *values);

/* A value whose source is the same as before keeps its input. A setting keeps what was chosen. */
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

/* The same for these values, whatever their source. */
void values_set(struct values *values, const struct input_set *which,
		const struct value_message *message, struct input_set *changed);

/* Makes a file's value missing. `why` completes "the file ...". */
void values_fail(struct values *values, size_t index, const char *why, struct input_set *changed);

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

/* Its number after `scale` and `offset`, with ON and OFF as 1 and 0; or else NAN. */
double value_number(const struct value *value, usec_t now);

bool value_is_present(const struct value *value, usec_t now);

/* Enters its present number into its history, if it has one. */
void value_record(struct value *value, usec_t now);

/* Adds the reason why it is missing. `connected` is whether the broker is. */
void value_add_problem(struct buffer *out, const struct value *value, bool connected, usec_t now);

/* Evaluates an expression, and works out how long the result will last. */
#pragma once

#include "lib/value/expression.h"
#include "lib/value/reading.h"

/* How long something stays as it is, if no event comes. */
struct outlook {
	usec_t until; /* or USEC_NEVER */
	/* Till then, a clock or an age grows by `stride` every `period`, for the first time at
	 * `tick`. */
	double stride;
	usec_t period, tick;
};

/* When its text will next be another. */
static inline usec_t outlook_next_change(struct outlook outlook)
{
	return outlook.stride != 0 ? MIN(outlook.until, outlook.tick) : outlook.until;
}

/* Where the operands come from. */
struct operands {
	/* Adds a template's text, and returns false if one of its placeholders is missing. */
	bool (*add)(const struct operands *operands, struct buffer *out, const char *template,
		    enum value_form form, struct outlook *outlook);
	const struct region *region;
};

/* Returns when the reading may change without an event, or USEC_NEVER. */
usec_t expression_evaluate(struct reading *reading, const struct expression *expression,
			   const struct operands *operands);

/* Adds the result, the part that has decided it, and each operand's value, in one line. */
void expression_explain(struct buffer *out, const struct expression *expression,
			const struct operands *operands);

/* What a placeholder or an expression comes to at one moment. */
#pragma once

#include "lib/value/steps.h"

enum reading_type { READING_MISSING, READING_NUMBER, READING_TEXT, READING_TRUTH };

struct reading {
	enum reading_type type; /* a condition that is unknown is missing */
	double number;          /* of a truth, 1 or 0 */
	char text[INPUT_SIZE];  /* the plain spelling of any type, such as "21.5" or "true" */
};

enum truth { TRUTH_FALSE, TRUTH_TRUE, TRUTH_UNKNOWN };

/* Text with placeholders, as pages and expressions have it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/base/fault.h"

enum part_kind {
	PART_END,
	PART_TEXT,
	PART_TIME,
	PART_HOST,
	PART_IP,
	PART_UPTIME,
	PART_LOAD,
	PART_CPU_TEMP,
	PART_BROKER,
	PART_PROBE,
	PART_VALUE,
	PART_CPU,
	PART_MEMORY,
	PART_DISK,
	PART_RX,
	PART_TX,
	PART_GPO,
	PART_NOW,
	PART_AGE,
	PART_MIN,
	PART_MAX,
	PART_CHOSEN,
};

enum { PART_SIZE = 128 };

struct part {
	enum part_kind kind;
	char text[PART_SIZE]; /* some of the plain text, or what follows the placeholder's colon */
};

/* Reads the part at `*at` and moves past it. "{{" and "}}" are plain braces. */
bool template_next(const char **at, struct part *part, struct fault *fault);

/* Lines on standard error. Whatever a message holds, it stays one line of printable text. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <syslog.h>

#include "lib/base/macros.h"
#include "lib/base/usec.h"

/* A rate limit for log lines. A zeroed struct allows a full burst. */
struct log_limit {
	usec_t spent_until;
	uint32_t dropped;
};

struct log {
	bool verbose;
	bool journal;  /* lines begin with their priority, as in <4> */
	uint32_t lost; /* lines since the last that standard error would take */
};

void log_init(struct log *log, bool verbose);

/*
 * `priority` is one of syslog's. `limit` is for lines that clients can cause, and NULL otherwise.
 */
void log_line(struct log *log, struct log_limit *limit, int priority, const char *format, ...)
	PRINTF_LIKE(4, 5);

#define log_error(log, ...) log_line(log, NULL, LOG_ERR, __VA_ARGS__)
#define log_warning(log, ...) log_line(log, NULL, LOG_WARNING, __VA_ARGS__)
#define log_info(log, ...) log_line(log, NULL, LOG_INFO, __VA_ARGS__)

/* The publications that the broker has not taken yet. libmosquitto would queue them without end. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/base/list.h"
#include "lib/base/usec.h"

struct backlog {
	struct list items; /* oldest first */
	size_t count, bytes;
	usec_t caught_up_at; /* when one that had lagged last got through; 0 for never */
};

void backlog_init(struct backlog *backlog);
void backlog_clear(struct backlog *backlog);

bool backlog_is_full(const struct backlog *backlog);

/* `mid` is the library's message id. `deadline` may be USEC_NEVER. */
void backlog_add(struct backlog *backlog, int mid, size_t size, usec_t deadline);
void backlog_remove(struct backlog *backlog, int mid);

/* The earliest of their deadlines. */
usec_t backlog_deadline(const struct backlog *backlog);

/* Whether the broker is over a second behind, or has been within the last `span`. */
bool backlog_lags(const struct backlog *backlog, usec_t span);

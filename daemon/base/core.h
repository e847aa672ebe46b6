/* What every part of the daemon is handed in place of globals. */
#pragma once

#include <uv.h>

#include "daemon/base/clock.h"
#include "daemon/base/events.h"
#include "daemon/base/log.h"
#include "daemon/base/turn.h"

struct outbox;

struct core {
	uv_loop_t loop;
	struct log log;
	struct events events;
	struct turn turn;
	struct outbox *outbox; /* the way to the broker; see broker/outbox.h */
};

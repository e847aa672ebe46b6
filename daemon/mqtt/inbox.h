/* Messages from the broker: those for a [value], requests on set/, call/ and rpc, and answers. */
#pragma once

#include "daemon/api/rpc.h"
#include "daemon/mqtt/session.h"

/* It must outlive the calls that it makes. */
struct inbox {
	struct api *api;
	struct session *session;
	struct caller caller;
	struct log_limit log_limit;
	cJSON *last_set; /* by a value's name, the hash of the last payload on its set/value/ */

	/* Requests wait here, in order, while the turn has no budget. */
	uv_idle_t *idle;
	struct rpc_message *batch; /* that is half done, or NULL */
	struct list queue;
	size_t queued_bytes;
};

void inbox_init(struct inbox *inbox, struct api *api, struct session *session);
void inbox_finish(struct inbox *inbox);

/* Whether an answer to `ask` can be on this topic. */
bool inbox_may_hold_a_code(const char *base_topic, const char *topic);

void inbox_receive(struct inbox *inbox, const struct delivery *delivery);

/* Requests that come over MQTT, on set/, call/ and rpc, and the answers to them. */
#pragma once

#include "daemon/api/api.h"
#include "daemon/mqtt/session.h"

/* It must outlive the calls that it makes. */
struct inbox {
	struct api *api;
	struct session *session;
	struct caller caller;
	struct log_limit log_limit;
};

/* Ignores a topic that is not one of those. */
void inbox_receive(struct inbox *inbox, const struct delivery *delivery);

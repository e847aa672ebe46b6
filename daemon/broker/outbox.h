/* How a key, a menu item or a rule publishes. daemon/mqtt implements it, as `core->outbox`. */
#pragma once

#include <stdbool.h>

struct device;

struct outgoing {
	struct device
		*device; /* gets EVENT_PUBLISH_FAILED if the broker does not take the message */
	const char *topic;
	const char *payload; /* it may be a code, and is never logged */
	bool retain;
};

struct outbox {
	/* Sends the message now or never. Returns false while the broker is away or lags. */
	bool (*send)(struct outbox *outbox, const struct outgoing *message);
};

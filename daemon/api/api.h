/* One table of methods, for the socket, MQTT and the gateways alike. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/display_list.h"

struct menus;
struct mqtt;

struct peek_request {
	const char *filter; /* borrowed for the call */
	usec_t timeout;
	cJSON *result; /* an empty object */
	struct waiter *waiter;
};

/* Embedded in the daemon, which supplies the operations that concern more than the displays. */
struct api {
	struct display_list *displays;
	struct menus *menus;
	/* Applies `checked`, which it takes over; or with NULL, what the files say now. */
	bool (*reload)(struct api *api, struct config *checked, struct fault *fault);
	bool (*purge)(struct api *api, size_t *topics, struct waiter *waiter, struct fault *fault);
	struct mqtt *mqtt; /* for `peek`; mqtt_init() sets both */
	bool (*peek)(struct mqtt *mqtt, const struct peek_request *request, struct fault *fault);
	size_t held; /* bytes of requests and answers in batches that are not finished */
	owner_t last_owner;
};

/* A client. It must outlive its calls, that is until `pending` is 0. */
struct caller {
	owner_t owner; /* of its transient pages, claims and questions; see api_connect() */
	bool may_administer, may_configure; /* the second allows the methods that are CONFIGURES */
	bool lenient;                       /* it may write numbers and booleans as strings */
	bool shared_replies; /* other clients can read its answers, so it may not ask for a code */
	size_t pending;
	/* `events` has a bit for each enum event_kind; `display` is NULL for all. Socket only. */
	void (*subscribe)(struct caller *caller, uint32_t events, const char *display);
};

/*
 * `done` is called once, from inside api_call() or later. With a `fault`, `result` is NULL or has
 * more members for its `data`.
 */
struct outcome {
	void (*done)(struct outcome *outcome, const cJSON *result, const struct fault *fault);
};

/* `params` may be NULL, and is borrowed for this call only. A lenient caller's are changed. */
void api_call(struct api *api, struct caller *caller, const char *method, cJSON *params,
	      struct outcome *outcome);

/* Gives the caller a new `owner`. */
void api_connect(struct api *api, struct caller *caller);

/* Ends all that the caller owns, which may complete some of its calls. Harmless to repeat. */
void api_disconnect(struct api *api, struct caller *caller);

/* What a method is given. */
#pragma once

#include "daemon/api/api.h"
#include "daemon/api/methods.h"
#include "daemon/api/params.h"

struct call {
	struct api *api;
	struct caller *caller;
	struct display *display; /* NULL only for a method that needs none */
	const cJSON *params;     /* checked against the method's table; gone once it has returned */
	cJSON *result;           /* an object, for the method to add to */
	struct fault fault;
	cJSON *details; /* NULL, or an object with more members for the `data` of that fault */

	struct outcome *outcome;
	struct waiter waiter;
	bool (*finish)(struct call *call, const struct answer *answer);
	bool waits;
	/* What a method leaves for its `finish`, since `params` is gone by then. */
	union {
		enum command_id command;
		uint8_t output; /* from 0 */
		struct {
			uint8_t receive_bits;
			bool checks_crc;
		} onewire;
	} asked;
};

/* Refuses a caller that is not on the socket, with what to do instead over MQTT. */
bool call_needs_socket(struct call *call, const char *what, const char *instead);

/* Refuses unless the display is online and its queue has room. */
bool call_may_queue(struct call *call);

/*
 * Defers the reply until the returned waiter is called. If there was no fault, `finish`
 * (which may be NULL) then adds to the result.
 */
struct waiter *call_wait(struct call *call, bool (*finish)(struct call *, const struct answer *));

/* Gives the caller the result, or the fault unless it is NULL, and frees the call. */
void call_complete(struct call *call, const struct fault *fault);

#include "daemon/api/call.h"

#include <stdlib.h>

#include "daemon/base/defaults.h"

bool call_needs_socket(struct call *call, const char *what, const char *instead)
{
	return call->caller->subscribe ||
	       fail(&call->fault, FAULT_UNSUPPORTED, "%s is for the socket; over MQTT, %s", what,
		    instead);
}

/* However full one client keeps the queue, every other client can queue one command. */
bool call_may_queue(struct call *call)
{
	const struct device *device = &call->display->device;
	const size_t room = MAX_JOBS + (call->caller->pending == 0 ? MAX_CLIENTS : 0);

	if (!device_is_reachable(device, &call->fault))
		return false;
	return device_queued(device) < room ||
	       fail(&call->fault, FAULT_BUSY,
		    "the display's queue is at its limit of %d commands; try again", MAX_JOBS);
}

void call_complete(struct call *call, const struct fault *fault)
{
	call->outcome->done(call->outcome, fault ? call->details : call->result, fault);
	cJSON_Delete(call->result);
	cJSON_Delete(call->details);
	free(call);
}

static void on_answer(struct waiter *waiter, const struct answer *answer)
{
	struct call *call = container_of(waiter, struct call, waiter);

	call->caller->pending--;
	if (answer->fault)
		call_complete(call, answer->fault);
	else
		call_complete(call,
			      !call->finish || call->finish(call, answer) ? NULL : &call->fault);
}

struct waiter *call_wait(struct call *call, bool (*finish)(struct call *, const struct answer *))
{
	call->waits = true;
	call->finish = finish;
	call->waiter.done = on_answer;
	return &call->waiter;
}

/* The methods that concern the broker. */

#include "daemon/api/call.h"

static bool run_purge(struct call *call)
{
	size_t topics;

	if (!call->api->purge(call->api, &topics, call_wait(call, NULL), &call->fault))
		return false;
	cJSON_AddNumberToObject(call->result, "topics", (double)topics);
	return true;
}

static const struct param purge_params[] = {
	{ .help = "Clears all that the daemon has retained on the broker. Home Assistant then forgets it, and it leaves the broker until the next reload or start. The reply comes once the broker has cleared the topics.",
	  .members = TABLE({ "topics", PARAM_INT, .help = "How many there were." }) },
};

const struct method broker_methods[] = {
	{ "purge", run_purge, purge_params, ADMIN | FOR_ALL },
	{ 0 },
};

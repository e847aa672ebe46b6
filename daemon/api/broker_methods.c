/* The methods that concern the broker. */

#include "daemon/api/call.h"
#include "daemon/broker/library.h"

static bool run_purge(struct call *call)
{
	size_t topics;

	if (!call->api->purge(call->api, &topics, call_wait(call, NULL), &call->fault))
		return false;
	cJSON_AddNumberToObject(call->result, "topics", (double)topics);
	return true;
}

static const struct param purge_params[] = {
	{ .help = "Clears all that the daemon has retained on the broker. Home Assistant then "
		  "forgets it, and it leaves the broker until the next reload or start. The "
		  "reply comes once the broker has cleared the topics.",
	  .members = TABLE({ "topics", PARAM_INT, .help = "How many there were." }) },
};

static bool run_peek(struct call *call)
{
	const double seconds = json_get_number(call->params, "timeout", 10);
	const struct peek_request request = {
		.filter = json_get_string(call->params, "topic", ""),
		.timeout = (usec_t)(seconds * SECONDS(1)),
		.result = call->result,
		.waiter = call_wait(call, NULL),
	};

	if (mosquitto_sub_topic_check(request.filter) != MOSQ_ERR_SUCCESS ||
	    request.filter[0] == '\0')
		return fail(
			&call->fault, FAULT_INVALID,
			"topic must not be empty, + and # must be whole levels, and # the last");
	if (!call->api->mqtt)
		return fail(&call->fault, FAULT_UNSUPPORTED, "there is no broker");
	return call->api->peek(call->api->mqtt, &request, &call->fault);
}

static const struct param peek_params[] = {
	{ "topic", PARAM_STRING, .required = true, .format = "topic",
	  .help = "It may have wildcards." },
	{ "timeout", PARAM_NUMBER, .min = 0.1, .max = 60, .preset = "10",
	  .help = "How many seconds to wait." },
	{ .help = "Waits for one message on a topic, to show what a `[value]` would get. A "
		  "retained message comes at once. A topic that can carry a code from the "
		  "keypad is passed over.",
	  .members = TABLE({ "topic", PARAM_STRING, .help = "The message's own." },
			   { "payload", PARAM_STRING,
			     .help = "Bytes that are not UTF-8 are read as Windows-1252." },
			   { "retained", PARAM_BOOL, .help = "Whether the broker had kept it." }) },
};

const struct method broker_methods[] = {
	{ "peek", run_peek, peek_params, ADMIN | CONFIGURES | FOR_ALL },
	{ "purge", run_purge, purge_params, ADMIN | FOR_ALL },
	{ 0 },
};

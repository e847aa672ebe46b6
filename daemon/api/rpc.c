#include "daemon/api/rpc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/describe.h"
#include "lib/base/alloc.h"

#define HEAD "{\"jsonrpc\":\"2.0\","

enum {
	NODE_COST = 128,   /* bytes, for an item of parsed JSON with its name */
	MAX_ID_SIZE = 256, /* the id is kept while the request waits */
	MAX_HELD_MIB = 4,
};

/* One line of the socket, or one payload. */
struct rpc_message {
	struct api *api;
	struct caller *caller;
	struct rpc_sink *sink;
	cJSON *requests; /* of a batch: those that have not been run yet */
	size_t requests_cost;
	struct buffer replies;
	size_t held;      /* its share of api->held */
	size_t discarded; /* bytes of the results of notifications, which are not sent */
	size_t open;      /* requests without an outcome, plus 1 until all have been run */
	bool batch;
};

struct request {
	struct outcome outcome;
	struct rpc_message *message;
	struct buffer id; /* empty for a notification */
};

static void add_reply(struct buffer *out, const char *id, const cJSON *result,
		      const struct fault *fault)
{
	buffer_add_string(out, HEAD "\"id\":");
	buffer_add_string(out, id);
	buffer_add_string(out, fault ? ",\"error\":" : ",\"result\":");
	if (fault)
		rpc_add_detailed_error(out, fault, result);
	else if (result->child)
		json_add(out, result);
	else
		buffer_add_string(out, "{}");
	buffer_add_string(out, "}");
}

void rpc_add_refusal(struct buffer *out, const struct fault *fault)
{
	add_reply(out, "null", NULL, fault);
}

void rpc_add_event(struct buffer *out, const struct event *event)
{
	cJSON *params = cJSON_CreateObject();

	describe_event(params, event);
	buffer_printf(out, HEAD "\"method\":\"%s\",\"params\":", event_name(event->kind));
	json_add(out, params);
	buffer_add_string(out, "}");
	cJSON_Delete(params);
}

static void update_held(struct rpc_message *message)
{
	message->api->held -= message->held;
	message->held = message->open > 0 ? message->replies.capacity + message->requests_cost : 0;
	message->api->held += message->held;
}

static void release(struct rpc_message *message)
{
	message->open--;
	update_held(message);
	if (message->open > 0)
		return;
	if (message->batch && message->replies.size > 0)
		buffer_add_string(&message->replies, "]");
	message->sink->reply(message->sink, &message->replies);
	buffer_finish(&message->replies);
	free(message);
}

static void complete(struct request *request, const cJSON *result, const struct fault *fault)
{
	struct rpc_message *message = request->message;
	struct buffer *replies = &message->replies;
	const size_t before = replies->size;

	if (message->batch)
		buffer_add_string(replies, before > 0 ? "," : "[");
	if (message->batch || request->id.size > 0)
		add_reply(replies, buffer_string(&request->id), result, fault);
	if (request->id.size == 0 && replies->size > before) {
		message->discarded += replies->size - before; /* they still cost time */
		buffer_truncate(replies, before);
	}
	buffer_finish(&request->id);
	free(request);
}

static void on_outcome(struct outcome *outcome, const cJSON *result, const struct fault *fault)
{
	struct request *request = container_of(outcome, struct request, outcome);
	struct rpc_message *message = request->message;

	complete(request, result, fault);
	release(message);
}

static bool read_id(const cJSON *json, struct buffer *out, struct fault *fault)
{
	const cJSON *id = json_get(json, "id");

	if (!id)
		return true;
	if (cJSON_IsString(id) || cJSON_IsNull(id) ||
	    (cJSON_IsNumber(id) && isfinite(id->valuedouble)))
		json_add(out, id);
	if (out->size > 0 && out->size <= MAX_ID_SIZE)
		return true;
	buffer_finish(out);
	return fail(fault, FAULT_BAD_REQUEST,
		    "id must be a number, or a string of at most %d bytes", MAX_ID_SIZE - 2);
}

static bool check_envelope(const cJSON *json, struct fault *fault)
{
	static const char *const members[] = { "jsonrpc", "id", "method", "params" };

	if (!cJSON_IsObject(json))
		return fail(fault, FAULT_BAD_REQUEST, "a request must be an object with a method");
	json_for_each (item, json) {
		size_t i = 0;

		while (i < ARRAY_SIZE(members) && strcmp(members[i], item->string) != 0)
			i++;
		if (i == ARRAY_SIZE(members))
			return fail(fault, FAULT_BAD_REQUEST,
				    "a request has no member \"%.40s\"; parameters go in params",
				    item->string);
		if (json_get(json, item->string) != item)
			return fail(fault, FAULT_BAD_REQUEST, "%s is given twice", item->string);
	}
	if (json_get(json, "jsonrpc") && strcmp(json_get_string(json, "jsonrpc", ""), "2.0") != 0)
		return fail(fault, FAULT_BAD_REQUEST, "jsonrpc must be \"2.0\", or left out");
	return json_get_string(json, "method", NULL) ||
	       fail(fault, FAULT_BAD_REQUEST, "method is required, and must be a string");
}

static void run(struct rpc_message *message, cJSON *json)
{
	struct request *request = xnew(struct request);
	struct fault fault;

	request->outcome.done = on_outcome;
	request->message = message;
	if (!read_id(json, &request->id, &fault) || !check_envelope(json, &fault)) {
		if (request->id.size == 0)
			buffer_add_string(&request->id, "null");
		complete(request, NULL, &fault);
	} else if (message->replies.size + message->discarded > MAX_BATCH_ANSWERS) {
		fault_set(&fault, FAULT_LIMIT, "a batch's answers are limited to %d bytes",
			  MAX_BATCH_ANSWERS);
		complete(request, NULL, &fault);
	} else {
		message->open++;
		api_call(message->api, message->caller, json_get_string(json, "method", ""),
			 cJSON_GetObjectItemCaseSensitive(json, "params"), &request->outcome);
	}
}

/* Half of the limit is reserved for clients with no call waiting, so no client can take it all. */
static bool check_batch(const struct api *api, const struct caller *caller, const cJSON *json,
			struct fault *fault)
{
	const size_t room = (size_t)MAX_HELD_MIB * 1024 * 1024 / (caller->pending > 0 ? 2 : 1);

	if (!json->child)
		return fail(fault, FAULT_BAD_REQUEST, "a batch must not be empty");
	if (cJSON_GetArraySize(json) > MAX_BATCH)
		return fail(fault, FAULT_LIMIT, "a batch is limited to %d requests", MAX_BATCH);
	return api->held < room ||
	       fail(fault, FAULT_BUSY,
		    "batches that wait for a display are limited to %d MiB of answers between "
		    "them; try again, or send the requests one by one",
		    MAX_HELD_MIB);
}

void rpc_cancel(struct rpc_message *message)
{
	cJSON_Delete(message->requests);
	message->requests = NULL;
	message->requests_cost = 0;
	release(message);
}

struct rpc_message *rpc_resume(struct rpc_message *message)
{
	cJSON *requests = message->requests;

	do {
		run(message, requests->child);
		cJSON_DeleteItemFromArray(requests, 0);
	} while (requests->child && turn_has_budget(&message->api->displays->core->turn));
	if (!requests->child) {
		rpc_cancel(message);
		return NULL;
	}
	update_held(message);
	return message;
}

struct rpc_message *rpc_start(struct api *api, struct caller *caller, const char *bytes,
			      size_t size, struct rpc_sink *sink)
{
	struct rpc_message *message = xnew(struct rpc_message);
	struct fault fault;
	cJSON *json = json_parse_request(bytes, size, &fault);

	*message = (struct rpc_message){ .api = api, .caller = caller, .sink = sink, .open = 1 };
	if (!json || (cJSON_IsArray(json) && !check_batch(api, caller, json, &fault))) {
		rpc_add_refusal(&message->replies, &fault);
	} else if (cJSON_IsArray(json)) {
		message->batch = true;
		message->requests = json;
		message->requests_cost = size + json_count_values(json) * NODE_COST;
		return rpc_resume(message);
	} else {
		run(message, json);
	}
	cJSON_Delete(json);
	release(message);
	return NULL;
}

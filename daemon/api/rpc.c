#include "daemon/api/rpc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/describe.h"
#include "daemon/base/defaults.h"
#include "lib/base/alloc.h"

#define HEAD "{\"jsonrpc\":\"2.0\","

enum {
	MAX_ID_SIZE = 256, /* it is kept while the request waits */
	MAX_HELD_MIB = 4,
};

/* One line of the socket, or one payload. */
struct parcel {
	struct api *api;
	struct rpc_sink *sink;
	struct buffer replies;
	size_t held;     /* its share of api->held */
	size_t unwanted; /* bytes of results that nobody asked to see */
	size_t open;     /* requests without an outcome, and one while more may be added */
	bool batch;
};

struct request {
	struct outcome outcome;
	struct parcel *parcel;
	struct buffer id; /* empty for a notification */
};

static int32_t code_of(enum fault_kind kind)
{
	switch (kind) {
	case FAULT_PARSE:
		return -32700;
	case FAULT_BAD_REQUEST:
		return -32600;
	case FAULT_NO_METHOD:
		return -32601;
	case FAULT_INVALID:
	case FAULT_NOT_FOUND:
		return -32602;
	default:
		return -32000;
	}
}

void rpc_add_error(struct buffer *out, const struct fault *fault)
{
	cJSON *error = cJSON_CreateObject();

	cJSON_AddNumberToObject(error, "code", code_of(fault->kind));
	json_put_string(error, "message", fault->message);
	json_put_string(cJSON_AddObjectToObject(error, "data"), "kind",
			fault_kind_name(fault->kind));
	json_add(out, error);
	cJSON_Delete(error);
}

static void add_reply(struct buffer *out, const char *id, const cJSON *result,
		      const struct fault *fault)
{
	buffer_add_string(out, HEAD "\"id\":");
	buffer_add_string(out, id);
	buffer_add_string(out, fault ? ",\"error\":" : ",\"result\":");
	if (fault)
		rpc_add_error(out, fault);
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
	buffer_printf(out, HEAD "\"method\":\"%s\",\"params\":", event_names[event->kind]);
	json_add(out, params);
	buffer_add_string(out, "}");
	cJSON_Delete(params);
}

static void release(struct parcel *parcel)
{
	parcel->api->held -= parcel->held;
	parcel->held = --parcel->open > 0 ? parcel->replies.capacity : 0;
	parcel->api->held += parcel->held;
	if (parcel->open > 0)
		return;
	if (parcel->batch && parcel->replies.size > 0)
		buffer_add_string(&parcel->replies, "]");
	parcel->sink->reply(parcel->sink, parcel->replies.data, parcel->replies.size);
	buffer_finish(&parcel->replies);
	free(parcel);
}

static void conclude(struct request *request, const cJSON *result, const struct fault *fault)
{
	struct parcel *parcel = request->parcel;
	struct buffer *replies = &parcel->replies;
	const size_t before = replies->size;

	if (parcel->batch)
		buffer_add_string(replies, before > 0 ? "," : "[");
	if (parcel->batch || request->id.size > 0)
		add_reply(replies, buffer_string(&request->id), result, fault);
	if (request->id.size == 0 && replies->size > before) {
		parcel->unwanted += replies->size - before; /* the work was done all the same */
		buffer_truncate(replies, before);
	}
	buffer_finish(&request->id);
	free(request);
}

static void on_outcome(struct outcome *outcome, const cJSON *result, const struct fault *fault)
{
	struct request *request = container_of(outcome, struct request, outcome);
	struct parcel *parcel = request->parcel;

	conclude(request, result, fault);
	release(parcel);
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

static void run(struct parcel *parcel, struct caller *caller, const cJSON *json)
{
	struct request *request = xnew(struct request);
	struct fault fault;

	request->outcome.done = on_outcome;
	request->parcel = parcel;
	if (!read_id(json, &request->id, &fault) || !check_envelope(json, &fault)) {
		if (request->id.size == 0)
			buffer_add_string(&request->id, "null");
		conclude(request, NULL, &fault);
	} else if (parcel->replies.size + parcel->unwanted > MAX_BATCH_ANSWERS) {
		fault_set(&fault, FAULT_LIMIT, "a batch's answers are limited to %d bytes",
			  MAX_BATCH_ANSWERS);
		conclude(request, NULL, &fault);
	} else {
		parcel->open++;
		api_call(parcel->api, caller, json_get_string(json, "method", ""),
			 json_get(json, "params"), &request->outcome);
	}
}

/* Half of the room is for clients that have nothing waiting, so that one cannot take it all. */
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

void rpc_handle(struct api *api, struct caller *caller, const char *bytes, size_t size,
		struct rpc_sink *sink)
{
	struct parcel *parcel = xnew(struct parcel);
	struct fault fault;
	cJSON *json = request_check_size(size, &fault) ? json_parse(bytes, size, &fault) : NULL;

	*parcel = (struct parcel){ .api = api, .sink = sink, .open = 1 };
	if (!json || (cJSON_IsArray(json) && !check_batch(api, caller, json, &fault))) {
		rpc_add_refusal(&parcel->replies, &fault);
	} else if (cJSON_IsArray(json)) {
		parcel->batch = true;
		json_for_each (item, json)
			run(parcel, caller, item);
	} else {
		run(parcel, caller, json);
	}
	cJSON_Delete(json);
	release(parcel);
}

#include "daemon/mqtt/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/api/params.h"
#include "daemon/api/setters.h"
#include "daemon/base/defaults.h"
#include "daemon/base/handle.h"
#include "lib/base/alloc.h"
#include "lib/base/hash.h"
#include "lib/base/utf8.h"

enum {
	MAX_QUEUED_BYTES = 2 * 1024 * 1024,
	MAX_TOPIC_SIZE = 1024,  /* it is kept while the request waits, as correlation data is */
	MAX_TOPIC_LEVELS = 128, /* EMQX's limit; a broker may disconnect a client for more */
};

/* A request, from its arrival until its answer. */
struct request {
	struct list link;       /* in the inbox's queue */
	struct outcome outcome; /* for set/ and call/ */
	struct rpc_sink sink;   /* for rpc */
	struct inbox *inbox;
	void (*run)(struct request *request, const struct buffer *payload);
	char *topic;
	const char *leaf; /* what follows set/ or call/ in `topic` */
	char *display;    /* NULL for rpc */
	struct buffer payload;
	struct response_info reply; /* set/ has no reply topic */
};

static void answer(struct inbox *inbox, const struct response_info *to, const char *text,
		   size_t size)
{
	const struct publication publication = {
		.topic = to->topic,
		.payload = text,
		.size = size,
		.response = { NULL, to->correlation, to->correlation_size },
	};

	if (backlog_is_full(&inbox->session->backlog))
		log_line(&inbox->session->core->log, &inbox->log_limit, LOG_WARNING,
			 "dropped an answer on %.200s: the broker is not keeping up", to->topic);
	else
		session_publish(inbox->session, &publication);
}

static char *display_topic(const struct request *request, const char *leaf, const char *method)
{
	return xasprintf("%s/%s/%s%s", request->inbox->session->config.base_topic, request->display,
			 leaf, method);
}

static void destroy_request(struct request *request)
{
	free(request->topic);
	free(request->display);
	buffer_finish(&request->payload);
	free(request->reply.topic);
	free(request->reply.correlation);
	free(request);
}

static bool is_fit_for_a_reply(const char *topic)
{
	size_t levels = 1;

	for (const char *at = topic; *at != '\0'; at++)
		levels += *at == '/';
	return topic[0] != '\0' && strlen(topic) <= MAX_TOPIC_SIZE && levels <= MAX_TOPIC_LEVELS &&
	       !strpbrk(topic, "+#");
}

/* Takes `otherwise` over. Returns false if the request named a topic that is unfit. */
static bool reply_to(struct request *request, const struct response_info *asked, char *otherwise)
{
	struct response_info *reply = &request->reply;
	const bool fit = asked->topic && is_fit_for_a_reply(asked->topic);

	if (asked->correlation && asked->correlation_size <= MAX_TOPIC_SIZE) {
		reply->correlation = xcalloc(asked->correlation_size + 1U, 1);
		reply->correlation_size = asked->correlation_size;
		memcpy(reply->correlation, asked->correlation, asked->correlation_size);
	}
	reply->topic = xstrdup(fit ? asked->topic : otherwise);
	free(otherwise);
	return fit || !asked->topic;
}

static void report_refusal(const struct request *request, const struct fault *fault)
{
	const struct response_info to = { .topic = display_topic(request, "error", "") };
	cJSON *topic = cJSON_CreateStringReference(request->topic);
	struct buffer body = { 0 };

	log_line(&request->inbox->session->core->log, &request->inbox->log_limit, LOG_WARNING,
		 "refused %.200s: %s", request->topic, fault->message);
	buffer_add_string(&body, "{\"topic\":");
	json_add(&body, topic);
	buffer_add_string(&body, ",\"error\":");
	rpc_add_error(&body, fault);
	buffer_add_string(&body, "}");
	answer(request->inbox, &to, body.data, body.size);
	buffer_finish(&body);
	cJSON_Delete(topic);
	free(to.topic);
}

static void on_outcome(struct outcome *outcome, const cJSON *result, const struct fault *fault)
{
	struct request *request = container_of(outcome, struct request, outcome);
	struct buffer body = { 0 };

	if (fault)
		report_refusal(request, fault);
	if (request->reply.topic) {
		buffer_add_string(&body, fault ? "{\"error\":" : "{\"result\":");
		if (fault)
			rpc_add_detailed_error(&body, fault, result);
		else
			json_add(&body, result);
		buffer_add_string(&body, "}");
		answer(request->inbox, &request->reply, body.data, body.size);
		buffer_finish(&body);
	}
	destroy_request(request);
}

static void on_rpc_reply(struct rpc_sink *sink, struct buffer *text)
{
	struct request *request = container_of(sink, struct request, sink);

	if (text->size > 0)
		answer(request->inbox, &request->reply, text->data, text->size);
	destroy_request(request);
}

static void refuse(struct request *request, const struct fault *fault)
{
	struct buffer text = { 0 };

	if (request->display) {
		on_outcome(&request->outcome, NULL, fault);
		return;
	}
	rpc_add_refusal(&text, fault);
	on_rpc_reply(&request->sink, &text);
	buffer_finish(&text);
}

/* Takes `params` over. With no method, the fault is the answer. */
static void call(struct request *request, const char *method, cJSON *params,
		 const struct fault *fault)
{
	struct inbox *inbox = request->inbox;

	if (method) {
		json_replace(params, "display", cJSON_CreateString(request->display));
		api_call(inbox->api, &inbox->caller, method, params, &request->outcome);
	} else {
		refuse(request, fault);
	}
	cJSON_Delete(params);
}

static void run_set(struct request *request, const struct buffer *payload)
{
	cJSON *params = cJSON_CreateObject();
	struct fault fault;

	call(request,
	     setter_translate(request->leaf, buffer_string(payload), payload->size, params, &fault),
	     params, &fault);
}

/* The topic says which display, so that the broker's ACL has the last word. */
static bool check_params(const struct request *request, const cJSON *params, struct fault *fault)
{
	if (!cJSON_IsObject(params))
		return fail(fault, FAULT_INVALID,
			    "the payload must be the parameters as a JSON object, or empty");
	return !params_get(params, "display") ||
	       strcmp(json_get_string(params, "display", ""), request->display) == 0 ||
	       fail(fault, FAULT_INVALID, "display must be left out, or be the topic's");
}

static void run_call(struct request *request, const struct buffer *payload)
{
	struct fault fault;
	cJSON *params = payload->size > 0 ? json_parse_request(payload->data, payload->size, &fault)
					  : cJSON_CreateObject();

	call(request, params && check_params(request, params, &fault) ? request->leaf : NULL,
	     params, &fault);
}

static void run_rpc(struct request *request, const struct buffer *payload)
{
	struct inbox *inbox = request->inbox;
	const char *rest = request->reply.topic;

	inbox->caller.shared_replies =
		topic_skip(&rest, request->topic) && strcmp(rest, "/reply") == 0;
	inbox->batch = rpc_start(inbox->api, &inbox->caller, buffer_string(payload), payload->size,
				 &request->sink);
}

static size_t cost_of(const struct request *request)
{
	return sizeof(*request) + strlen(request->topic) + request->payload.capacity +
	       (request->reply.topic ? strlen(request->reply.topic) : 0) +
	       request->reply.correlation_size;
}

static bool has_work(const struct inbox *inbox)
{
	return inbox->batch || !list_empty(&inbox->queue);
}

static void run_next(struct inbox *inbox)
{
	if (inbox->batch) {
		inbox->batch = rpc_resume(inbox->batch);
		return;
	}

	struct request *request = container_of(list_pop(&inbox->queue), struct request, link);
	struct buffer payload = request->payload;

	inbox->queued_bytes -= cost_of(request);
	request->payload = (struct buffer){ 0 }; /* it need not last until the answer */
	inbox->caller.shared_replies = false;
	request->run(request, &payload);
	buffer_finish(&payload);
}

static void run_within_budget(struct inbox *inbox)
{
	while (has_work(inbox) && turn_has_budget(&inbox->session->core->turn))
		run_next(inbox);
}

static void on_idle(uv_idle_t *idle)
{
	if (has_work(idle->data))
		run_next(idle->data);
	run_within_budget(idle->data);
	if (!has_work(idle->data))
		uv_idle_stop(idle);
}

static void submit(struct request *request, const struct delivery *delivery)
{
	struct inbox *inbox = request->inbox;
	struct fault fault;

	if (!request_check_size(delivery->size, &fault)) {
		refuse(request, &fault);
	} else if (inbox->queued_bytes >= MAX_QUEUED_BYTES) {
		fault_set(&fault, FAULT_BUSY,
			  "2 MiB of MQTT requests are waiting already; try again");
		refuse(request, &fault);
	} else {
		buffer_add(&request->payload, delivery->payload, delivery->size);
		inbox->queued_bytes += cost_of(request);
		list_append(&inbox->queue, &request->link);
		run_within_budget(inbox);
		if (has_work(inbox))
			uv_idle_start(inbox->idle, on_idle);
	}
}

/* `display` and `leaf` point into the topic. `display` is NULL for rpc. */
static struct request *create_request(struct inbox *inbox, const char *topic, const char *display,
				      const char *leaf)
{
	struct request *request = xnew(struct request);

	request->outcome.done = on_outcome;
	request->sink.reply = on_rpc_reply;
	request->inbox = inbox;
	request->topic = xstrdup(topic);
	request->leaf = request->topic + (leaf - topic);
	request->display = display ? xstrndup(display, strcspn(display, "/")) : NULL;
	return request;
}

/*
 * What a person answers goes only where the asker wants it. Other methods ignore a response topic,
 * so that the right to call one is not also the right to make the daemon publish anywhere.
 */
static void receive_call(struct request *request, const struct delivery *delivery)
{
	const bool personal =
		strcmp(request->leaf, "ask") == 0 || strcmp(request->leaf, "menu") == 0;
	struct fault fault;

	request->run = run_call;
	if (reply_to(request, personal ? &delivery->response : &(struct response_info){ 0 },
		     display_topic(request, "reply/", request->leaf))) {
		submit(request, delivery);
		return;
	}
	fault_set(&fault, FAULT_INVALID, "the response topic has a wildcard, or is too long");
	refuse(request, &fault);
}

/* Whether to obey. A value may have been set in another way since we first saw the message. */
static bool take_set(struct inbox *inbox, const char *leaf, const struct delivery *delivery)
{
	const char *name = leaf;
	const struct values *values = &inbox->api->displays->sources.values;
	const struct value *value = topic_skip(&name, "value/") ? values_find(values, name) : NULL;

	if (!value)
		return !delivery->replayed || setter_is_lasting(leaf);

	const uint32_t hash = (uint32_t)hash_string(delivery->payload);
	const bool seen = value->has_input && json_get_number(inbox->last_set, name, -1) == hash;

	json_replace(inbox->last_set, name, cJSON_CreateNumber(hash));
	return !delivery->replayed || (!seen && value->config.source != SOURCE_SETTING);
}

/* `rest` is what follows the base topic and its slash. */
static void receive_request(struct inbox *inbox, const struct delivery *delivery, const char *rest)
{
	const char *leaf = rest + strcspn(rest, "/");
	struct request *request;

	if (topic_skip(&leaf, "/set/")) {
		if (!take_set(inbox, leaf, delivery))
			return;
		request = create_request(inbox, delivery->topic, rest, leaf);
		request->run = run_set;
		submit(request, delivery);
	} else if (!delivery->replayed && topic_skip(&leaf, "/call/") && !strchr(leaf, '/')) {
		receive_call(create_request(inbox, delivery->topic, rest, leaf), delivery);
	} else if (!delivery->replayed && strcmp(rest, "rpc") == 0) {
		request = create_request(inbox, delivery->topic, NULL, leaf);
		request->run = run_rpc;
		reply_to(request, &delivery->response, xasprintf("%s/reply", delivery->topic));
		submit(request, delivery);
	}
}

bool inbox_may_hold_a_code(const char *base_topic, const char *topic)
{
	return topic_skip(&topic, base_topic) && topic_skip(&topic, "/") &&
	       (topic_skip(&topic, "rpc/reply/") ||
		strcmp(topic + strcspn(topic, "/"), "/reply/ask") == 0);
}

/* An announced value with a wildcard would otherwise take its own text, over and over. */
static bool is_own_value(const struct inbox *inbox, const char *rest)
{
	const char *name = rest + strcspn(rest, "/");
	const struct value *value =
		topic_skip(&name, "/value/")
			? values_find(&inbox->api->displays->sources.values, name)
			: NULL;

	return value && value->config.announce;
}

/* A value takes its message at once, so no queue of requests can delay it or crowd it out. */
void inbox_receive(struct inbox *inbox, const struct delivery *delivery)
{
	const char *base_topic = inbox->session->config.base_topic;
	const char *rest = delivery->topic;
	const bool is_ours = topic_skip(&rest, base_topic) && topic_skip(&rest, "/");

	if (!is_ours ||
	    !(inbox_may_hold_a_code(base_topic, delivery->topic) || is_own_value(inbox, rest)))
		sources_receive(&inbox->api->displays->sources, delivery->topic, delivery->payload,
				delivery->size, delivery->replayed);
	if (is_ours && strlen(rest) <= MAX_TOPIC_SIZE && utf8_is_valid(rest, strlen(rest)))
		receive_request(inbox, delivery, rest);
}

void inbox_init(struct inbox *inbox, struct api *api, struct session *session)
{
	*inbox = (struct inbox){
		.api = api,
		.session = session,
		.caller = { .lenient = true },
		.last_set = cJSON_CreateObject(),
		.idle = xnew(uv_idle_t),
	};
	list_init(&inbox->queue);
	uv_idle_init(&session->core->loop, inbox->idle);
	inbox->idle->data = inbox;
}

void inbox_finish(struct inbox *inbox)
{
	if (inbox->batch)
		rpc_cancel(inbox->batch);
	list_for_each_safe (struct request, request, &inbox->queue, link)
		destroy_request(request);
	cJSON_Delete(inbox->last_set);
	handle_destroy((uv_handle_t *)inbox->idle);
}

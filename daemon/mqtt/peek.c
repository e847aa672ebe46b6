#include "daemon/mqtt/peek.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/base/defaults.h"
#include "daemon/mqtt/inbox.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

enum { MAX_PEEKS = 8, KEEPALIVE = 120 /* longer than any timeout, so that no ping is due */ };

struct peek {
	struct list link;
	const struct display_list *displays;
	struct peek_request request;
	char *filter;
	struct transport *transport;
	struct transport_listener listener;
	struct timer timer; /* ends it, since a callback of the broker's cannot */
	struct fault fault; /* the answer, unless the result has been filled */
};

static struct peek *peek_of(struct broker_listener *listener)
{
	return container_of(listener, struct peek, listener.broker);
}

static void conclude(struct timer *timer, UNUSED usec_t now)
{
	struct peek *peek = container_of(timer, struct peek, timer);
	const struct answer answer = { .fault = peek->request.result->child ? NULL : &peek->fault };

	if (!work_is_running(&peek->transport->work))
		broker_disconnect(&peek->transport->connection);
	transport_destroy(peek->transport);
	timer_finish(&peek->timer);
	list_remove(&peek->link);
	peek->request.waiter->done(peek->request.waiter, &answer);
	free(peek->filter);
	free(peek);
}

static void on_connected(struct broker_listener *listener)
{
	struct peek *peek = peek_of(listener);

	if (broker_subscribe(&peek->transport->connection, peek->filter, true, &peek->fault) == 0)
		timer_set(&peek->timer, 0);
}

static bool is_secret(const struct display_list *displays, const char *topic)
{
	for (size_t i = 0; i < displays->count; i++)
		if (strcmp(displays->all[i]->config->code_topic, topic) == 0)
			return true;
	return inbox_may_hold_a_code(displays->config->mqtt.base_topic, topic);
}

static void on_received(struct broker_listener *listener, const struct delivery *delivery)
{
	struct peek *peek = peek_of(listener);
	cJSON *result = peek->request.result;
	struct buffer payload = { 0 };

	if (result->child || is_secret(peek->displays, delivery->topic))
		return;
	timer_set(&peek->timer, 0);
	if (!request_check_size(delivery->size, &peek->fault))
		return;
	utf8_add_repaired(&payload, delivery->payload, delivery->size);
	json_put_string(result, "topic", delivery->topic);
	json_put_string(result, "payload", buffer_string(&payload));
	cJSON_AddBoolToObject(result, "retained", delivery->replayed);
	buffer_finish(&payload);
}

static void on_acknowledged(struct broker_listener *listener, const struct ack *ack)
{
	struct peek *peek = peek_of(listener);

	if (!ack_is_refusal(ack))
		return;
	fault_set(&peek->fault, FAULT_DENIED,
		  "the broker refuses the subscription (%s); check its ACL", ack->reason);
	timer_set(&peek->timer, 0);
}

static void on_failed(struct transport_listener *listener)
{
	struct peek *peek = peek_of(&listener->broker);

	peek->fault = peek->transport->connection.failure.fault;
	conclude(&peek->timer, 0);
}

bool peek_start(struct list *peeks, const struct session *session,
		const struct display_list *displays, const struct peek_request *request,
		struct fault *fault)
{
	struct mqtt_config config = session->config;
	size_t count = 0;

	list_for_each (struct peek, other, peeks, link)
		count++;
	if (count >= MAX_PEEKS)
		return fail(fault, FAULT_BUSY, "%d calls of peek are waiting already", MAX_PEEKS);

	struct peek *peek = xnew(struct peek);

	*peek = (struct peek){
		.displays = displays,
		.request = *request,
		.filter = xstrdup(request->filter),
		.listener = { { on_connected, on_received, on_acknowledged }, .failed = on_failed },
	};
	list_append(peeks, &peek->link);
	fault_set(&peek->fault, FAULT_TIMEOUT, "no message came on %.200s within %g s",
		  request->filter, usec_to_seconds(request->timeout));
	timer_init(&peek->timer, &session->core->loop, conclude);
	timer_set(&peek->timer, clock_now() + request->timeout);
	snprintf(config.client_id, sizeof(config.client_id), "orbitald-peek-%08" PRIx32,
		 arc4random());
	config.keepalive = KEEPALIVE;
	config.base_topic[0] = '\0';
	peek->transport =
		transport_create(session->core, &config, session->features, &peek->listener);
	return true;
}

void peek_cancel_all(struct list *peeks)
{
	list_for_each_safe (struct peek, peek, peeks, link) {
		fault_set(&peek->fault, FAULT_BUSY, "the daemon is stopping");
		conclude(&peek->timer, 0);
	}
}

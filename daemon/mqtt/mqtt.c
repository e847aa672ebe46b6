#include "daemon/mqtt/mqtt.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/base/files.h"
#include "daemon/mqtt/peek.h"
#include "daemon/mqtt/publisher.h"
#include "lib/base/alloc.h"
#include "lib/base/hash.h"

#define BIRTH_JITTER SECONDS(2) /* so that not all of a house's devices answer at once */
#define SWEEP_TIME SECONDS(1)   /* for another daemon to finish clearing topics */
#define SHORTEST_DRAIN MSEC(50)
#define LONGEST_DRAIN MSEC(500)

static struct mqtt *mqtt_of(struct session_listener *listener)
{
	return container_of(listener, struct mqtt, listener);
}

static bool is_listening(const struct mqtt *mqtt)
{
	return mqtt->state == MQTT_SUBSCRIBING || mqtt->state == MQTT_ONLINE;
}

/* There are no publishers during a purge. */
static bool is_ours(struct retained *retained, const char *topic)
{
	const struct mqtt *mqtt = container_of(retained, struct mqtt, retained);

	list_for_each (struct publisher, publisher, &mqtt->publishers, link)
		if (publisher_owns(publisher, topic))
			return true;
	return strcmp(topic, mqtt->status_topic) == 0 && mqtt->state != MQTT_PURGING;
}

/* Clears the topics that are no longer ours, and returns how many there are. */
static size_t sweep(struct mqtt *mqtt)
{
	announcement_forget(store_section(mqtt->retained.store, "mqtt"),
			    mqtt->state == MQTT_PURGING ? NULL : mqtt->displays);
	return retained_sweep(&mqtt->retained, is_ours);
}

static void stop_publishing(struct mqtt *mqtt)
{
	list_for_each_safe (struct publisher, publisher, &mqtt->publishers, link)
		publisher_destroy(publisher);
	retained_forget(&mqtt->retained, NULL);
	timer_set(&mqtt->republish_timer, USEC_NEVER);
}

/* The status follows each display's availability, so that an old "online" is not believed. */
static void publish_everything(struct mqtt *mqtt)
{
	stop_publishing(mqtt);
	for (size_t i = 0; i < mqtt->displays->count; i++)
		publisher_create(&mqtt->publishers, &mqtt->retained, mqtt->displays->all[i]);
	retained_put(&mqtt->retained, mqtt->status_topic, "online");
	mqtt->echoes++;
	sweep(mqtt);
}

static void on_republish(struct timer *timer, UNUSED usec_t now)
{
	publish_everything(container_of(timer, struct mqtt, republish_timer));
}

static void mark_refused_values(struct mqtt *mqtt)
{
	struct values *values = &mqtt->displays->sources.values;

	for (size_t i = 0; i < values->count; i++) {
		const char *filter = values->all[i].config.topic;

		if (filter[0] != '\0')
			values_set_refused(values, filter,
					   subscriptions_lack(&mqtt->subscriptions, filter));
	}
}

static void subscribe(struct mqtt *mqtt)
{
	static const struct {
		const char *filter;
		enum filter_kind kind;
	} own[] = {
		{ "+/set/#", FILTER_COMMANDS },
		{ "+/call/+", FILTER_LIVE_COMMANDS },
		{ "rpc", FILTER_LIVE_COMMANDS },
		{ "status", FILTER_LIVE_COMMANDS },
	};
	const struct mqtt_config *config = &mqtt->session.config;
	const struct values *values = &mqtt->displays->sources.values;

	for (size_t i = 0; i < ARRAY_SIZE(own); i++) {
		char *filter = xasprintf("%s/%s", config->base_topic, own[i].filter);

		subscriptions_add(&mqtt->subscriptions, filter, own[i].kind);
		free(filter);
	}
	if (config->discovery)
		subscriptions_add(&mqtt->subscriptions, config->birth_topic, FILTER_VALUES);
	for (size_t i = 0; i < values->count; i++)
		if (values->all[i].config.topic[0] != '\0')
			subscriptions_add(&mqtt->subscriptions, values->all[i].config.topic,
					  FILTER_VALUES);
	subscriptions_commit(&mqtt->subscriptions);
	mark_refused_values(mqtt);
}

static void on_connected(struct session_listener *listener)
{
	struct mqtt *mqtt = mqtt_of(listener);

	snprintf(mqtt->status_topic, sizeof(mqtt->status_topic), "%s/status",
		 mqtt->session.config.base_topic);
	mqtt->refusals = 0;
	if (mqtt->state == MQTT_PURGING) {
		sweep(mqtt);
	} else {
		mqtt->state = MQTT_SUBSCRIBING;
		api_connect(mqtt->inbox.api, &mqtt->inbox.caller);
		subscribe(mqtt);
	}
}

/* `problem` is NULL if all went well. */
static void answer_purge(struct mqtt *mqtt, enum fault_kind kind, const char *problem)
{
	struct waiter *waiter = mqtt->purge_waiter;
	struct fault fault;

	if (!waiter)
		return;
	mqtt->purge_waiter = NULL;
	if (problem)
		fault_set(&fault, kind, "some topics may be left: %s", problem);
	waiter->done(waiter, &(struct answer){ .fault = problem ? &fault : NULL });
}

static void on_disconnected(struct session_listener *listener)
{
	struct mqtt *mqtt = mqtt_of(listener);

	if (is_listening(mqtt))
		mqtt->state = MQTT_OFFLINE;
	mqtt->echoes = 0;
	answer_purge(mqtt, FAULT_OFFLINE, "the broker has gone; the purge goes on if it returns");
	api_disconnect(mqtt->inbox.api, &mqtt->inbox.caller);
	list_for_each (struct publisher, publisher, &mqtt->publishers, link)
		publisher_handle_loss(publisher);
	stop_publishing(mqtt);
	subscriptions_reset(&mqtt->subscriptions);
	sources_set_broker(&mqtt->displays->sources, BROKER_AWAY);
}

static void on_failed(struct session_listener *listener)
{
	struct mqtt *mqtt = mqtt_of(listener);

	sources_set_broker_problem(&mqtt->displays->sources, mqtt->session.problem.message);
}

/* Another daemon on our base topic clears or overwrites our topics when it stops or moves. */
static void handle_status(struct mqtt *mqtt, const char *status)
{
	const bool online = strcmp(status, "online") == 0;

	if (online && mqtt->echoes > 0) {
		mqtt->echoes--;
	} else if (online) {
		log_line(&mqtt->displays->core->log, &mqtt->log_limit, LOG_WARNING,
			 "another daemon is on the broker under %s; give each its own base_topic",
			 mqtt->session.config.base_topic);
	} else {
		timer_set_by(&mqtt->republish_timer, clock_now() + SWEEP_TIME);
	}
}

static bool is_birth(const struct mqtt_config *config, const struct delivery *delivery)
{
	return config->discovery && strcmp(delivery->topic, config->birth_topic) == 0 &&
	       strcmp(delivery->payload, "online") == 0;
}

static void on_received(struct session_listener *listener, const struct delivery *delivery)
{
	struct mqtt *mqtt = mqtt_of(listener);

	if (!is_listening(mqtt))
		return;
	if (mqtt->state == MQTT_ONLINE && !delivery->replayed) {
		if (is_birth(&mqtt->session.config, delivery))
			timer_set_by(&mqtt->republish_timer,
				     clock_now() + arc4random_uniform(BIRTH_JITTER));
		if (strcmp(delivery->topic, mqtt->status_topic) == 0)
			handle_status(mqtt, delivery->payload);
	}
	inbox_receive(&mqtt->inbox, delivery);
}

static void disconnect(struct mqtt *mqtt, enum mqtt_state next, usec_t deadline)
{
	const usec_t now = clock_now();

	answer_purge(mqtt, FAULT_BUSY,
		     "a reload or a stop came before the broker had cleared them");
	api_disconnect(mqtt->inbox.api, &mqtt->inbox.caller); /* while its answers can still go */
	if (mqtt->state == MQTT_ONLINE) {
		list_for_each (struct publisher, publisher, &mqtt->publishers, link)
			publisher_flush(publisher);
		retained_put(&mqtt->retained, mqtt->status_topic, "offline");
	}
	mqtt->state = next;
	timer_set(&mqtt->republish_timer, USEC_NEVER);
	session_stop(&mqtt->session, CLAMP(deadline, now + SHORTEST_DRAIN, now + LONGEST_DRAIN));
}

static void handle_suback(struct mqtt *mqtt, const struct ack *ack)
{
	if (ack->result == ACK_REFUSED)
		mark_refused_values(mqtt);
	if (mqtt->state != MQTT_SUBSCRIBING || !subscriptions_are_ready(&mqtt->subscriptions))
		return;
	mqtt->state = MQTT_ONLINE;
	publish_everything(mqtt);
	sources_set_broker(&mqtt->displays->sources, BROKER_CONNECTED);
}

static void on_acknowledged(struct session_listener *listener, const struct ack *ack)
{
	struct mqtt *mqtt = mqtt_of(listener);

	if (subscriptions_handle_ack(&mqtt->subscriptions, ack))
		handle_suback(mqtt, ack);
	else if (ack->result == ACK_REFUSED)
		mqtt->refusals++;
	retained_handle_ack(&mqtt->retained, ack);
	list_for_each (struct publisher, publisher, &mqtt->publishers, link)
		publisher_handle_ack(publisher, ack);
	if (mqtt->state == MQTT_PURGING && retained_is_settled(&mqtt->retained)) {
		answer_purge(mqtt, FAULT_DENIED,
			     mqtt->refusals > 0 ? "the broker refused to clear them; check its ACL"
						: NULL);
		disconnect(mqtt, MQTT_PURGED, USEC_NEVER);
	}
}

static void on_restart(struct timer *timer, UNUSED usec_t now)
{
	struct mqtt *mqtt = container_of(timer, struct mqtt, restart_timer);

	if (mqtt->state != MQTT_STOPPING)
		disconnect(mqtt, MQTT_RESTARTING, USEC_NEVER);
}

static void on_stopped(struct session_listener *listener)
{
	struct mqtt *mqtt = mqtt_of(listener);
	const bool starts = mqtt->state == MQTT_RESTARTING && mqtt->wanted.enabled;

	if (mqtt->state == MQTT_STOPPING) {
		mqtt->stopped(mqtt);
		return;
	}
	sources_set_broker(&mqtt->displays->sources, starts ? BROKER_AWAY : BROKER_NONE);
	if (mqtt->state == MQTT_RESTARTING)
		mqtt->state = MQTT_OFFLINE;
	if (starts)
		session_start(&mqtt->session, &mqtt->wanted);
}

static void add_display(struct mqtt *mqtt, struct display *display)
{
	char *filter = xasprintf("%s/%s/set/#", mqtt->session.config.base_topic,
				 display->device.config.name);

	if (mqtt->state == MQTT_ONLINE)
		publisher_create(&mqtt->publishers, &mqtt->retained, display);
	subscriptions_replay(&mqtt->subscriptions, filter);
	free(filter);
}

static struct publisher *find_publisher(const struct mqtt *mqtt, const struct device *device)
{
	list_for_each (struct publisher, publisher, &mqtt->publishers, link)
		if (&publisher->display->device == device)
			return publisher;
	return NULL;
}

static bool send_outgoing(struct outbox *outbox, const struct outgoing *message)
{
	struct publisher *publisher =
		find_publisher(container_of(outbox, struct mqtt, outbox), message->device);

	return publisher && publisher_send(publisher, message);
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct mqtt *mqtt = container_of(subscriber, struct mqtt, subscriber);
	struct publisher *publisher = find_publisher(mqtt, event->device);

	if (event->owner != NO_OWNER && event->owner != mqtt->inbox.caller.owner)
		return;
	if (event->kind == EVENT_VALUE)
		list_for_each (struct publisher, each, &mqtt->publishers, link)
			publisher_handle_event(each, event);
	else if (event->kind == EVENT_ADDED && is_listening(mqtt))
		add_display(mqtt, display_of(event->device));
	else if (publisher && event->kind == EVENT_REMOVED)
		publisher_destroy(publisher);
	else if (publisher)
		publisher_handle_event(publisher, event);
}

/* Many Pis share a host name. The id is fixed, so that an old will cannot follow a new "online". */
static void choose_client_id(struct mqtt_config *config)
{
	char machine[64] = "";

	file_read_line("/etc/machine-id", machine, sizeof(machine));

	char *seed = xasprintf("%s %s", machine, config->base_topic);

	snprintf(config->client_id, sizeof(config->client_id), "orbitald-%012" PRIx64,
		 hash_string(seed) >> 16);
	free(seed);
}

static bool is_unchanged(const struct mqtt *mqtt)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): it is zeroed, and copied whole. */
	return memcmp(&mqtt->wanted, &mqtt->session.config, sizeof(mqtt->wanted)) == 0;
}

/* What the broker has refused is tried again, since its ACL may have been mended. */
static void reload_in_place(struct mqtt *mqtt)
{
	const struct values *values = &mqtt->displays->sources.values;

	session_forget_problem(&mqtt->session);
	subscribe(mqtt);
	for (size_t i = 0; i < values->count; i++)
		if (values->all[i].received_at == 0 && values->all[i].config.topic[0] != '\0')
			subscriptions_replay(&mqtt->subscriptions, values->all[i].config.topic);
	if (mqtt->refusals > 0) {
		mqtt->refusals = 0;
		timer_set(&mqtt->republish_timer, 0);
		return;
	}
	sweep(mqtt);
	list_for_each (struct publisher, publisher, &mqtt->publishers, link)
		publisher_announce(publisher);
}

void mqtt_configure(struct mqtt *mqtt)
{
	const struct mqtt_config *configured = &mqtt->displays->config->mqtt;

	memcpy(&mqtt->wanted, configured, sizeof(mqtt->wanted));
	mqtt->inbox.caller.may_administer = configured->allow_admin;
	mqtt->wanted.allow_admin = false; /* which is no reason to reconnect */
	if (configured->client_id[0] == '\0')
		choose_client_id(&mqtt->wanted);
	if (mqtt->state == MQTT_ONLINE && is_unchanged(mqtt))
		reload_in_place(mqtt);
	else
		timer_set(&mqtt->restart_timer, 0);
}

static bool check_connected(const struct mqtt *mqtt, struct fault *fault)
{
	if (!mqtt->wanted.enabled)
		return fail(fault, FAULT_UNSUPPORTED,
			    "there is no [mqtt] section, and so no broker");
	return is_listening(mqtt) ||
	       fail(fault, FAULT_OFFLINE, "the daemon is not connected to its broker");
}

static bool peek(struct mqtt *mqtt, const struct peek_request *request, struct fault *fault)
{
	return check_connected(mqtt, fault) &&
	       peek_start(&mqtt->peeks, &mqtt->session, mqtt->displays, request, fault);
}

bool mqtt_purge(struct mqtt *mqtt, size_t *topics, struct waiter *waiter, struct fault *fault)
{
	if (!check_connected(mqtt, fault))
		return false;
	mqtt->state = MQTT_PURGING;
	mqtt->purge_waiter = waiter;
	mqtt->refusals = 0;
	session_forget_problem(&mqtt->session);
	stop_publishing(mqtt);
	*topics = sweep(mqtt);
	log_info(&mqtt->displays->core->log,
		 "purging %zu retained topics; MQTT is off until a reload or a restart", *topics);
	return true;
}

void mqtt_stop(struct mqtt *mqtt, usec_t deadline, void (*stopped)(struct mqtt *))
{
	mqtt->stopped = stopped;
	peek_cancel_all(&mqtt->peeks);
	disconnect(mqtt, MQTT_STOPPING, deadline);
}

void mqtt_init(struct mqtt *mqtt, struct api *api, struct store *store)
{
	struct core *core = api->displays->core;

	*mqtt = (struct mqtt){
		.displays = api->displays,
		.outbox.send = send_outgoing,
		.listener = { on_connected, on_disconnected, on_failed, on_received,
			      on_acknowledged, on_stopped },
	};
	core->outbox = &mqtt->outbox;
	api->mqtt = mqtt;
	api->peek = peek;
	broker_setup();
	session_init(&mqtt->session, core, &mqtt->listener);
	subscriptions_init(&mqtt->subscriptions, &mqtt->session);
	inbox_init(&mqtt->inbox, api, &mqtt->session);
	retained_init(&mqtt->retained, &mqtt->session, store);
	list_init(&mqtt->publishers);
	list_init(&mqtt->peeks);
	timer_init(&mqtt->republish_timer, &core->loop, on_republish);
	timer_init(&mqtt->restart_timer, &core->loop, on_restart);
	events_subscribe(&core->events, &mqtt->subscriber, on_event);
}

void mqtt_finish(struct mqtt *mqtt)
{
	list_remove(&mqtt->subscriber.link);
	session_finish(&mqtt->session);
	inbox_finish(&mqtt->inbox);
	subscriptions_finish(&mqtt->subscriptions);
	retained_finish(&mqtt->retained);
	timer_finish(&mqtt->republish_timer);
	timer_finish(&mqtt->restart_timer);
}

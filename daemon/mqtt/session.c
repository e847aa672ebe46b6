#include "daemon/mqtt/session.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netinet/tcp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/mqtt/dial.h"
#include "lib/base/alloc.h"

#define FIRST_BACKOFF MSEC(250)
#define LONGEST_BACKOFF SECONDS(5)
#define DIAL_TIME SECONDS(20)
#define GREETING_TIME SECONDS(10)
#define STEADY_TIME SECONDS(15) /* longer than a rival's back-off */

enum {
	RIVAL_EVICTIONS = 3,
	PACKETS_PER_TURN = 32,
	TICKS_PER_KEEPALIVE = 6, /* a broker waits for one and a half, in whole seconds */
};

PRINTF_LIKE(3, 4)
static void session_log(struct session *session, int priority, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	log_line(&session->core->log, &session->log_limit, priority, "MQTT broker %s:%d: %s",
		 session->config.host, session->config.port, message);
}

static bool is_leaving(const struct session *session)
{
	return session->farewell.due != USEC_NEVER;
}

static bool has_rival(const struct session *session)
{
	return session->evictions >= RIVAL_EVICTIONS;
}

/* A thread that is stuck in connect() cannot be stopped, so it is left to clean up after itself. */
static void hang_up(struct session *session)
{
	const bool was_connected = session_is_connected(session);
	struct dial *dial = session->dial;

	session->dial = NULL;
	session->state = SESSION_OFF;
	timer_set(&session->timer, USEC_NEVER);
	if (dial && work_is_running(&dial->work)) {
		dial->session = NULL;
		work_disown(&dial->work);
	} else if (dial) {
		dial_destroy(dial);
	}
	backlog_clear(&session->backlog);
	if (was_connected)
		session->listener->disconnected(session->listener);
}

/* A problem is logged when it begins, not at each retry. */
static void report(struct session *session, const struct fault *problem)
{
	if (strcmp(problem->message, session->problem.message) != 0)
		session_log(session, LOG_WARNING, "%s", problem->message);
	session->problem = *problem;
}

/* Older brokers give no reason when they hand our session to another client with the same id. */
static void note_loss(struct session *session, struct fault *fault)
{
	const enum dial_failure failure = session->dial->failure;

	if (failure != DIAL_CLOSED || clock_now() - session->connected_at > STEADY_TIME)
		session->evictions = 0;
	if (failure == DIAL_TAKEN_OVER)
		session->evictions = RIVAL_EVICTIONS;
	else if (failure == DIAL_CLOSED)
		session->evictions = MIN(session->evictions + 1, RIVAL_EVICTIONS);
	if (has_rival(session))
		fault_set(fault, FAULT_OFFLINE,
			  "it keeps closing the connection, as it does when another client has the "
			  "same client id (%s) or our messages are too large for it; give each "
			  "daemon its own base_topic, and its own client_id if you set one",
			  session->config.client_id);
	else
		session->failures = 0;
}

static void wait_to_dial(struct session *session, usec_t until)
{
	session->state = SESSION_WAITING;
	timer_set(&session->timer, until);
}

/* With jitter, so that the clients of a broker that restarts do not all come back at once. */
static void back_off(struct session *session)
{
	const usec_t backoff = MIN(FIRST_BACKOFF << session->failures, LONGEST_BACKOFF);

	if (backoff < LONGEST_BACKOFF)
		session->failures++;
	wait_to_dial(session, clock_now() + backoff - arc4random_uniform((uint32_t)backoff / 2));
}

/* The dial has failed, at whatever stage. */
static void retry(struct session *session)
{
	const struct dial *dial = session->dial;
	struct fault fault = dial->fault;
	const bool snubbed = session->state == SESSION_GREETING && dial->failure == DIAL_CLOSED;

	/* A broker that knows only 3.1.1 says so, or just closes the connection. */
	session->falling_back = (snubbed || dial->failure == DIAL_WRONG_VERSION) && dial->v5 &&
				session->config.protocol == PROTOCOL_AUTO;
	if (snubbed)
		fault_prefix(&fault, "no MQTT answer, so check `port`, `tls` and `protocol`");
	if (session_is_connected(session))
		note_loss(session, &fault);
	else if (!session->falling_back)
		session->evictions = 0;
	hang_up(session);
	if (is_leaving(session)) {
		timer_set(&session->farewell, 0);
	} else if (session->falling_back) {
		wait_to_dial(session, 0);
	} else {
		report(session, &fault);
		back_off(session);
	}
}

/* After each call that may have closed the socket, and never from inside the library. */
static void settle(struct session *session, int result)
{
	struct dial *dial = session->dial;

	dial_fail(dial, result, errno);
	if (mosquitto_socket(dial->client) < 0)
		dial_fail(dial, MOSQ_ERR_CONN_LOST, 0);
	if (dial_has_failed(dial))
		retry(session);
	else
		watch_want(&dial->watch, true, mosquitto_want_write(dial->client));
}

/*
 * Only a read moves a TLS handshake on, so every event begins with one. The broker's verdict on our
 * certificate takes another, and would be lost if a write failed first.
 */
static void on_ready(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct dial *dial = container_of(watch, struct dial, watch);
	struct session *session = dial->session;
	const int on = 1;
	size_t packets = 0;
	int result;

	do {
		session->heard = session->state == SESSION_GREETING && packets == 0;
		result = mosquitto_loop_read(dial->client, 1);
	} while (result == MOSQ_ERR_SUCCESS && session->heard && ++packets < PACKETS_PER_TURN);
	if (result == MOSQ_ERR_SUCCESS && mosquitto_want_write(dial->client))
		result = mosquitto_loop_write(dial->client, 1);
	/* A broker that leaves Nagle on would hold its next message for our delayed ACK. */
	if (result == MOSQ_ERR_SUCCESS && packets > 0)
		setsockopt(mosquitto_socket(dial->client), IPPROTO_TCP, TCP_QUICKACK, &on,
			   sizeof(on));
	settle(session, result);
}

/* With EAGAIN left over from a callback, the library would stop in the middle of a TLS record. */
static void end_callback(struct session *session)
{
	session->heard = true;
	errno = 0;
}

static void on_connect(UNUSED struct mosquitto *client, void *data, int reason, UNUSED int flags,
		       const mosquitto_property *properties)
{
	struct dial *dial = data;
	struct session *session = dial->session;
	uint16_t keepalive = session->config.keepalive;

	if (reason != 0) {
		dial_refused(dial, reason);
		return;
	}
	if (session_is_connected(session))
		return;
	mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &keepalive, false);
	session->state = SESSION_CONNECTED;
	session->refused_subscription = session->refused_publication = false;
	session->connected_at = clock_now();
	session->tick =
		SECONDS(CLAMP(keepalive, 1, session->config.keepalive)) / TICKS_PER_KEEPALIVE;
	timer_set(&session->timer, session->connected_at + session->tick);
	if (!has_rival(session)) {
		session->problem.message[0] = '\0';
		session_log(session, LOG_INFO, "connected with MQTT %s%s, under %s",
			    dial->v5 ? "5" : "3.1.1", session->config.tls ? " and TLS" : "",
			    session->config.base_topic);
	}
	session->listener->connected(session->listener);
	end_callback(session);
}

static void on_disconnect(UNUSED struct mosquitto *client, void *data, int reason,
			  UNUSED const mosquitto_property *properties)
{
	dial_fail(data, reason, errno);
}

static void on_message(UNUSED struct mosquitto *client, void *data,
		       const struct mosquitto_message *message,
		       const mosquitto_property *properties)
{
	struct session *session = ((struct dial *)data)->session;
	const struct delivery delivery = {
		.topic = message->topic,
		.payload = message->payload ? message->payload : "",
		.size = (size_t)message->payloadlen,
		.replayed = message->retain,
		.properties = properties,
	};

	if (session_is_connected(session))
		session->listener->received(session->listener, &delivery);
	end_callback(session);
}

/* Returns whether `reason` is one. */
static bool report_refusal(struct session *session, const char *what, int reason)
{
	struct fault fault;

	if (reason < MQTT_RC_UNSPECIFIED)
		return false;
	fault_set(&fault, FAULT_DENIED,
		  "it refuses some of our %s (%s); check its ACL and its limits on size, and then "
		  "reload",
		  what, mosquitto_reason_string(reason));
	report(session, &fault);
	return true;
}

void session_forget_refusal(struct session *session)
{
	session->refused_publication = false;
	session->problem.message[0] = '\0';
}

static void on_subscribe(UNUSED struct mosquitto *client, void *data, UNUSED int mid, int count,
			 const int *granted)
{
	struct session *session = ((struct dial *)data)->session;

	for (int i = 0; i < count; i++)
		if (report_refusal(session, "subscriptions", granted[i]))
			session->refused_subscription = true;
	end_callback(session);
}

static void on_publish(UNUSED struct mosquitto *client, void *data, int mid, int reason,
		       UNUSED const mosquitto_property *properties)
{
	struct session *session = ((struct dial *)data)->session;

	backlog_remove(&session->backlog, mid);
	if (report_refusal(session, "publications", reason)) {
		session->refused_publication = true;
		session->listener->refused(session->listener, mid);
	}
	session->listener->progressed(session->listener);
	if (is_leaving(session) && session->backlog.count == 0)
		timer_set(&session->farewell, 0);
	end_callback(session);
}

static void run_dial(struct work *work)
{
	dial_connect(container_of(work, struct dial, work));
}

static void on_dialled(struct work *work)
{
	struct dial *dial = container_of(work, struct dial, work);
	struct session *session = dial->session;

	if (!session) {
		dial_destroy(dial);
		return;
	}
	if (dial_has_failed(dial)) {
		retry(session);
		return;
	}
	mosquitto_connect_v5_callback_set(dial->client, on_connect);
	mosquitto_disconnect_v5_callback_set(dial->client, on_disconnect);
	mosquitto_message_v5_callback_set(dial->client, on_message);
	mosquitto_subscribe_callback_set(dial->client, on_subscribe);
	mosquitto_publish_v5_callback_set(dial->client, on_publish);
	session->state = SESSION_GREETING;
	timer_set(&session->timer, clock_now() + GREETING_TIME);
	watch_start(&dial->watch, &session->core->loop, mosquitto_socket(dial->client), on_ready);
	settle(session, MOSQ_ERR_SUCCESS);
}

static void dial_out(struct session *session, usec_t now)
{
	struct dial *dial = xnew(struct dial);

	dial->session = session;
	dial->config = session->config;
	dial->v5 = session->config.protocol != PROTOCOL_311 && !session->falling_back;
	session->dial = dial;
	session->state = SESSION_DIALLING;
	timer_set(&session->timer, now + DIAL_TIME);
	work_start(&dial->work, &session->core->loop, run_dial, on_dialled);
}

static void tick(struct session *session, usec_t now)
{
	const usec_t deadline = backlog_deadline(&session->backlog);

	if (has_rival(session) && now - session->connected_at > STEADY_TIME) {
		session->evictions = 0;
		session->problem.message[0] = '\0';
		session_log(session, LOG_INFO, "connected, and the connection holds again");
	}
	timer_set(&session->timer, MIN(now + session->tick, deadline));
	settle(session,
	       deadline <= now ? MOSQ_ERR_KEEPALIVE : mosquitto_loop_misc(session->dial->client));
}

/* The dial may still be its thread's, so it is not touched. */
static void time_out(struct session *session)
{
	struct fault fault;

	fault_set(&fault, FAULT_TIMEOUT, "it does not answer; check `host` and `port`");
	session->falling_back = false;
	session->evictions = 0;
	report(session, &fault);
	hang_up(session);
	back_off(session);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct session *session = container_of(timer, struct session, timer);

	switch (session->state) {
	case SESSION_WAITING:
		dial_out(session, now);
		break;
	case SESSION_DIALLING:
	case SESSION_GREETING:
		time_out(session);
		break;
	case SESSION_CONNECTED:
		tick(session, now);
		break;
	case SESSION_OFF:
		break;
	}
}

/* If our last words did not get through, no DISCONNECT is sent, and the will says them instead. */
static void on_farewell(struct timer *timer, usec_t now)
{
	struct session *session = container_of(timer, struct session, farewell);

	if (session_is_connected(session) && session->backlog.count == 0) {
		mosquitto_disconnect(session->dial->client);
		mosquitto_loop_write(session->dial->client, 1);
	} else if (session_is_connected(session) && now < session->leave_by) {
		timer_set(timer, session->leave_by);
		return;
	}
	hang_up(session);
	session->listener->left(session->listener);
}

void session_leave(struct session *session, usec_t deadline)
{
	if (!is_leaving(session) || deadline < session->leave_by)
		session->leave_by = deadline;
	timer_set(&session->farewell, 0);
}

void session_start(struct session *session, const struct mqtt_config *config)
{
	session->config = *config;
	session->failures = session->evictions = 0;
	session->falling_back = false;
	session->problem.message[0] = '\0';
	wait_to_dial(session, 0);
}

/* At a lower QoS if the broker has said that it lacks this one. */
static int queue_publication(struct session *session, const struct publication *publication,
			     int *mid)
{
	int qos = (int)publication->qos;
	int result;

	do
		result = mosquitto_publish_v5(session->dial->client, mid, publication->topic,
					      (int)publication->size, publication->payload, qos,
					      publication->retain,
					      session->dial->v5 ? publication->properties : NULL);
	while (result == MOSQ_ERR_QOS_NOT_SUPPORTED && qos-- > 0);
	return result;
}

static void want_write(struct session *session)
{
	watch_want(&session->dial->watch, true, true);
}

bool session_publish(struct session *session, const struct publication *publication)
{
	if (!session_is_connected(session) || backlog_is_full(&session->backlog))
		return false;

	int mid;
	const int result = queue_publication(session, publication, &mid);
	const usec_t deadline = usec_after(clock_now(), publication->lifetime);

	if (result != MOSQ_ERR_SUCCESS) {
		session_log(session, LOG_WARNING, "cannot publish on %.200s: %s",
			    publication->topic, mosquitto_strerror(result));
		return true; /* trying again would not help */
	}
	if (publication->mid)
		*publication->mid = mid;
	backlog_add(&session->backlog, mid, publication->size + strlen(publication->topic),
		    deadline);
	timer_set_by(&session->timer, deadline);
	want_write(session);
	return true;
}

/* At QoS 0: mosquitto 2.0.11 stops delivering at QoS 1 after twenty oversize messages. */
void session_subscribe(struct session *session, const char *filter)
{
	if (!session_is_connected(session))
		return;
	mosquitto_subscribe(session->dial->client, NULL, filter, 0);
	want_write(session);
}

void session_unsubscribe(struct session *session, const char *filter)
{
	if (!session_is_connected(session))
		return;
	mosquitto_unsubscribe(session->dial->client, NULL, filter);
	want_write(session);
}

void session_init(struct session *session, struct core *core, struct session_listener *listener)
{
	*session = (struct session){ .core = core, .listener = listener };
	backlog_init(&session->backlog);
	timer_init(&session->timer, &core->loop, on_timer);
	timer_init(&session->farewell, &core->loop, on_farewell);
}

void session_finish(struct session *session)
{
	hang_up(session);
	timer_finish(&session->timer);
	timer_finish(&session->farewell);
}

#include "daemon/mqtt/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"

#define FIRST_BACKOFF MSEC(250)
#define LONGEST_BACKOFF SECONDS(5)
#define CONNECT_TIMEOUT SECONDS(20)
#define ACK_TIMEOUT SECONDS(10) /* for a CONNACK or a SUBACK */
#define STABLE_TIME SECONDS(15) /* longer than the back-off of a client that competes with us */

enum {
	FLAPPING_LOSSES = 3,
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

/* A problem is logged when it begins, not at each retry. */
static void report(struct session *session, const struct fault *problem)
{
	if (strcmp(problem->message, session->problem.message) == 0)
		return;
	session_log(session, LOG_WARNING, "%s", problem->message);
	session->problem = *problem;
}

void session_forget_problem(struct session *session)
{
	session->problem.message[0] = '\0';
}

static struct session *session_of(struct broker_listener *listener)
{
	return container_of(listener, struct session, transport_listener.broker);
}

static void enter(struct session *session, enum session_state state, usec_t timeout_at)
{
	session->state = state;
	timer_set(&session->timer, timeout_at);
}

static void close_transport(struct session *session, enum session_state next, usec_t timeout_at)
{
	const bool was_connected = session_is_connected(session);

	if (session->transport)
		transport_destroy(session->transport);
	session->transport = NULL;
	backlog_clear(&session->backlog);
	enter(session, next, timeout_at);
	if (was_connected)
		session->listener->disconnected(session->listener);
}

static bool is_flapping(const struct session *session)
{
	return session->short_losses >= FLAPPING_LOSSES;
}

/* With jitter, so that the clients of a broker that restarts do not all come back at once. */
static void retry_later(struct session *session, bool v5)
{
	const usec_t delay = session->backoff - arc4random_uniform((uint32_t)session->backoff / 2);

	session->backoff = MIN(2 * session->backoff, LONGEST_BACKOFF);
	session->features = broker_all_features(v5);
	session->guessed = false;
	close_transport(session, SESSION_WAITING, clock_now() + delay);
	session->listener->failed(session->listener);
}

/* One cause, such as a refused certificate, can end attempts in several ways before the CONNACK. */
static void fail_attempt(struct session *session, enum failure_kind kind, const struct fault *fault)
{
	if (kind != FAILURE_NO_CONNACK || kind != session->last_failure)
		report(session, fault);
	session->last_failure = kind;
	session->short_losses = 0;
	session->accepted = broker_all_features(true);
	retry_later(session, session->config.protocol != PROTOCOL_311);
}

static void lose_connection(struct session *session, const struct broker_failure *failure)
{
	const enum mqtt_protocol protocol = session->config.protocol;
	const bool taken_over = failure->kind == FAILURE_TAKEN_OVER;
	const enum failure_kind kind = taken_over ? FAILURE_CLOSED : failure->kind;
	struct fault fault = failure->fault;

	if (kind != session->last_failure)
		session->short_losses = 0;
	session->last_failure = kind;
	if (!is_flapping(session))
		session->short_losses = taken_over ? FLAPPING_LOSSES : session->short_losses + 1;
	/* Older brokers give no reason when they hand our session to another client. */
	if (is_flapping(session) && kind == FAILURE_CLOSED)
		fault_set(&fault, FAULT_OFFLINE,
			  "it keeps closing the connection, as it does when another client has the "
			  "same client id (%s) or our messages are too large for it; give each "
			  "daemon its own base_topic, and its own client_id if you set one",
			  session->config.client_id);
	report(session, &fault);

	/* A retained message with a bad property comes at each connect. MQTT 3.1.1 has none. */
	const bool avoid_v5 = kind == FAILURE_BAD_PACKET && session->short_losses > 1;

	retry_later(session, protocol == PROTOCOL_AUTO ? !avoid_v5 : protocol != PROTOCOL_311);
}

static void on_failed(struct transport_listener *listener)
{
	struct session *session = session_of(&listener->broker);
	const struct broker_connection *connection = &session->transport->connection;

	session->guessed |= connection->failure.kind == FAILURE_NO_CONNACK;
	if (session->state == SESSION_DRAINING)
		close_transport(session, SESSION_STOPPING, 0);
	else if (session->state == SESSION_CONNECTED)
		lose_connection(session, &connection->failure);
	else if (connection->failure.kind == FAILURE_DOUBTED)
		retry_later(session, session->config.protocol != PROTOCOL_311);
	else if (failure_fall_back(&connection->failure, session->config.protocol == PROTOCOL_AUTO,
				   &session->features))
		close_transport(session, SESSION_WAITING, 0);
	else
		fail_attempt(session, connection->failure.kind, &connection->failure.fault);
}

static void on_opened(struct transport_listener *listener)
{
	timer_set(&session_of(&listener->broker)->timer, clock_now() + ACK_TIMEOUT);
}

static void log_connection(struct session *session, const char *remark)
{
	const struct broker_features *features = &session->transport->connection.features;

	session_forget_problem(session);
	session_log(session, LOG_INFO, "connected with MQTT %s%s, under %s%s",
		    features->v5 ? "5" : "3.1.1", session->config.tls ? " and TLS" : "",
		    session->config.base_topic, remark);
	if (!features->retain)
		session_log(session, LOG_WARNING,
			    "it does not retain messages, so a client that connects later learns "
			    "no state until that changes");
}

static void schedule_tick(struct session *session, usec_t now)
{
	const uint16_t agreed = session->transport->connection.keepalive;
	const usec_t keepalive = SECONDS(agreed > 0 ? agreed : session->config.keepalive);
	const usec_t deadline = MIN(backlog_deadline(&session->backlog), session->stable_at);

	enter(session, SESSION_CONNECTED, MIN(now + keepalive / TICKS_PER_KEEPALIVE, deadline));
}

/*
 * A proxy whose broker is away closes connections just as a broker that lacks something does. So a
 * guess at what the broker lacks is believed only if it comes out the same twice in a row.
 */
static bool is_doubtful(const struct session *session)
{
	const struct broker_features *now = &session->features;
	const struct broker_features *before = &session->accepted;

	return session->guessed && (now->v5 != before->v5 || now->max_qos != before->max_qos ||
				    now->retain != before->retain);
}

static void on_connected(struct broker_listener *listener)
{
	struct session *session = session_of(listener);
	const usec_t now = clock_now();
	const bool doubtful = is_doubtful(session);

	session->accepted = session->features;
	if (doubtful) {
		failure_set(&session->transport->connection.failure, FAILURE_DOUBTED, "doubted");
		return;
	}
	session->stable_at = now + STABLE_TIME;
	schedule_tick(session, now);
	if (!is_flapping(session))
		log_connection(session, "");
	session->listener->connected(session->listener);
}

static void on_received(struct broker_listener *listener, const struct delivery *delivery)
{
	struct session *session = session_of(listener);

	session->listener->received(session->listener, delivery);
}

static void on_acknowledged(struct broker_listener *listener, const struct ack *ack)
{
	struct session *session = session_of(listener);
	const char *what = backlog_remove(&session->backlog, ack->mid);
	struct fault fault;

	if (what && ack_is_refusal(ack)) {
		fault_set(&fault, FAULT_DENIED, "it refuses some of our %s (%s); %s", what,
			  ack->reason,
			  ack->result == ACK_TRY_LATER
				  ? "subscriptions and retained topics will be tried again"
				  : "check its ACL and its limits on size, and then reload");
		report(session, &fault);
	}
	session->listener->acknowledged(session->listener, ack);
	if (session->state == SESSION_DRAINING && session->backlog.count == 0)
		timer_set(&session->timer, 0);
}

static void tick(struct session *session, usec_t now)
{
	if (now >= session->stable_at) {
		if (is_flapping(session))
			log_connection(session, "; the connection holds again");
		session->stable_at = USEC_NEVER;
		session->backoff = FIRST_BACKOFF;
		session->short_losses = 0;
	}
	if (backlog_deadline(&session->backlog) <= now)
		failure_set(&session->transport->connection.failure, FAILURE_OTHER,
			    "the broker has stopped answering");
	schedule_tick(session, now);
	transport_keep_alive(session->transport);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct session *session = container_of(timer, struct session, timer);
	struct fault fault;

	switch (session->state) {
	case SESSION_WAITING:
		enter(session, SESSION_CONNECTING, now + CONNECT_TIMEOUT);
		session->transport =
			transport_create(session->core, &session->config, session->features,
					 &session->transport_listener);
		break;
	case SESSION_CONNECTING:
		fault_set(&fault, FAULT_TIMEOUT, "it does not answer; check `host` and `port`");
		fail_attempt(session, FAILURE_OTHER, &fault);
		break;
	case SESSION_CONNECTED:
		tick(session, now);
		break;
	case SESSION_DRAINING:
	case SESSION_STOPPING:
		/* If our last messages did not get through, the broker is left to send the will. */
		if (session->transport && session->backlog.count == 0)
			broker_disconnect(&session->transport->connection);
		close_transport(session, SESSION_OFF, USEC_NEVER);
		session->listener->stopped(session->listener);
		break;
	case SESSION_OFF:
		break;
	}
}

void session_start(struct session *session, const struct mqtt_config *config)
{
	session->config = *config;
	session->features = broker_all_features(config->protocol != PROTOCOL_311);
	session->guessed = false;
	session->accepted =
		broker_all_features(false); /* a plain older broker needs no second try */
	session->backoff = FIRST_BACKOFF;
	session->short_losses = 0;
	session->last_failure = FAILURE_NONE;
	session_forget_problem(session);
	enter(session, SESSION_WAITING, 0);
}

void session_stop(struct session *session, usec_t deadline)
{
	if (session->state == SESSION_DRAINING)
		timer_set_by(&session->timer, deadline);
	else if (session->state == SESSION_CONNECTED)
		enter(session, SESSION_DRAINING, session->backlog.count > 0 ? deadline : 0);
	else
		close_transport(session, SESSION_STOPPING, 0);
}

static void await_ack(struct session *session, int mid, const char *what, size_t size,
		      usec_t timeout)
{
	const usec_t deadline = usec_after(clock_now(), timeout);

	backlog_add(&session->backlog, mid, what, size, deadline);
	timer_set_by(&session->timer, deadline);
	transport_flush(session->transport);
}

int session_publish(struct session *session, const struct publication *publication)
{
	if (!session_is_connected(session) || backlog_is_full(&session->backlog))
		return 0;

	struct fault fault;
	const int mid = broker_publish(&session->transport->connection, publication, &fault);

	if (mid == 0)
		session_log(session, LOG_WARNING, "cannot publish on %.200s: %s",
			    publication->topic, fault.message);
	else
		await_ack(session, mid, "publications",
			  publication->size + strlen(publication->topic), publication->lifetime);
	return mid;
}

int session_subscribe(struct session *session, const char *filter, bool replay)
{
	struct fault fault;
	const int mid = broker_subscribe(&session->transport->connection, filter, replay, &fault);

	if (mid == 0)
		session_log(session, LOG_WARNING, "cannot subscribe to %.200s: %s", filter,
			    fault.message);
	else
		await_ack(session, mid, "subscriptions", strlen(filter), ACK_TIMEOUT);
	return mid;
}

void session_unsubscribe(struct session *session, const char *filter)
{
	broker_unsubscribe(&session->transport->connection, filter);
	transport_flush(session->transport);
}

void session_init(struct session *session, struct core *core, struct session_listener *listener)
{
	*session = (struct session){
		.core = core,
		.listener = listener,
		.transport_listener = { { on_connected, on_received, on_acknowledged },
					on_opened,
					on_failed },
	};
	backlog_init(&session->backlog);
	timer_init(&session->timer, &core->loop, on_timer);
}

void session_finish(struct session *session)
{
	close_transport(session, SESSION_OFF, USEC_NEVER);
	timer_finish(&session->timer);
}

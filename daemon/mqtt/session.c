#include "daemon/mqtt/session.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/mqtt/dial.h"
#include "lib/base/alloc.h"

#define FIRST_BACKOFF MSEC(250)
#define LONGEST_BACKOFF SECONDS(5)
#define DIAL_TIME SECONDS(20)
#define GREETING_TIME SECONDS(10)
#define FAREWELL_TIME MSEC(500)
#define STEADY_TIME SECONDS(15) /* longer than a rival's back-off */

enum {
	RIVAL_EVICTIONS = 3,
	MAX_OUTSTANDING = 4096,
	MAX_OUTSTANDING_BYTES = 4 * 1024 * 1024,
	PACKETS_PER_TURN = 32,
	TICKS_PER_KEEPALIVE = 6, /* a broker waits for one and a half, in whole seconds */
};

struct outstanding {
	struct list link;
	int mid;
	size_t size;
	usec_t since;
};

#define session_log(session, priority, format, ...)                                            \
	log_line(&(session)->core->log, &(session)->log_limit, priority,                       \
		 "MQTT broker %s:%d: " format, (session)->config.host, (session)->config.port, \
		 __VA_ARGS__)

static bool is_leaving(const struct session *session)
{
	return session->farewell.due != USEC_NEVER;
}

static bool has_rival(const struct session *session)
{
	return session->evictions >= RIVAL_EVICTIONS;
}

static void forget(struct session *session, struct outstanding *outstanding)
{
	session->outstanding_count--;
	session->outstanding_bytes -= outstanding->size;
	list_remove(&outstanding->link);
	free(outstanding);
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
	list_for_each_safe (struct outstanding, outstanding, &session->outstanding, link)
		forget(session, outstanding);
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
static void note_loss(struct session *session, struct fault *fault, usec_t now)
{
	if (now - session->connected_at > STEADY_TIME)
		session->evictions = 0;
	session->evictions = MIN(session->evictions + 1, RIVAL_EVICTIONS);
	if (has_rival(session))
		fault_set(
			fault, FAULT_OFFLINE,
			"it keeps closing the connection, as it does when another client has the same client id (%s); give each daemon its own base_topic or client_id",
			session->config.client_id);
	else
		session->failures = 0;
}

static void retry(struct session *session, struct fault fault)
{
	const usec_t now = clock_now();
	const bool greeted = session->state == SESSION_GREETING;
	const bool unspoken =
		greeted && session->dial->tls_trouble[0] == '\0' && fault.kind != FAULT_DENIED;

	/* A broker that knows only 3.1.1 says so, or just closes the connection. */
	session->falling_back =
		unspoken && session->dial->v5 && session->config.protocol == PROTOCOL_AUTO;
	if (session_is_connected(session))
		note_loss(session, &fault, now);
	else if (!session->falling_back)
		session->evictions = 0;
	if (unspoken)
		fault_prefix(&fault, "no MQTT answer, so check `port` and `tls`");
	if (!session->falling_back && !is_leaving(session))
		report(session, &fault);
	hang_up(session);
	if (is_leaving(session)) {
		timer_set(&session->farewell, 0);
		return;
	}

	const usec_t backoff = MIN(FIRST_BACKOFF << session->failures, LONGEST_BACKOFF);

	if (!session->falling_back && backoff < LONGEST_BACKOFF)
		session->failures++;
	session->state = SESSION_WAITING;
	timer_set(&session->timer,
		  session->falling_back
			  ? now
			  : now + backoff - arc4random_uniform((uint32_t)backoff / 2));
}

/* After each call that may have closed the socket, and never from inside the library. */
static void settle(struct session *session, int result)
{
	struct dial *dial = session->dial;

	dial_fail(dial, result, errno);
	if (mosquitto_socket(dial->client) < 0)
		dial_fail(dial, MOSQ_ERR_CONN_LOST, 0);
	if (dial->failed)
		retry(session, dial->fault);
	else
		watch_want(&dial->watch, true, mosquitto_want_write(dial->client));
}

/* Only a read moves a TLS handshake on, so every event begins with one. */
static void on_ready(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct dial *dial = container_of(watch, struct dial, watch);
	struct session *session = dial->session;
	const int on = 1;
	size_t packets = 0;
	int result;

	do {
		session->heard = false;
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
		if (reason != MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION &&
		    reason != CONNACK_REFUSED_PROTOCOL_VERSION)
			dial->fault.kind = FAULT_DENIED;
		return;
	}
	if (session_is_connected(session))
		return;
	mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &keepalive, false);
	session->state = SESSION_CONNECTED;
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
	struct dial *dial = data;

	if (reason == MQTT_RC_SESSION_TAKEN_OVER)
		dial->session->evictions = RIVAL_EVICTIONS;
	dial_fail(dial, reason, errno);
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

static void on_publish(UNUSED struct mosquitto *client, void *data, int mid, int reason,
		       UNUSED const mosquitto_property *properties)
{
	struct session *session = ((struct dial *)data)->session;
	struct fault fault;

	list_for_each (struct outstanding, outstanding, &session->outstanding, link) {
		if (outstanding->mid == mid) {
			forget(session, outstanding);
			break;
		}
	}
	if (reason >= MQTT_RC_UNSPECIFIED) {
		fault_set(&fault, FAULT_DENIED,
			  "it refuses some of what we publish (%s); check its ACL",
			  mosquitto_reason_string(reason));
		report(session, &fault);
	}
	session->listener->progressed(session->listener);
	if (is_leaving(session) && session->outstanding_count == 0)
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
	if (dial->failed) {
		retry(session, dial->fault);
		return;
	}
	mosquitto_connect_v5_callback_set(dial->client, on_connect);
	mosquitto_disconnect_v5_callback_set(dial->client, on_disconnect);
	mosquitto_message_v5_callback_set(dial->client, on_message);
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
	if (has_rival(session) && now - session->connected_at > STEADY_TIME) {
		session->evictions = 0;
		session->problem.message[0] = '\0';
		session_log(session, LOG_INFO, "%s", "connected, and the connection holds again");
	}
	timer_set(&session->timer, now + session->tick);
	settle(session, mosquitto_loop_misc(session->dial->client));
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct session *session = container_of(timer, struct session, timer);
	struct fault fault;

	switch (session->state) {
	case SESSION_WAITING:
		dial_out(session, now);
		break;
	case SESSION_DIALLING:
	case SESSION_GREETING:
		fault_set(&fault, FAULT_DENIED, "it does not answer; check `host` and `port`");
		retry(session, fault);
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

	if (session_is_connected(session) && session->outstanding_count == 0) {
		mosquitto_disconnect(session->dial->client);
		mosquitto_loop_write(session->dial->client, 1);
	} else if (session_is_connected(session) && now < session->leave_by) {
		timer_set(timer, session->leave_by);
		return;
	}
	hang_up(session);
	session->listener->left(session->listener);
}

void session_leave(struct session *session)
{
	if (!is_leaving(session))
		session->leave_by = clock_now() + FAREWELL_TIME;
	timer_set(&session->farewell, 0);
}

void session_start(struct session *session, const struct mqtt_config *config)
{
	session->config = *config;
	session->failures = session->evictions = 0;
	session->falling_back = false;
	session->problem.message[0] = '\0';
	session->state = SESSION_WAITING;
	timer_set(&session->timer, 0);
}

static int queue_publication(struct session *session, const struct publication *publication,
			     int qos, int *mid)
{
	return mosquitto_publish_v5(session->dial->client, mid, publication->topic,
				    (int)publication->size, publication->payload, qos,
				    publication->retain,
				    session->dial->v5 ? publication->properties : NULL);
}

static void want_write(struct session *session)
{
	watch_want(&session->dial->watch, true, true);
}

bool session_publish(struct session *session, const struct publication *publication)
{
	if (!session_is_connected(session) || session->outstanding_count >= MAX_OUTSTANDING ||
	    session->outstanding_bytes >= MAX_OUTSTANDING_BYTES)
		return false;

	struct outstanding *outstanding = xnew(struct outstanding);
	int result = queue_publication(session, publication, publication->acknowledged,
				       &outstanding->mid);

	if (result == MOSQ_ERR_QOS_NOT_SUPPORTED)
		result = queue_publication(session, publication, 0, &outstanding->mid);
	if (result != MOSQ_ERR_SUCCESS) {
		session_log(session, LOG_WARNING, "cannot publish on %.200s: %s",
			    publication->topic, mosquitto_strerror(result));
		free(outstanding);
		return true; /* trying again would not help */
	}
	outstanding->size = publication->size + strlen(publication->topic);
	outstanding->since = clock_now();
	list_append(&session->outstanding, &outstanding->link);
	session->outstanding_count++;
	session->outstanding_bytes += outstanding->size;
	want_write(session);
	return true;
}

bool session_lags(const struct session *session, usec_t patience)
{
	return !list_empty(&session->outstanding) &&
	       container_of(session->outstanding.next, struct outstanding, link)->since + patience <
		       clock_now();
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
	list_init(&session->outstanding);
	timer_init(&session->timer, &core->loop, on_timer);
	timer_init(&session->farewell, &core->loop, on_farewell);
}

void session_finish(struct session *session)
{
	hang_up(session);
	timer_finish(&session->timer);
	timer_finish(&session->farewell);
}

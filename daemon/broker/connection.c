#include "daemon/broker/connection.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/base/defaults.h"
#include "daemon/broker/library.h"

enum { UNACKNOWLEDGED_MSEC = 20000 };

static bool is_accepted(const struct broker_connection *connection)
{
	return connection->state == CONNECTION_ACCEPTED;
}

/* Takes the result of a library call, before anything can change errno. */
static bool check(struct broker_connection *connection, int result)
{
	failure_note_result(&connection->failure, connection->features.v5, is_accepted(connection),
			    result, errno);
	return !broker_has_failed(connection);
}

static void set_socket_option(const struct broker_connection *connection, int level, int name,
			      int value)
{
	setsockopt(broker_socket(connection), level, name, &value, sizeof(value));
}

/* With EAGAIN left over from a callback, the library would stop in the middle of a TLS record. */
static void end_callback(struct broker_connection *connection)
{
	connection->packets++;
	errno = 0;
}

static void on_log(UNUSED struct mosquitto *client, void *data, int level, const char *line)
{
	if (level == MOSQ_LOG_ERR)
		failure_note_log(&((struct broker_connection *)data)->failure, line);
}

static void read_limits(struct broker_connection *connection, const mosquitto_property *properties)
{
	struct broker_features *features = &connection->features;
	const uint16_t requested = connection->keepalive;
	uint8_t value;

	if (features->v5) /* the CONNACK names all that the broker lacks */
		*features = broker_all_features(true);
	if (mosquitto_property_read_byte(properties, MQTT_PROP_MAXIMUM_QOS, &value, false))
		features->max_qos = value > 0 ? AT_LEAST_ONCE : AT_MOST_ONCE;
	if (mosquitto_property_read_byte(properties, MQTT_PROP_RETAIN_AVAILABLE, &value, false))
		features->retain = value != 0;
	mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE,
				      &connection->keepalive, false);
	if (connection->keepalive == 0) { /* there will be no pings, so TCP must notice a loss */
		set_socket_option(connection, IPPROTO_TCP, TCP_KEEPIDLE, requested);
		set_socket_option(connection, SOL_SOCKET, SO_KEEPALIVE, 1);
	}
}

static void on_connect(UNUSED struct mosquitto *client, void *data, int reason, UNUSED int flags,
		       const mosquitto_property *properties)
{
	struct broker_connection *connection = data;

	if (reason != 0) {
		failure_note_connack(&connection->failure, connection->features.v5, reason);
	} else if (!is_accepted(connection)) {
		connection->state = CONNECTION_ACCEPTED;
		read_limits(connection, properties);
		connection->listener->connected(connection->listener);
	}
	end_callback(connection);
}

static void on_disconnect(UNUSED struct mosquitto *client, void *data, int reason,
			  UNUSED const mosquitto_property *properties)
{
	check(data, reason);
}

static void on_message(UNUSED struct mosquitto *client, void *data,
		       const struct mosquitto_message *message,
		       const mosquitto_property *properties)
{
	struct broker_connection *connection = data;
	struct delivery delivery = {
		.topic = message->topic,
		.payload = message->payload ? message->payload : "",
		.size = (size_t)message->payloadlen,
		.replayed = message->retain,
	};
	void *correlation = NULL;

	mosquitto_property_read_string(properties, MQTT_PROP_RESPONSE_TOPIC,
				       &delivery.response.topic, false);
	mosquitto_property_read_binary(properties, MQTT_PROP_CORRELATION_DATA, &correlation,
				       &delivery.response.correlation_size, false);
	delivery.response.correlation = correlation;
	if (is_accepted(connection))
		connection->listener->received(connection->listener, &delivery);
	free(delivery.response.topic);
	free(correlation);
	end_callback(connection);
}

static void acknowledge(struct broker_connection *connection, int mid, int reason)
{
	struct ack ack = { mid, ACK_ACCEPTED, mosquitto_reason_string(reason) };

	if (reason == MQTT_RC_NO_MATCHING_SUBSCRIBERS)
		ack.result = ACK_NO_SUBSCRIBERS;
	else if (reason == MQTT_RC_QUOTA_EXCEEDED || reason == MQTT_RC_PACKET_ID_IN_USE ||
		 reason == MQTT_RC_SERVER_BUSY || reason == MQTT_RC_MESSAGE_RATE_TOO_HIGH)
		ack.result = ACK_TRY_LATER;
	else if (reason >= MQTT_RC_UNSPECIFIED)
		ack.result = ACK_REFUSED;
	connection->listener->acknowledged(connection->listener, &ack);
	end_callback(connection);
}

static void on_publish(UNUSED struct mosquitto *client, void *data, int mid, int reason,
		       UNUSED const mosquitto_property *properties)
{
	acknowledge(data, mid, reason);
}

static void on_subscribe(UNUSED struct mosquitto *client, void *data, int mid, int count,
			 const int *granted)
{
	acknowledge(data, mid, count > 0 ? granted[0] : MQTT_RC_UNSPECIFIED);
}

static int refuse_passphrase(UNUSED char *buffer, UNUSED int size, UNUSED int writing,
			     UNUSED void *data)
{
	return 0; /* or OpenSSL would ask for one at the terminal */
}

/* The library insists on a file or a directory of authorities, even to use the system's. */
static int set_tls(struct mosquitto *client, const struct broker_options *options)
{
	mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, !options->ca_file);
	return mosquitto_tls_set(client, options->ca_file,
				 options->ca_file ? NULL : SYSTEM_CA_DIRECTORY, options->cert_file,
				 options->key_file, refuse_passphrase);
}

/*
 * An MQTT 3.1.1 broker cannot say what it lacks, and closes the connection instead. So the will
 * asks for the highest QoS that we mean to use, and we find out before any message is lost.
 */
static int set_will(const struct broker_connection *connection,
		    const struct broker_options *options)
{
	const struct broker_features *features = &connection->features;
	const enum qos qos =
		features->v5 ? MIN(features->max_qos, AT_LEAST_ONCE) : features->max_qos;

	return mosquitto_will_set(connection->client, options->will_topic,
				  (int)strlen(options->will_payload), options->will_payload,
				  (int)qos, features->retain);
}

static bool make_client(struct broker_connection *connection, const struct broker_options *options)
{
	struct mosquitto *client = mosquitto_new(options->client_id, true, connection);

	if (!client)
		return check(connection, MOSQ_ERR_ERRNO);
	connection->client = client;
	mosquitto_threaded_set(client, true); /* so that publishing only queues */
	mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
			     connection->features.v5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_log_callback_set(client, on_log);
	mosquitto_connect_v5_callback_set(client, on_connect);
	mosquitto_disconnect_v5_callback_set(client, on_disconnect);
	mosquitto_message_v5_callback_set(client, on_message);
	mosquitto_publish_v5_callback_set(client, on_publish);
	mosquitto_subscribe_callback_set(client, on_subscribe);
	if (options->will_topic)
		check(connection, set_will(connection, options));
	if (options->username)
		check(connection,
		      mosquitto_username_pw_set(client, options->username, options->password));
	if (options->tls)
		check(connection, set_tls(client, options));
	return !broker_has_failed(connection);
}

void broker_setup(void)
{
	mosquitto_lib_init();
}

void broker_cleanup(void)
{
	mosquitto_lib_cleanup();
}

void broker_init(struct broker_connection *connection, struct broker_features features,
		 const struct broker_terms *terms, struct broker_listener *listener)
{
	*connection = (struct broker_connection){
		.listener = listener,
		.features = features,
		.failure.terms = terms,
	};
}

void broker_finish(struct broker_connection *connection)
{
	mosquitto_destroy(connection->client);
	connection->client = NULL;
}

void broker_connect(struct broker_connection *connection, const struct broker_options *options)
{
	mosquitto_property *properties = NULL;

	connection->failure.tls = options->tls;
	connection->failure.has_username = options->username != NULL;
	connection->failure.has_will = options->will_topic != NULL;
	connection->keepalive = options->keepalive;
	if (!make_client(connection, options))
		return;
	if (connection->features.v5 && options->max_packet_size > 0)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     options->max_packet_size);
	if (check(connection,
		  mosquitto_connect_bind_v5(connection->client, options->host, options->port,
					    options->keepalive, NULL, properties)))
		set_socket_option(connection, IPPROTO_TCP, TCP_USER_TIMEOUT, UNACKNOWLEDGED_MSEC);
	mosquitto_property_free_all(&properties);
}

int broker_socket(const struct broker_connection *connection)
{
	return mosquitto_socket(connection->client);
}

/*
 * While TLS waits for the broker, the library goes on wanting to write the CONNECT, and a caller
 * that believed it would spin. What a handshake writes always fits the socket's buffer.
 */
bool broker_wants_write(const struct broker_connection *connection)
{
	return connection->state == CONNECTION_NEW ||
	       (is_accepted(connection) && mosquitto_want_write(connection->client));
}

static void check_socket(struct broker_connection *connection)
{
	if (broker_socket(connection) < 0)
		check(connection, MOSQ_ERR_CONN_LOST);
}

/*
 * Only a read is sure to advance a TLS handshake, so a read comes first. A second one fetches the
 * broker's alert about our certificate, if that has come already.
 */
void broker_serve(struct broker_connection *connection)
{
	const size_t first = connection->packets;
	size_t seen;

	if (!is_accepted(connection)) {
		connection->state = CONNECTION_HANDSHAKE;
		if (!check(connection, mosquitto_loop_read(connection->client, 1)))
			return;
	}
	do {
		seen = connection->packets;
		if (!check(connection, mosquitto_loop_read(connection->client, 1)))
			return;
	} while (connection->packets != seen && connection->may_read_on &&
		 connection->may_read_on(connection));
	if (mosquitto_want_write(connection->client))
		check(connection, mosquitto_loop_write(connection->client, 1));
	check_socket(connection);
	/* A broker that leaves Nagle on would hold its next message for our delayed ACK. */
	if (!broker_has_failed(connection) && seen != first)
		set_socket_option(connection, IPPROTO_TCP, TCP_QUICKACK, 1);
}

void broker_keep_alive(struct broker_connection *connection)
{
	check(connection, mosquitto_loop_misc(connection->client));
	check_socket(connection);
}

static int mid_or_fault(int mid, int result, struct fault *fault)
{
	if (result == MOSQ_ERR_SUCCESS)
		return mid;
	fault_set(fault, FAULT_INVALID, "%s", mosquitto_strerror(result));
	return 0;
}

static mosquitto_property *properties_of(const struct publication *publication)
{
	const struct response_info *response = &publication->response;
	mosquitto_property *properties = NULL;

	if (publication->lifetime > 0 && !publication->retain) /* or the broker would forget it */
		mosquitto_property_add_int32(&properties, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL,
					     (uint32_t)(publication->lifetime / SECONDS(1)));
	if (response->topic)
		mosquitto_property_add_string(&properties, MQTT_PROP_RESPONSE_TOPIC,
					      response->topic);
	if (response->correlation)
		mosquitto_property_add_binary(&properties, MQTT_PROP_CORRELATION_DATA,
					      response->correlation, response->correlation_size);
	return properties;
}

int broker_publish(struct broker_connection *connection, const struct publication *publication,
		   struct fault *fault)
{
	const struct broker_features *features = &connection->features;
	mosquitto_property *properties = features->v5 ? properties_of(publication) : NULL;
	int mid = 0;
	const int result =
		mosquitto_publish_v5(connection->client, &mid, publication->topic,
				     (int)publication->size, publication->payload,
				     (int)MIN(publication->qos, features->max_qos),
				     publication->retain && features->retain, properties);

	mosquitto_property_free_all(&properties);
	return mid_or_fault(mid, result, fault);
}

/* At QoS 0: mosquitto 2.0.11 stops delivering at QoS 1 after twenty oversize messages. */
int broker_subscribe(struct broker_connection *connection, const char *filter, bool replay,
		     struct fault *fault)
{
	const int options = connection->features.v5 && !replay ? MQTT_SUB_OPT_SEND_RETAIN_NEVER : 0;
	int mid = 0;
	const int result =
		mosquitto_subscribe_v5(connection->client, &mid, filter, 0, options, NULL);

	return mid_or_fault(mid, result, fault);
}

void broker_unsubscribe(struct broker_connection *connection, const char *filter)
{
	mosquitto_unsubscribe(connection->client, NULL, filter);
}

void broker_disconnect(struct broker_connection *connection)
{
	if (is_accepted(connection) && mosquitto_disconnect(connection->client) == MOSQ_ERR_SUCCESS)
		mosquitto_loop_write(connection->client, 1);
}

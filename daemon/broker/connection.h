/*
 * One connection to a broker, for the daemon and orbitalctl alike. All use of libmosquitto is
 * behind this header. The caller supplies the event loop, and makes a new connection for each
 * attempt.
 */
#pragma once

#include "daemon/broker/failure.h"
#include "daemon/broker/message.h"

struct mosquitto;

/* Borrowed for the length of broker_connect(). A string that is not wanted is NULL. */
struct broker_options {
	const char *host;
	uint16_t port;
	uint16_t keepalive; /* seconds */
	const char *client_id;
	const char *username, *password;
	bool tls;
	const char *ca_file; /* NULL for the system's authorities */
	const char *cert_file, *key_file;
	const char *will_topic, *will_payload;
	uint32_t max_packet_size; /* that the broker may send us; 0 for no limit */
};

/* These are called from broker_serve(). They may publish and subscribe. */
struct broker_listener {
	void (*connected)(struct broker_listener *listener);
	void (*received)(struct broker_listener *listener, const struct delivery *delivery);
	void (*acknowledged)(struct broker_listener *listener, const struct ack *ack);
};

struct broker_connection {
	struct broker_listener *listener;
	struct broker_features features;
	struct broker_failure failure; /* once there is one, the connection is good for nothing */
	enum {
		CONNECTION_NEW,
		CONNECTION_HANDSHAKE, /* the first bytes are out, and the CONNACK has not come */
		CONNECTION_ACCEPTED,
	} state;
	uint16_t keepalive; /* as agreed, in seconds; 0 for none */
	size_t packets;     /* counts those that have reached the listener */
	struct mosquitto *client;
	/* Whether broker_serve() may read another packet. If this is not set, it may not. */
	bool (*may_read_on)(struct broker_connection *connection);
};

/* Once in each program: before any thread starts, and at its end. */
void broker_setup(void);
void broker_cleanup(void);

/* `terms` must outlive the connection. */
void broker_init(struct broker_connection *connection, struct broker_features features,
		 const struct broker_terms *terms, struct broker_listener *listener);

/* Closes the socket, with no DISCONNECT. Never call it from the listener. */
void broker_finish(struct broker_connection *connection);

/*
 * Blocks until TCP has connected or failed: the library's asynchronous calls try only one address,
 * and spin on a TLS port that refuses. It does not call the listener, so it can run on a thread.
 */
void broker_connect(struct broker_connection *connection, const struct broker_options *options);

static inline bool broker_has_failed(const struct broker_connection *connection)
{
	return connection->failure.kind != FAILURE_NONE;
}

/* Always wait for input on the socket, and for room to write while broker_wants_write(). */
int broker_socket(const struct broker_connection *connection);
bool broker_wants_write(const struct broker_connection *connection);

/* Reads what has come, and writes what it can. A failure may close the socket. */
void broker_serve(struct broker_connection *connection);

/* Sends a ping if one is due. Call it a few times in each keepalive; it can fail too. */
void broker_keep_alive(struct broker_connection *connection);

/* These only queue a packet. The first two return its message id, or 0 with a fault. */
int broker_publish(struct broker_connection *connection, const struct publication *publication,
		   struct fault *fault);
/* Without `replay`, an MQTT 5 broker is asked not to send what it has retained. */
int broker_subscribe(struct broker_connection *connection, const char *filter, bool replay,
		     struct fault *fault);
void broker_unsubscribe(struct broker_connection *connection, const char *filter);

/* Sends DISCONNECT, so that the broker drops the will. Only broker_finish() may follow. */
void broker_disconnect(struct broker_connection *connection);

/* A connection to the broker that keeps coming back. Of our topics, it knows only the will. */
#pragma once

#include <mosquitto.h>

#include "daemon/base/core.h"
#include "daemon/base/timer.h"
#include "daemon/config/config.h"
#include "daemon/mqtt/backlog.h"

/* Borrowed for the length of the call. */
struct delivery {
	const char *topic;
	const char *payload; /* never NULL */
	size_t size;
	bool replayed; /* it was retained, and comes because we have just subscribed */
	const mosquitto_property *properties;
};

enum qos { AT_MOST_ONCE, AT_LEAST_ONCE, EXACTLY_ONCE };

struct publication {
	const char *topic;
	const char *payload;
	size_t size;
	bool retain;
	enum qos qos;
	usec_t lifetime; /* unless 0, a broker that has not taken it in this time is hung up on */
	const mosquitto_property *properties; /* dropped under MQTT 3.1.1 */
	int *mid;                             /* unless NULL, receives its message id */
};

/* These may publish, subscribe and call session_leave(). */
struct session_listener {
	void (*connected)(struct session_listener *listener);
	void (*disconnected)(struct session_listener *listener);
	void (*received)(struct session_listener *listener, const struct delivery *delivery);
	void (*refused)(struct session_listener *listener, int mid); /* ahead of `progressed` */
	void (*progressed)(struct session_listener *listener);       /* a publication is through */
	void (*left)(struct session_listener *listener);
};

struct session {
	struct core *core;
	struct session_listener *listener;
	struct mqtt_config config;
	enum {
		SESSION_OFF,
		SESSION_WAITING, /* to try again */
		SESSION_DIALLING,
		SESSION_GREETING, /* for the CONNACK */
		SESSION_CONNECTED,
	} state;
	struct dial *dial;
	struct timer timer;
	struct timer farewell; /* set while it is leaving */
	usec_t leave_by;
	usec_t tick; /* between two looks at the keepalive */
	bool heard;  /* a packet, in the last read, so that more may be waiting */

	/* What the broker has refused us, on this connection. */
	bool refused_subscription, refused_publication;

	bool falling_back; /* to MQTT 3.1.1, for one attempt */
	uint8_t failures;
	uint8_t evictions; /* short connections in a row, from a broker that stayed up */
	usec_t connected_at;
	struct fault problem;
	struct log_limit log_limit;

	struct backlog backlog;
};

void session_init(struct session *session, struct core *core, struct session_listener *listener);
void session_finish(struct session *session);

/* It must be off. The configuration has a client_id. */
void session_start(struct session *session, const struct mqtt_config *config);

/* Lets the backlog go, until `deadline` at most, and disconnects. Then `left` is called. */
void session_leave(struct session *session, usec_t deadline);

static inline bool session_is_connected(const struct session *session)
{
	return session->state == SESSION_CONNECTED;
}

/* The next refusal of a publication is news again. */
void session_forget_refusal(struct session *session);

/* Returns false, and keeps nothing, while the broker is away or the backlog is full. */
bool session_publish(struct session *session, const struct publication *publication);

/* These do nothing while the broker is away. */
void session_subscribe(struct session *session, const char *filter);
void session_unsubscribe(struct session *session, const char *filter);

/* Keeps a connection to the broker: retries, back-off, keepalive and an orderly disconnect. */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/mqtt/backlog.h"
#include "daemon/mqtt/transport.h"

/* These may publish, subscribe and call session_stop(). */
struct session_listener {
	void (*connected)(struct session_listener *listener);
	void (*disconnected)(struct session_listener *listener);
	void (*failed)(struct session_listener *listener); /* it waits to retry; see `problem` */
	void (*received)(struct session_listener *listener, const struct delivery *delivery);
	void (*acknowledged)(struct session_listener *listener, const struct ack *ack);
	void (*stopped)(struct session_listener *listener);
};

enum session_state {
	SESSION_OFF,
	SESSION_WAITING,    /* for the next attempt */
	SESSION_CONNECTING, /* until the CONNACK */
	SESSION_CONNECTED,
	SESSION_DRAINING, /* stopping, but connected until the backlog is through */
	SESSION_STOPPING, /* `stopped` is about to be called */
};

struct session {
	struct core *core;
	struct session_listener *listener;
	struct mqtt_config config;
	enum session_state state;
	struct timer timer; /* the current state's */
	struct transport *transport;
	struct transport_listener transport_listener;
	struct backlog backlog;

	struct broker_features features; /* that the next attempt assumes */
	bool guessed;                    /* they were lowered because the broker just closed */
	struct broker_features accepted; /* those of the last attempt that the broker accepted */
	usec_t backoff;
	usec_t stable_at;     /* when the connection will have lasted; USEC_NEVER once it has */
	uint8_t short_losses; /* connections in a row that ended early, and in the same way */
	enum failure_kind last_failure;
	struct fault problem; /* as last logged; its message is "" if there is none */
	struct log_limit log_limit;
};

void session_init(struct session *session, struct core *core, struct session_listener *listener);
void session_finish(struct session *session);

/* The session must be off, and the configuration must have a client_id. */
void session_start(struct session *session, const struct mqtt_config *config);

/*
 * Waits for the backlog until `deadline` at most, disconnects, and calls `stopped` from the loop.
 */
void session_stop(struct session *session, usec_t deadline);

static inline bool session_is_connected(const struct session *session)
{
	return session->state == SESSION_CONNECTED || session->state == SESSION_DRAINING;
}

/* The next problem is logged even if it is the same as the last. */
void session_forget_problem(struct session *session);

/*
 * Returns the message id. That is 0, and nothing is kept, while the broker is away or the backlog
 * is full, and for a message that the broker cannot take. If one with a lifetime is not
 * acknowledged within that time, the session reconnects, so that the message cannot arrive late.
 */
int session_publish(struct session *session, const struct publication *publication);

/* These need a connection. The first returns the message id, or 0 for a filter that is invalid. */
int session_subscribe(struct session *session, const char *filter, bool replay);
void session_unsubscribe(struct session *session, const char *filter);

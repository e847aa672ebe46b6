/*
 * One attempt to reach the broker, with a client object of its own. libmosquitto resolves names and
 * connects by blocking, and its asynchronous calls spin on a TLS port that refuses, so all up to
 * the TCP connection is done on a thread. From there the loop takes over.
 */
#pragma once

#include <mosquitto.h>

#include "daemon/base/watch.h"
#include "daemon/base/work.h"
#include "daemon/config/config.h"

enum dial_failure {
	DIAL_SOUND,
	DIAL_CLOSED, /* by the broker, with no reason given */
	DIAL_WRONG_VERSION,
	DIAL_TAKEN_OVER, /* by a client with the same id */
	DIAL_BROKEN,     /* in any other way */
};

struct dial {
	struct session *session; /* NULL once it has been abandoned */
	struct mqtt_config config;
	bool v5;
	struct work work;

	struct mosquitto *client; /* its user data is this struct */
	struct watch watch;
	enum dial_failure failure; /* `fault` has it in words */
	struct fault fault;
	char tls_trouble[256]; /* the library tells this only to its log */
};

static inline bool dial_has_failed(const struct dial *dial)
{
	return dial->failure != DIAL_SOUND;
}

/* Blocks. Leaves either a failure, or `client` with a socket. */
void dial_connect(struct dial *dial);

/* Notes the first failure, from what a call of the library returned and left in errno. */
void dial_fail(struct dial *dial, int result, int error);

/* The same, for the reason in a CONNACK. */
void dial_refused(struct dial *dial, int reason);

void dial_destroy(struct dial *dial);

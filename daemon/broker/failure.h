/* Why a connection to a broker failed, what to try next, and what the user can do about it. */
#pragma once

#include "daemon/broker/message.h"
#include "lib/base/fault.h"

/* What an attempt assumes that the broker has. The CONNACK can lower it. */
struct broker_features {
	bool v5;
	enum qos max_qos;
	bool retain;
};

static inline struct broker_features broker_all_features(bool v5)
{
	return (struct broker_features){ v5, EXACTLY_ONCE, true };
}

/* What a program calls its settings. Each one completes "check ...". */
struct broker_terms {
	const char *host;      /* follows "the name" */
	const char *transport; /* the port, and the choice of TLS */
	const char *protocol;
	const char *login;
	const char *ca_file;
	const char *client_certificate;
};

enum failure_kind {
	FAILURE_NONE,
	FAILURE_NO_CONNACK, /* the broker closed the connection, or did not answer in MQTT */
	FAILURE_WRONG_VERSION,
	FAILURE_NO_QOS,     /* the broker lacks the will's QoS */
	FAILURE_NO_RETAIN,  /* the broker cannot retain the will */
	FAILURE_CLOSED,     /* after the CONNACK, with no reason given */
	FAILURE_TAKEN_OVER, /* by a client with the same id */
	FAILURE_BAD_PACKET, /* after the CONNACK, the library refused what the broker sent */
	FAILURE_DOUBTED,    /* accepted, but the attempts before it may have failed by chance */
	FAILURE_OTHER,
};

/* Only the first failure is kept, since later ones follow from it. */
struct broker_failure {
	enum failure_kind kind;
	struct fault fault;

	/* What the explanation depends on. */
	const struct broker_terms *terms;
	bool tls, has_username, has_will;
	char tls_error[192]; /* or "" */
};

void failure_set(struct broker_failure *failure, enum failure_kind kind, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Takes an error line from the library's log, the only place where it says why TLS failed. */
void failure_note_log(struct broker_failure *failure, const char *line);

/* Takes what a library call returned and left in errno, or the reason in a DISCONNECT. */
void failure_note_result(struct broker_failure *failure, bool v5, bool accepted, int result,
			 int error);

/* Takes the reason in a CONNACK that refuses the connection. */
void failure_note_connack(struct broker_failure *failure, bool v5, int reason);

/*
 * Whether the broker may lack one of the `features` that the attempt assumed. If so, they are
 * lowered to what to try at once. `any_version` allows a change from MQTT 5 to 3.1.1.
 */
bool failure_fall_back(const struct broker_failure *failure, bool any_version,
		       struct broker_features *features);

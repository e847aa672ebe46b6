/* Who is let in: the password, the ingress proxy, and no page of another site. */
#pragma once

#include "daemon/base/log.h"
#include "daemon/clients/web/http.h"

#define DEFAULT_PASSWORD_FILE "/var/lib/orbitald-web/password"

enum { MAX_PASSWORD_SIZE = 256, PEER_BUCKETS = 64 };

/* Padded with zeros, so that two compare in a time that depends on neither. */
struct password {
	char bytes[MAX_PASSWORD_SIZE + 2];
};

struct access {
	struct log *log;
	struct log_limit log_limit;
	struct password password;
	bool has_ingress;
	struct in6_addr ingress; /* the peer that needs no password */
	/* By a hash of the peer: when its wrong passwords will all have been forgotten. */
	usec_t penalised_until[PEER_BUCKETS];
};

/* Reads the file's first line, having made the file with a random password if there was none. */
bool access_load_password(struct access *access, const char *path, struct fault *fault);

/* These two return false if they have refused or delayed the request. */
bool access_admit(struct access *access, struct http_request *request);
/* For a request with a token in place of the password. Only the daemon can check that. */
bool access_admit_token(struct access *access, struct http_request *request);

/* Slows the peer's next tries, and logs `what` it has sent. */
void access_count_guess(struct access *access, const struct http_request *request,
			const char *what);

/* Logs "`what` from ADDRESS", at a limited rate. */
void access_log(struct access *access, const struct http_request *request, const char *what);

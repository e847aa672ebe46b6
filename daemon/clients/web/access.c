#include "daemon/clients/web/access.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/files.h"
#include "daemon/clients/web/address.h"
#include "lib/base/words.h"

/* After FREE_FAILURES, a peer's passwords are checked no faster than one in each FAILURE_COST. */
#define FAILURE_COST SECONDS(1)
#define MAX_DELAY SECONDS(3)

enum { FREE_FAILURES = 3, RANDOM_PASSWORD_SIZE = 24 };

/* 120 random bits, without the letters that look like digits. */
static bool make_password_file(const char *path)
{
	static const char alphabet[] = "0123456789abcdefghjkmnpqrstvwxyz";
	char line[RANDOM_PASSWORD_SIZE + 1];

	if (getrandom(line, sizeof(line), 0) != sizeof(line) || !file_make_parents(path))
		return false;
	for (size_t i = 0; i < RANDOM_PASSWORD_SIZE; i++)
		line[i] = alphabet[(uint8_t)line[i] % (sizeof(alphabet) - 1)];
	line[RANDOM_PASSWORD_SIZE] = '\n';

	const mode_t mask = umask(0077);
	const bool made = file_replace(path, line, sizeof(line));

	umask(mask);
	return made;
}

bool access_load_password(struct access *access, const char *path, struct fault *fault)
{
	char line[sizeof(access->password.bytes)];
	struct stat status;

	if (lstat(path, &status) != 0 && errno == ENOENT) {
		if (!make_password_file(path))
			return fail(fault, FAULT_DENIED,
				    "cannot make the password file %s: %s; --password-file names "
				    "another",
				    path, strerror(errno));
		log_info(access->log, "made a random password in %s", path);
	}
	if (!file_read_line(path, line, sizeof(line)))
		return fail(fault, FAULT_DENIED, "cannot read the password file %s: %s", path,
			    strerror(errno));

	const bool fits = strlen(line) <= MAX_PASSWORD_SIZE;
	const char *word = word_trim(line); /* HTTP would drop the blanks around a token */

	if (!fits || word[0] == '\0')
		return fail(fault, FAULT_INVALID,
			    "the first line of %s must be a password of 1 to %d bytes; remove the "
			    "file to have a random one made",
			    path, MAX_PASSWORD_SIZE);
	memcpy(access->password.bytes, word, strlen(word));
	return true;
}

/* Whether `url`, such as "https://host:8686" or "http://host/page", is on `host`. */
static bool is_on_host(const char *url, const char *host)
{
	const char *authority = strstr(url, "://");

	if (!authority || !host)
		return false;
	authority += strlen("://");

	const size_t size = strcspn(host, ", "); /* each proxy may have added a name */

	return strcspn(authority, "/") == size && strncasecmp(authority, host, size) == 0;
}

/* Any site may link to the page. The Content-Security-Policy keeps it from framing the page. */
static bool is_a_followed_link(const struct http_request *request)
{
	const char *mode = http_header(request, "Sec-Fetch-Mode");

	return strcmp(request->method, "GET") == 0 &&
	       strcmp(buffer_string(&request->path), "/") == 0 && !http_header(request, "Origin") &&
	       (mode ? strcmp(mode, "navigate") == 0 : !http_header(request, "Sec-Fetch-Site"));
}

/*
 * A browser sends a remembered password along with any site's request. It also says where the
 * request comes from, in headers that a page cannot forge: Sec-Fetch-Site over TLS and loopback,
 * and otherwise Origin or Referer. To add X-Forwarded-Host a page would need CORS, which we refuse.
 */
static bool is_cross_site(const struct http_request *request)
{
	const char *site = http_header(request, "Sec-Fetch-Site");
	const char *origin = http_header(request, "Origin");
	const char *from = origin ? origin : http_header(request, "Referer");

	if (is_a_followed_link(request))
		return false;
	if (site)
		return strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0;
	return from && !is_on_host(from, http_header(request, "Host")) &&
	       !is_on_host(from, http_header(request, "X-Forwarded-Host"));
}

/* Too long a password is cut to one byte more than any that is right. */
static bool read_password(const struct http_request *request, struct password *given)
{
	static const char bearer[] = "Bearer ";
	const char *header = http_header(request, "Authorization");
	char *user = NULL, *basic = NULL;
	const char *word;

	if (header && strncasecmp(header, bearer, strlen(bearer)) == 0) {
		word = header + strlen(bearer);
		word += strspn(word, " ");
	} else {
		user = MHD_basic_auth_get_username_password(request->connection, &basic);
		word = basic;
	}
	if (word)
		memcpy(given->bytes, word, strnlen(word, MAX_PASSWORD_SIZE + 1));

	const bool found = word != NULL;

	MHD_free(user);
	MHD_free(basic);
	return found;
}

static bool passwords_equal(const struct password *a, const struct password *b)
{
	volatile uint8_t difference = 0;

	for (size_t i = 0; i < sizeof(a->bytes); i++)
		difference |= (uint8_t)(a->bytes[i] ^ b->bytes[i]);
	return difference == 0;
}

/* Peers that share a bucket share a penalty, so that a guesser gains little from many addresses. */
static usec_t *penalty_of(struct access *access, const struct in6_addr *peer)
{
	/* A host may use any address of its IPv6 network, which is the first half. */
	const size_t size = IN6_IS_ADDR_V4MAPPED(peer) ? sizeof(*peer) : sizeof(*peer) / 2;
	uint32_t hash = 0;

	for (size_t i = 0; i < size; i++)
		hash = hash * 31 + peer->s6_addr[i];
	return &access->penalised_until[hash % PEER_BUCKETS];
}

static bool refuse(struct http_request *request, unsigned int status, enum fault_kind kind,
		   const char *message)
{
	struct fault fault;

	fault_set(&fault, kind, "%s", message);
	http_refuse(request, status, &fault);
	return false;
}

static bool ask_for_password(struct http_request *request, const char *message)
{
	request->extra_header.name = "WWW-Authenticate";
	request->extra_header.value = "Basic realm=\"orbitald\", charset=\"UTF-8\"";
	return refuse(request, MHD_HTTP_UNAUTHORIZED, FAULT_DENIED, message);
}

/* A right password waits as a wrong one does, or else the wait itself would tell them apart. */
static bool wait_for_turn(struct access *access, struct http_request *request)
{
	const usec_t turn =
		*penalty_of(access, &request->peer) - (FREE_FAILURES - 1) * FAILURE_COST;
	const usec_t now = clock_now();

	if (turn > now && turn > request->received_at + MAX_DELAY) {
		request->extra_header.name = "Retry-After";
		request->extra_header.value = "3";
		return refuse(request, MHD_HTTP_TOO_MANY_REQUESTS, FAULT_BUSY,
			      "too many wrong passwords have come from your address; try again");
	}
	if (turn > now)
		http_delay(request, turn);
	return turn <= now;
}

void access_log(struct access *access, const struct http_request *request, const char *what)
{
	char peer[INET6_ADDRSTRLEN];

	address_format(&request->peer, peer);
	log_line(access->log, &access->log_limit, LOG_WARNING, "%s from %s", what, peer);
}

void access_count_guess(struct access *access, const struct http_request *request, const char *what)
{
	usec_t *penalised_until = penalty_of(access, &request->peer);
	const usec_t now = clock_now();

	*penalised_until = MAX(*penalised_until, now) + FAILURE_COST;
	access_log(access, request, what);
}

static bool check_password(struct access *access, struct http_request *request,
			   const struct password *given)
{
	if (passwords_equal(given, &access->password))
		return true;
	access_count_guess(access, request, "a wrong password");
	return ask_for_password(request, "the password is wrong");
}

static bool check_site(struct http_request *request)
{
	return !is_cross_site(request) ||
	       refuse(request, MHD_HTTP_FORBIDDEN, FAULT_DENIED,
		      "the request comes from another site's page; a proxy must pass on "
		      "Host or X-Forwarded-Host");
}

bool access_admit_token(struct access *access, struct http_request *request)
{
	return check_site(request) && wait_for_turn(access, request);
}

bool access_admit(struct access *access, struct http_request *request)
{
	struct password given = { 0 };

	if (!check_site(request))
		return false;
	if (access->has_ingress && IN6_ARE_ADDR_EQUAL(&request->peer, &access->ingress))
		return true;
	if (read_password(request, &given))
		return wait_for_turn(access, request) && check_password(access, request, &given);
	return ask_for_password(
		request,
		"a password is needed, as HTTP Basic (any user) or a Bearer token; "
		"it is in orbitald-web's --password-file, by default " DEFAULT_PASSWORD_FILE);
}

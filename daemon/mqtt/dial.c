#include "daemon/mqtt/dial.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/connack.h"
#include "daemon/base/defaults.h"
#include "daemon/config/password.h"
#include "lib/base/words.h"

enum {
	/* Far above our own limit: a broker drops what is larger, with no word to anyone. */
	MAX_PACKET_SIZE = 2 * 1024 * 1024,
	UNACKNOWLEDGED_MS = 20000,
};

#define dial_end(dial, how, ...) \
	((dial)->failure = (how), fault_set(&(dial)->fault, FAULT_OFFLINE, __VA_ARGS__))
#define dial_break(dial, ...) dial_end(dial, DIAL_BROKEN, __VA_ARGS__)

/* The first complaint is the cause, and the rest follow from it. */
static void on_log(UNUSED struct mosquitto *client, void *data, int level, const char *line)
{
	struct dial *dial = data;
	const char *reason = strstr(line, "::"); /* OpenSSL's codes end here */

	if (level == MOSQ_LOG_ERR && dial->tls_trouble[0] == '\0')
		WORD_COPY(dial->tls_trouble, reason ? reason + 2 : line);
}

static int refuse_passphrase(UNUSED char *buffer, UNUSED int size, UNUSED int writing,
			     UNUSED void *data)
{
	return 0; /* or OpenSSL would ask for one at the terminal */
}

static bool is_readable(struct dial *dial, const char *key, const char *path)
{
	if (path[0] != '\0' && access(path, R_OK) != 0)
		dial_break(dial, "cannot read %s %s: %s", key, path, strerror(errno));
	return !dial_has_failed(dial);
}

static bool set_tls(struct dial *dial)
{
	const struct mqtt_config *config = &dial->config;
	const bool own_ca = config->ca_file[0] != '\0';

	if (!is_readable(dial, "ca_file", config->ca_file) ||
	    !is_readable(dial, "cert_file", config->cert_file) ||
	    !is_readable(dial, "key_file", config->key_file))
		return false;
	mosquitto_int_option(dial->client, MOSQ_OPT_TLS_USE_OS_CERTS, !own_ca);
	dial_fail(dial,
		  mosquitto_tls_set(dial->client, word_or_null(config->ca_file),
				    own_ca ? NULL : SYSTEM_CA_DIRECTORY,
				    word_or_null(config->cert_file), word_or_null(config->key_file),
				    refuse_passphrase),
		  errno);
	return !dial_has_failed(dial);
}

/* The file is read at each attempt, so that mending it is enough. */
static bool set_credentials(struct dial *dial)
{
	const struct mqtt_config *config = &dial->config;
	const char *path = word_or_null(config->password_file);
	char *from_file = path ? password_read(path) : NULL;

	if (path && !from_file)
		dial_break(dial, "cannot read password_file %s: %s", path, strerror(errno));
	else if (config->username[0] != '\0')
		dial_fail(dial,
			  mosquitto_username_pw_set(dial->client, config->username,
						    word_or_null(path ? from_file
								      : config->password)),
			  0);
	password_destroy(from_file);
	return !dial_has_failed(dial);
}

static void set_basics(struct dial *dial)
{
	struct mosquitto *client = dial->client;
	char status[SETTING_SIZE + sizeof("/status")];

	snprintf(status, sizeof(status), "%s/status", dial->config.base_topic);
	mosquitto_threaded_set(client, true); /* so that publishing only queues */
	mosquitto_log_callback_set(client, on_log);
	mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
			     dial->v5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_will_set(client, status, (int)strlen("offline"), "offline", 1, true);
}

void dial_connect(struct dial *dial)
{
	const struct mqtt_config *config = &dial->config;
	const int patience = UNACKNOWLEDGED_MS;
	mosquitto_property *properties = NULL;

	dial->client = mosquitto_new(config->client_id, true, dial);
	if (!dial->client) {
		dial_fail(dial, MOSQ_ERR_ERRNO, errno);
		return;
	}
	set_basics(dial);
	if (!set_credentials(dial) || (config->tls && !set_tls(dial)))
		return;
	if (dial->v5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_SIZE);

	const int result = mosquitto_connect_bind_v5(dial->client, config->host, config->port,
						     config->keepalive, NULL, properties);

	dial_fail(dial, result, errno);
	mosquitto_property_free_all(&properties);
	if (!dial_has_failed(dial))
		setsockopt(mosquitto_socket(dial->client), IPPROTO_TCP, TCP_USER_TIMEOUT, &patience,
			   sizeof(patience));
}

static const char *tls_advice(const char *trouble)
{
	if (strstr(trouble, "host name"))
		return "the broker's certificate is not for the name in `host`";
	if (strstr(trouble, "verify failed"))
		return "the broker's certificate is not trusted or not in date; "
		       "check ca_file, and this machine's clock";
	if (strstr(trouble, "CA certificates"))
		return "ca_file must hold certificates in PEM form";
	if (strstr(trouble, "alert") || strstr(trouble, "client"))
		return "check the client certificate in cert_file and key_file";
	return "check that the port speaks TLS, and the certificate files";
}

void dial_fail(struct dial *dial, int result, int error)
{
	if (result == MOSQ_ERR_SUCCESS || dial_has_failed(dial))
		return;
	if (dial->config.tls && dial->tls_trouble[0] != '\0' && !strstr(dial->tls_trouble, "eof"))
		dial_break(dial, "TLS failed (%s): %s", dial->tls_trouble,
			   tls_advice(dial->tls_trouble));
	else if (result == MOSQ_ERR_EAI) /* the library leaves getaddrinfo()'s code in errno */
		dial_break(dial, "the name does not resolve (%s); check `host`",
			   gai_strerror(error));
	else if (result == MOSQ_ERR_ERRNO && error == ECONNREFUSED)
		dial_break(dial,
			   "the connection is refused; see that a broker listens on that port");
	else if (result == MOSQ_ERR_KEEPALIVE)
		dial_break(dial, "the broker has stopped answering");
	else if (result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_NO_CONN ||
		 result == MOSQ_ERR_TLS ||
		 (result == MOSQ_ERR_ERRNO &&
		  (error == ECONNRESET || error == EPIPE || error == EPROTO)))
		dial_end(dial, DIAL_CLOSED, "the broker closed the connection");
	else if (result >= MQTT_RC_UNSPECIFIED)
		dial_end(dial, result == MQTT_RC_SESSION_TAKEN_OVER ? DIAL_TAKEN_OVER : DIAL_BROKEN,
			 "the broker ended the connection: %s", mosquitto_reason_string(result));
	else
		dial_break(dial, "%s",
			   result == MOSQ_ERR_ERRNO ? strerror(error) : mosquitto_strerror(result));
}

void dial_refused(struct dial *dial, int reason)
{
	if (connack_blames_credentials(reason))
		dial_break(dial, "the broker says that we are not authorised; "
				 "check username and password");
	else if (connack_blames_version(reason))
		dial_end(dial, DIAL_WRONG_VERSION,
			 "the broker does not speak MQTT %s; check `protocol`",
			 dial->v5 ? "5" : "3.1.1");
	else
		dial_break(dial, "the broker refuses the connection: %s",
			   reason >= MQTT_RC_UNSPECIFIED ? mosquitto_reason_string(reason)
							 : mosquitto_connack_string(reason));
}

void dial_destroy(struct dial *dial)
{
	watch_stop(&dial->watch);
	mosquitto_destroy(dial->client);
	explicit_bzero(&dial->config, sizeof(dial->config));
	free(dial);
}

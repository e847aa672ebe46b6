#include "daemon/mqtt/transport.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/config/password.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* Far above our own limit, because a broker drops what is larger and tells nobody. */
enum { MAX_PACKET_SIZE = 2 * 1024 * 1024 };

static const struct broker_terms terms = {
	.host = "in `host`",
	.transport = "`port`, `tls` and `protocol`",
	.protocol = "`protocol`",
	.login = "username and password",
	.ca_file = "ca_file",
	.client_certificate = "cert_file and key_file",
};

static void report_unreadable(struct transport *transport, const char *key, const char *path)
{
	failure_set(&transport->connection.failure, FAILURE_OTHER, "cannot read %s %s: %s", key,
		    path, strerror(errno));
}

static const char *tls_file(struct transport *transport, const char *key, const char *path)
{
	if (transport->config.tls && path[0] != '\0' && access(path, R_OK) != 0)
		report_unreadable(transport, key, path);
	return word_or_null(path);
}

/* On the thread. The files are read at each attempt, so that mending one is enough. */
static void connect_blocking(struct work *work)
{
	struct transport *transport = container_of(work, struct transport, work);
	const struct mqtt_config *config = &transport->config;
	const char *path = word_or_null(config->password_file);
	char *password = path ? password_read(path) : NULL;
	char status[SETTING_SIZE + sizeof("/status")];

	if (path && !password)
		report_unreadable(transport, "password_file", path);
	snprintf(status, sizeof(status), "%s/status", config->base_topic);

	const struct broker_options options = {
		.host = config->host,
		.port = config->port,
		.keepalive = config->keepalive,
		.client_id = config->client_id,
		.username = word_or_null(config->username),
		.password = word_or_null(password ? password : config->password),
		.tls = config->tls,
		.ca_file = tls_file(transport, "ca_file", config->ca_file),
		.cert_file = tls_file(transport, "cert_file", config->cert_file),
		.key_file = tls_file(transport, "key_file", config->key_file),
		.will_topic = config->base_topic[0] != '\0' ? status : NULL,
		.will_payload = "offline",
		.max_packet_size = MAX_PACKET_SIZE,
	};

	if (!broker_has_failed(&transport->connection))
		broker_connect(&transport->connection, &options);
	password_destroy(password);
}

void transport_flush(struct transport *transport)
{
	watch_want(&transport->watch, true, broker_wants_write(&transport->connection));
}

/* After a call that may have closed the socket, the watch must go before the loop runs again. */
static void check_connection(struct transport *transport)
{
	if (broker_has_failed(&transport->connection))
		transport->listener->failed(transport->listener);
	else
		transport_flush(transport);
}

static bool has_budget(struct broker_connection *connection)
{
	return turn_has_budget(&container_of(connection, struct transport, connection)->core->turn);
}

static void on_ready(struct watch *watch, UNUSED bool readable, UNUSED bool writable)
{
	struct transport *transport = container_of(watch, struct transport, watch);

	broker_serve(&transport->connection);
	check_connection(transport);
}

void transport_keep_alive(struct transport *transport)
{
	broker_keep_alive(&transport->connection);
	check_connection(transport);
}

static void on_connect_returned(struct work *work)
{
	struct transport *transport = container_of(work, struct transport, work);

	if (!transport->listener) {
		transport_destroy(transport);
		return;
	}
	if (!broker_has_failed(&transport->connection)) {
		watch_start(&transport->watch, &transport->core->loop,
			    broker_socket(&transport->connection), on_ready);
		if (transport->listener->opened)
			transport->listener->opened(transport->listener);
	}
	check_connection(transport);
}

struct transport *transport_create(struct core *core, const struct mqtt_config *config,
				   struct broker_features features,
				   struct transport_listener *listener)
{
	struct transport *transport = xnew(struct transport);

	transport->listener = listener;
	transport->core = core;
	transport->config = *config;
	broker_init(&transport->connection, features, &terms, &listener->broker);
	transport->connection.may_read_on = has_budget;
	work_start(&transport->work, &core->loop, connect_blocking, on_connect_returned);
	return transport;
}

/* A thread that is blocked in connect() cannot be stopped, so the rest waits for its return. */
void transport_destroy(struct transport *transport)
{
	if (work_is_running(&transport->work)) {
		transport->listener = NULL;
		work_disown(&transport->work);
		return;
	}
	watch_stop(&transport->watch);
	broker_finish(&transport->connection);
	explicit_bzero(&transport->config, sizeof(transport->config));
	free(transport);
}

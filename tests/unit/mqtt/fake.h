/*
 * A fake clock, timers, log and transport around a real session. These definitions take the place
 * of the daemon's own, which the linker then leaves in their library.
 */
#pragma once

#include <stdarg.h>
#include <time.h>

#include "daemon/mqtt/session.h"
#include "lib/base/alloc.h"
#include "lib/base/buffer.h"
#include "tests/unit/check.h"

static struct fake {
	usec_t now;
	struct timer *timers[2];
	size_t timer_count;
	struct core core;
	struct session session;
	struct transport *transport; /* or NULL */
	size_t attempts, keep_alives;
	int last_mid;
	struct buffer log;
	struct buffer calls; /* packets and the listener's callbacks, in order */
} fake;

/* Checks what has been added to a buffer since the last check. */
#define CHECK_TAKEN(buffer, expected)                             \
	do {                                                      \
		CHECK_STRING(buffer_string(&(buffer)), expected); \
		buffer_finish(&(buffer));                         \
	} while (0)

/* NOLINTBEGIN(misc-definitions-in-headers, readability-inconsistent-declaration-parameter-name) */

int clock_gettime(UNUSED clockid_t clock, struct timespec *time)
{
	*time = (struct timespec){ fake.now / SECONDS(1), fake.now % SECONDS(1) * 1000 };
	return 0;
}

void timer_init(struct timer *timer, UNUSED uv_loop_t *loop, void (*fire)(struct timer *, usec_t))
{
	CHECK(fake.timer_count < ARRAY_SIZE(fake.timers));
	*timer = (struct timer){ .due = USEC_NEVER, .fire = fire };
	fake.timers[fake.timer_count++] = timer;
}

void timer_set(struct timer *timer, usec_t due)
{
	timer->due = due;
}

void timer_set_by(struct timer *timer, usec_t due)
{
	timer->due = MIN(timer->due, due);
}

void timer_finish(struct timer *timer)
{
	timer->due = USEC_NEVER;
}

void log_line(UNUSED struct log *log, UNUSED struct log_limit *limit, UNUSED int priority,
	      const char *format, ...)
{
	char line[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	buffer_printf(&fake.log, "%s\n", strstr(line, ": ") + 2);
}

struct transport *transport_create(UNUSED struct core *core, const struct mqtt_config *config,
				   struct broker_features features,
				   struct transport_listener *listener)
{
	CHECK(!fake.transport);
	fake.attempts++;
	fake.transport = xnew(struct transport);
	fake.transport->listener = listener;
	fake.transport->connection = (struct broker_connection){
		.features = features,
		.keepalive = config->keepalive,
		.failure.has_will = true,
	};
	return fake.transport;
}

void transport_destroy(struct transport *transport)
{
	CHECK(transport == fake.transport);
	free(transport);
	fake.transport = NULL;
}

void transport_flush(struct transport *transport)
{
	CHECK(transport && transport == fake.transport);
}

void transport_keep_alive(struct transport *transport)
{
	fake.keep_alives++;
	if (broker_has_failed(&transport->connection))
		transport->listener->failed(transport->listener);
}

int broker_publish(UNUSED struct broker_connection *connection,
		   UNUSED const struct publication *publication, UNUSED struct fault *fault)
{
	return ++fake.last_mid;
}

int broker_subscribe(UNUSED struct broker_connection *connection, const char *filter,
		     UNUSED bool replay, UNUSED struct fault *fault)
{
	buffer_printf(&fake.calls, "SUBSCRIBE %s;", filter);
	return ++fake.last_mid;
}

void broker_unsubscribe(UNUSED struct broker_connection *connection, const char *filter)
{
	buffer_printf(&fake.calls, "UNSUBSCRIBE %s;", filter);
}

void broker_disconnect(UNUSED struct broker_connection *connection)
{
	buffer_add_string(&fake.calls, "DISCONNECT;");
}

/* NOLINTEND(misc-definitions-in-headers, readability-inconsistent-declaration-parameter-name) */

static inline void on_fake_disconnected(UNUSED struct session_listener *listener)
{
	buffer_add_string(&fake.calls, "disconnected;");
}

static inline void on_fake_stopped(UNUSED struct session_listener *listener)
{
	buffer_add_string(&fake.calls, "stopped;");
}

static inline void ignore_change(UNUSED struct session_listener *listener)
{
}

static inline void ignore_ack(UNUSED struct session_listener *listener,
			      UNUSED const struct ack *ack)
{
}

/* Fires the timers that fall due, in order. */
static inline void advance(usec_t span)
{
	const usec_t end = fake.now + span;

	for (;;) {
		struct timer *next = fake.timers[0];

		for (size_t i = 1; i < fake.timer_count; i++)
			if (fake.timers[i]->due < next->due)
				next = fake.timers[i];
		if (next->due > end)
			break;
		fake.now = MAX(fake.now, next->due);
		next->due = USEC_NEVER;
		next->fire(next, fake.now);
	}
	fake.now = end;
}

/* Leaves the session in its first attempt. */
static inline void fake_start(enum mqtt_protocol protocol)
{
	static struct session_listener listener = {
		.connected = ignore_change,
		.disconnected = on_fake_disconnected,
		.failed = ignore_change,
		.acknowledged = ignore_ack,
		.stopped = on_fake_stopped,
	};
	const struct mqtt_config config = { .host = "h",
					    .base_topic = "b",
					    .client_id = "c",
					    .keepalive = 60,
					    .protocol = protocol };

	fake = (struct fake){ .now = SECONDS(1000) };
	session_init(&fake.session, &fake.core, &listener);
	session_start(&fake.session, &config);
	advance(0);
}

static inline void fake_finish(void)
{
	session_finish(&fake.session);
	CHECK(!fake.transport);
	buffer_finish(&fake.log);
	buffer_finish(&fake.calls);
}

static inline void accept_connection(void)
{
	struct transport_listener *listener = fake.transport->listener;

	listener->opened(listener);
	listener->broker.connected(&listener->broker);
}

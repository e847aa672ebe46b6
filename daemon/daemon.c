#include "daemon/daemon.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/control/control.h"
#include "daemon/menu/menus.h"
#include "daemon/mqtt/mqtt.h"
#include "daemon/reload.h"
#include "daemon/service.h"
#include "daemon/socket/server.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

#define STOP_TIME MSEC(1800)
#define LONGEST_STOP SECONDS(7) /* and one STOP_TIME more; within the unit's TimeoutStopSec */

static const int signal_numbers[] = { SIGHUP, SIGINT, SIGTERM };

struct daemon {
	struct core core;
	struct display_list displays;
	struct control control;
	struct menus menus;
	struct api api;
	struct server server;
	struct store store;
	struct mqtt mqtt;
	struct service service;
	struct reloader reloader;
	uv_signal_t signals[ARRAY_SIZE(signal_numbers)];
	uv_timer_t deadline;
	enum { DAEMON_RUNNING, DAEMON_STOPPING, DAEMON_SAVED } state;
	usec_t stopping_since;
	int status; /* to exit with */
};

static bool reload(struct api *api, struct config *checked, struct fault *fault)
{
	return reloader_request(&container_of(api, struct daemon, api)->reloader, checked, fault);
}

static bool purge(struct api *api, size_t *topics, struct waiter *waiter, struct fault *fault)
{
	return mqtt_purge(&container_of(api, struct daemon, api)->mqtt, topics, waiter, fault);
}

/*
 * The daemon stops the displays, then leaves the broker, then writes the state file. Each step
 * starts from the callback of the step before. The loop ends once the ports have closed.
 */

static void check_saved(struct daemon *daemon)
{
	struct fault fault;

	if (store_check_saved(&daemon->store, &fault))
		return;
	log_error(&daemon->core.log, "the latest changes are lost: %s", fault.message);
	daemon->status = EXIT_FAILURE;
}

static void on_saved(struct store *store)
{
	struct daemon *daemon = container_of(store, struct daemon, store);

	check_saved(daemon);
	daemon->state = DAEMON_SAVED;
	service_finish(&daemon->service);
	mqtt_finish(&daemon->mqtt);
	store_finish(&daemon->store);
	display_list_finish(&daemon->displays);
}

static void on_broker_left(struct mqtt *mqtt)
{
	store_flush(&container_of(mqtt, struct daemon, mqtt)->store, on_saved);
}

static void on_displays_stopped(struct display_list *displays)
{
	struct daemon *daemon = container_of(displays, struct daemon, displays);

	mqtt_stop(&daemon->mqtt, daemon->stopping_since + STOP_TIME, on_broker_left);
	server_finish(&daemon->server); /* now that no client's call is waiting */
	store_touch(&daemon->store);    /* save now, in case leaving the broker takes long */
}

static void on_deadline(uv_timer_t *timer)
{
	struct daemon *daemon = container_of(timer, struct daemon, deadline);

	/* A slow card gets longer than a stuck port, because the state would be lost. */
	if (daemon->state == DAEMON_STOPPING && store_is_writing(&daemon->store) &&
	    clock_now() < daemon->stopping_since + LONGEST_STOP) {
		uv_timer_start(timer, on_deadline, STOP_TIME / MSEC(1), 0);
		return;
	}
	log_warning(&daemon->core.log, "a port or the disk is stuck; not waiting for it");
	if (daemon->state == DAEMON_STOPPING)
		check_saved(daemon);
	_exit(daemon->status);
}

static uint64_t milliseconds_to_stop(const struct display_list *displays)
{
	const usec_t now = clock_now();
	usec_t saved = now;

	for (size_t i = 0; i < displays->count; i++)
		saved = MAX(saved, device_saving_until(&displays->all[i]->device, now));
	return (uint64_t)((saved - now + STOP_TIME) / MSEC(1));
}

static void on_signal(uv_signal_t *handle, int number)
{
	struct daemon *daemon = container_of(handle->loop, struct daemon, core.loop);

	if (number == SIGHUP) {
		reloader_signal(&daemon->reloader);
	} else if (daemon->state == DAEMON_RUNNING) {
		daemon->reloader.stopped = true;
		daemon->state = DAEMON_STOPPING;
		daemon->stopping_since = clock_now();
		log_info(&daemon->core.log, "stopping");
		service_say_stopping();
		uv_timer_start(&daemon->deadline, on_deadline,
			       milliseconds_to_stop(&daemon->displays), 0);
		control_finish(&daemon->control);
		menus_finish(&daemon->menus);
		display_list_stop(&daemon->displays, on_displays_stopped);
	}
}

/* None of these keeps the loop running. */
static void listen_for_signals(struct daemon *daemon)
{
	uv_timer_init(&daemon->core.loop, &daemon->deadline);
	uv_unref((uv_handle_t *)&daemon->deadline);
	for (size_t i = 0; i < ARRAY_SIZE(signal_numbers); i++) {
		uv_signal_init(&daemon->core.loop, &daemon->signals[i]);
		uv_signal_start(&daemon->signals[i], on_signal, signal_numbers[i]);
		uv_unref((uv_handle_t *)&daemon->signals[i]);
	}
}

static void stop_listening_for_signals(struct daemon *daemon)
{
	sigset_t all;

	sigfillset(&all); /* a second SIGTERM must not find the default action */
	sigprocmask(SIG_BLOCK, &all, NULL);
	uv_close((uv_handle_t *)&daemon->deadline, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(signal_numbers); i++)
		uv_close((uv_handle_t *)&daemon->signals[i], NULL);
}

static bool start(struct daemon *daemon, const char *path, struct config *config)
{
	struct core *core = &daemon->core;
	struct fault fault;

	daemon->api = (struct api){ .displays = &daemon->displays,
				    .menus = &daemon->menus,
				    .reload = reload,
				    .purge = purge };
	if (!server_init(&daemon->server, core, &daemon->api, config->socket, &fault)) {
		log_error(&core->log, "%s", fault.message);
		config_destroy(config);
		return false;
	}
	log_info(&core->log, "orbitald " ORBITALD_VERSION " is listening on %s", config->socket);
	display_list_init(&daemon->displays, core);
	menus_init(&daemon->menus, core);
	store_init(&daemon->store, &daemon->displays, config->state_dir);
	WORD_COPY(daemon->store.journal.socket, config->socket);
	mqtt_init(&daemon->mqtt, &daemon->api, &daemon->store);
	display_list_configure(&daemon->displays, config);
	store_restore_settings(&daemon->store);
	control_init(&daemon->control, &daemon->displays);
	mqtt_configure(&daemon->mqtt);
	service_init(&daemon->service, &daemon->displays);
	daemon->reloader = (struct reloader){ .path = path,
					      .displays = &daemon->displays,
					      .mqtt = &daemon->mqtt,
					      .service = &daemon->service };
	return true;
}

int daemon_run(const char *path, struct config *config, bool verbose)
{
	struct daemon *daemon = xnew(struct daemon);
	uv_loop_t *loop = &daemon->core.loop;

	log_init(&daemon->core.log, verbose);
	list_init(&daemon->core.events.subscribers);
	if (uv_loop_init(loop) != 0)
		abort();
	turn_init(&daemon->core.turn, loop);
	listen_for_signals(daemon);
	if (!start(daemon, path, config))
		daemon->status = EXIT_FAILURE;
	uv_run(loop, UV_RUN_DEFAULT);
	stop_listening_for_signals(daemon);
	turn_finish(&daemon->core.turn);
	uv_run(loop, UV_RUN_DEFAULT);

	const int status = daemon->status;

	/* If a thread is still in a call, exit() would run the libraries' destructors under it. */
	if (uv_loop_close(loop) != 0)
		_exit(status);
	broker_cleanup();
	free(daemon);
	return status;
}

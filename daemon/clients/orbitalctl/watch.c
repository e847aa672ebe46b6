#include "daemon/clients/orbitalctl/runners.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/clients/orbitalctl/draw.h"
#include "daemon/clients/orbitalctl/signals.h"
#include "lib/base/alloc.h"

enum {
	RETRY_MSEC = 1000,
	KEY_GAP_MSEC = 120, /* a press lasts 100 ms, and the next must not cut it short */
	MAX_QUEUED_KEYS = 32,
};

struct watch {
	struct connection *connection;
	struct view view;
	struct terminal terminal;
	bool draws; /* rather than printing lines */
	bool text_only;
	bool connected;
	struct buffer queued_keys; /* the letters of the keys that are yet to be pressed */
	usec_t next_key_at;
	int quit_signals, tty_signals; /* descriptors from signals.h */
};

static cJSON *call(struct watch *watch, const char *method, cJSON *params, struct fault *fault)
{
	return connection_get_result(watch->connection, method, watch->view.display, params, fault);
}

/* Handles a method's result as an event, or each item if the result is a list. */
static bool fetch(struct watch *watch, const char *method, const char *event, struct fault *fault)
{
	cJSON *result = call(watch, method, NULL, fault);
	const cJSON *list = json_get(result, method);

	if (!result)
		return false;
	if (!list)
		view_handle(&watch->view, event, result);
	json_for_each (item, list)
		view_handle(&watch->view, event, item);
	cJSON_Delete(result);
	return true;
}

static bool fetch_name(struct watch *watch, struct fault *fault)
{
	cJSON *status = call(watch, "status", NULL, fault);

	if (!status)
		return false;
	free(watch->view.display);
	watch->view.display = xstrdup(json_get_string(status, "name", "-"));
	cJSON_Delete(status);
	return true;
}

/* Subscribes before it asks, so that no change falls between the two. */
static bool synchronise(struct watch *watch, struct fault *fault)
{
	return fetch_name(watch, fault) &&
	       watch->connection->ops->subscribe(watch->connection, watch->view.display, fault) &&
	       fetch(watch, "status", "state", fault) && fetch(watch, "screen", "screen", fault) &&
	       (fetch(watch, "probes", "probe", fault) || fault->kind == FAULT_DENIED);
}

static void set_connected(struct watch *watch, const char *problem)
{
	cJSON *params = cJSON_CreateObject();

	watch->connected = !problem;
	json_put_string(params, "problem", problem);
	view_handle(&watch->view, "daemon", params);
	cJSON_Delete(params);
}

static void disconnect(struct watch *watch, const struct fault *fault)
{
	connection_close(watch->connection);
	buffer_finish(&watch->queued_keys);
	set_connected(watch, fault->message);
}

static void reconnect(struct watch *watch)
{
	struct fault fault;

	if (watch->connection->ops->open(watch->connection, &fault) && synchronise(watch, &fault))
		set_connected(watch, NULL);
	else
		connection_close(watch->connection);
}

/* A refusal, such as of a key that this model lacks, is no reason to stop. */
static cJSON *try_call(struct watch *watch, const char *method, cJSON *params)
{
	struct fault fault;
	cJSON *result = call(watch, method, params, &fault);

	if (!result && fault.kind != FAULT_DENIED)
		disconnect(watch, &fault);
	return result;
}

static bool show(struct watch *watch)
{
	struct view *view = &watch->view;
	struct buffer lines = { 0 };

	if (!watch->draws)
		return output_flush(&view->changes);

	const enum drawing drawing =
		watch->text_only ? DRAWING_TEXT : draw_choose(view, terminal_measure());

	if (drawing != DRAWING_TEXT && !view->pixels && watch->connected) {
		cJSON *params = cJSON_CreateObject();

		cJSON_AddTrueToObject(params, "pixels");
		view->pixels = try_call(watch, "screen", params);
	}
	buffer_finish(&view->changes);
	draw_view(&lines, view, drawing);

	const bool shown = terminal_show(&watch->terminal, buffer_string(&lines));

	buffer_finish(&lines);
	return shown;
}

/* An arrow that is held down repeats faster than keys can be pressed, so its surplus is dropped. */
static void queue_key(struct watch *watch, struct menu_key typed)
{
	const char letter = view_find_key(&watch->view, typed);
	struct buffer *queue = &watch->queued_keys;
	const bool is_arrow = typed.role >= ROLE_UP && typed.role <= ROLE_RIGHT;

	if (letter == '\0' || queue->size == MAX_QUEUED_KEYS ||
	    (is_arrow && queue->size > 1 && queue->data[queue->size - 1] == letter))
		return;
	buffer_add(queue, &letter, 1);
}

/* False when the keyboard has gone. */
static bool read_keys(struct watch *watch)
{
	char typed[64];
	const ssize_t count = read(STDIN_FILENO, typed, sizeof(typed));

	if (!watch->connected || !view_is_simulated(&watch->view))
		return count > 0;
	for (const char *at = typed; at < &typed[MAX(count, 0)];)
		queue_key(watch, terminal_next_key(&at, &typed[count]));
	return count > 0;
}

static void press_next_key(struct watch *watch)
{
	if (watch->queued_keys.size == 0 || clock_now() < watch->next_key_at || !watch->connected)
		return;

	cJSON *params = cJSON_CreateObject();

	json_put_string(params, "key", (char[]){ watch->queued_keys.data[0], '\0' });
	buffer_consume(&watch->queued_keys, 1);
	cJSON_Delete(try_call(watch, "press", params));
	watch->next_key_at = clock_now() + MSEC(KEY_GAP_MSEC);
}

static int poll_timeout(const struct watch *watch)
{
	if (watch->connection->inbox->child)
		return 0;
	if (!watch->connected)
		return RETRY_MSEC;
	if (watch->queued_keys.size > 0)
		return (int)(MAX(watch->next_key_at - clock_now(), 0) / 1000 + 1);
	return CONNECTION_TICK_MSEC;
}

static void read_tty_signal(struct watch *watch)
{
	struct signalfd_siginfo info;

	if (read(watch->tty_signals, &info, sizeof(info)) == sizeof(info) &&
	    info.ssi_signo == SIGTSTP) {
		terminal_leave(&watch->terminal);
		raise(SIGSTOP);
		terminal_enter(&watch->terminal);
	}
	terminal_invalidate(&watch->terminal);
}

static void read_events(struct watch *watch)
{
	for (cJSON *message; (message = connection_take(watch->connection)); cJSON_Delete(message))
		view_handle(&watch->view, json_get_string(message, "method", ""),
			    json_get(message, "params"));
}

/* Waits for a signal, a key or the daemon, and handles what came. False at the end. */
static bool step(struct watch *watch)
{
	enum { QUIT, TTY, KEYBOARD, CONNECTION };
	struct connection *connection = watch->connection;
	struct pollfd fds[] = {
		[QUIT] = { .fd = watch->quit_signals, .events = POLLIN },
		[TTY] = { .fd = watch->tty_signals, .events = POLLIN },
		[KEYBOARD] = { .fd = watch->terminal.has_keyboard ? STDIN_FILENO : -1,
			       .events = POLLIN },
		[CONNECTION] = watch->connected ? connection->ops->poll_fd(connection)
						: (struct pollfd){ .fd = -1 },
	};
	struct fault fault;

	poll(fds, ARRAY_SIZE(fds), poll_timeout(watch));
	if (fds[QUIT].revents || (fds[KEYBOARD].revents && !read_keys(watch)))
		return false;
	if (fds[TTY].revents)
		read_tty_signal(watch);
	press_next_key(watch);
	if (!watch->connected) {
		reconnect(watch);
		return true;
	}

	const bool served = connection->ops->dispatch(connection, &fault);

	read_events(watch);
	if (!served)
		disconnect(watch, &fault);
	return true;
}

static enum exit_status follow(struct watch *watch)
{
	bool shown;

	watch->quit_signals = signals_catch_quit();
	watch->tty_signals = watch->draws ? signals_catch_tty() : -1;
	watch->connection->interrupt = watch->quit_signals;
	if (watch->draws)
		terminal_enter(&watch->terminal);
	do
		shown = show(watch);
	while (shown && step(watch));
	if (watch->draws)
		terminal_leave(&watch->terminal);
	return shown ? EXIT_DONE : EXIT_REFUSED;
}

enum exit_status watch_run(struct connection *connection, const struct command_line *line)
{
	const bool json = command_line_has(line, "json");
	struct watch watch = { .connection = connection,
			       .draws = !json && terminal_is_present(),
			       .text_only = json_get_bool(line->params, "text", false),
			       .connected = true };
	enum exit_status status;
	struct fault fault;

	view_init(&watch.view, command_line_display(line), json);
	if (synchronise(&watch, &fault))
		status = follow(&watch);
	else
		status = output_fault(&fault);
	buffer_finish(&watch.queued_keys);
	view_finish(&watch.view);
	return status;
}

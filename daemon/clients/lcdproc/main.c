/* orbitald-lcdproc: serves LCDproc's clients through the daemon's socket. */

#include <stdlib.h>

#include "daemon/clients/common/acceptor.h"
#include "daemon/clients/lcdproc/connection.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum { DEFAULT_TURN = 32 }; /* ticks, as in LCDd */

struct program {
	struct bridge bridge;
	struct acceptor acceptor;
};

static bool read_switch(const char *flag, const char *word, enum lcd_switch *value,
			struct fault *fault)
{
	const int32_t index = word_index(word, lcd_switch_names);

	if (index < 0)
		return fail(fault, FAULT_INVALID, "%s must be on, off or open, not \"%s\"", flag,
			    word);
	*value = (enum lcd_switch)index;
	return true;
}

static bool read_wait_time(const char *word, int32_t *ticks, struct fault *fault)
{
	double seconds;

	if (!word_to_number(word, &seconds) || seconds < 0.125 || seconds > 86400)
		return fail(fault, FAULT_INVALID,
			    "--wait-time must be from 0.125 to 86400 seconds, not \"%s\"", word);
	*ticks = (int32_t)(usec_from_seconds(seconds) / LCD_TICK);
	return true;
}

static bool read_option(struct bridge *bridge, int option, const char *argument,
			struct fault *fault)
{
	struct lcd_settings *settings = &bridge->server.settings;

	switch (option) {
	case 'd':
		free(bridge->display);
		bridge->display = xstrdup(argument);
		bridge->display_is_named = true;
		return true;
	case 'o':
		settings->outputs = true;
		return true;
	case 'm':
		settings->menu_key = argument;
		return true;
	case 'e':
		return encoding_init(&settings->encoding, argument, fault);
	case 'w':
		return read_wait_time(argument, &settings->duration, fault);
	case 'b':
		return read_switch("--backlight", argument, &settings->backlight, fault);
	default:
		return read_switch("--heartbeat", argument, &settings->heartbeat, fault);
	}
}

static void take_option(struct gateway *gateway, int option, const char *argument)
{
	struct fault fault;

	if (read_option(container_of(gateway, struct bridge, gateway), option, argument, &fault))
		return;
	log_error(&gateway->log, "%s", fault.message);
	exit(EXIT_USAGE);
}

static const struct option options[] = {
	{ "display", required_argument, NULL, 'd' },
	{ "outputs", no_argument, NULL, 'o' },
	{ "encoding", required_argument, NULL, 'e' },
	{ "menu-key", required_argument, NULL, 'm' },
	{ "wait-time", required_argument, NULL, 'w' },
	{ "backlight", required_argument, NULL, 'b' },
	{ "heartbeat", required_argument, NULL, 't' },
	{ 0 },
};

static const struct gateway_program description = {
	.name = "orbitald-lcdproc",
	.summary = "Shows the screens of LCDproc's clients on a display of orbitald.",
	.default_listen = "127.0.0.1:13666",
	.options = options,
	.options_help =
		"      --display NAME         the display (the daemon's first)\n"
		"      --outputs              let clients switch the display's outputs\n"
		"      --encoding NAME        of the clients' text (UTF-8, or else Windows-1252)\n"
		"      --menu-key NAME        the key that opens the clients' menus (Escape)\n"
		"      --wait-time SECONDS    the turn of a screen that sets no duration (4)\n"
		"      --backlight MODE       on or off, whatever clients ask for (open)\n"
		"      --heartbeat MODE       likewise for the heart in the corner (open)\n",
	.take_option = take_option,
};

/* The daemon is connected to only while there are clients. */
static void update(struct timer *timer, UNUSED usec_t now)
{
	struct bridge *bridge = container_of(timer, struct bridge, timer);

	if (list_empty(&bridge->server.clients)) {
		remote_stop(bridge);
		return;
	}
	rpc_client_start(&bridge->rpc);
	timer_set_by(timer, remote_update(bridge));
	connections_update(bridge);
}

static void on_accepted(struct acceptor *acceptor, int fd)
{
	connections_accept(&container_of(acceptor, struct program, acceptor)->bridge, fd);
}

int main(int argc, char **argv)
{
	struct program program = { 0 };
	struct bridge *bridge = &program.bridge;
	struct gateway *gateway = &bridge->gateway;

	lcd_server_init(&bridge->server,
			&(struct lcd_settings){ .duration = DEFAULT_TURN, .menu_key = "Escape" });
	gateway_init(gateway, &description, argc, argv);
	remote_init(bridge);
	timer_init(&bridge->timer, &gateway->loop, update);
	acceptor_init(&program.acceptor, &gateway->loop, gateway->listen_fd, on_accepted);
	gateway_run(gateway);
	connections_finish(bridge);
	acceptor_finish(&program.acceptor);
	timer_finish(&bridge->timer);
	screen_pages_invalidate(bridge); /* which frees what they hold */
	rpc_client_finish(&bridge->rpc);
	free(bridge->display);
	gateway_finish(gateway);
	return EXIT_SUCCESS;
}

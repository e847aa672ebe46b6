/* orbitald-web: the displays in a browser and over HTTP, as a client of the daemon's socket. */
#include <stdlib.h>

#include "daemon/clients/web/address.h"
#include "daemon/clients/web/routes.h"
#include "daemon/clients/web/web.h"
#include "lib/base/words.h"

#define DEFAULT_IDLE_EXIT SECONDS(60)
#define MAX_IDLE_EXIT_SECONDS 86400

static _Noreturn void refuse_option(struct web *web, const char *rule, const char *argument)
{
	log_error(&web->gateway.log, "%s, not \"%s\"", rule, argument);
	exit(EXIT_USAGE);
}

static void take_option(struct gateway *gateway, int option, const char *argument)
{
	struct web *web = container_of(gateway, struct web, gateway);
	double seconds;

	switch (option) {
	case 'p':
		web->password_file = argument;
		break;
	case 'a':
		web->allow_admin = true;
		break;
	case 'c':
		web->allow_configure = true;
		break;
	case 'i':
		web->access.has_ingress = true;
		if (!address_parse(argument, &web->access.ingress) ||
		    IN6_IS_ADDR_UNSPECIFIED(&web->access.ingress))
			refuse_option(web, "--ingress takes one IP address", argument);
		break;
	case 'x':
		if (!word_to_number(argument, &seconds) || seconds < 0 ||
		    seconds > MAX_IDLE_EXIT_SECONDS)
			refuse_option(web, "--idle-exit takes from 0 to 86400 seconds", argument);
		web->idle_exit = usec_from_seconds(seconds);
		break;
	default:
		abort();
	}
}

static const struct gateway_program program = {
	.name = "orbitald-web",
	.summary = "Serves orbitald's displays to browsers and over plain HTTP.",
	.default_listen = "127.0.0.1:8686",
	.options = (const struct option[]){ { "password-file", required_argument, NULL, 'p' },
					    { "allow-admin", no_argument, NULL, 'a' },
					    { "allow-configure", no_argument, NULL, 'c' },
					    { "ingress", required_argument, NULL, 'i' },
					    { "idle-exit", required_argument, NULL, 'x' },
					    { 0 } },
	.options_help =
		"      --password-file FILE   made if missing (" DEFAULT_PASSWORD_FILE ")\n"
		"      --allow-admin          allow the admin methods, such as command and reload\n"
		"      --allow-configure      allow the Set-up tab to change the configuration\n"
		"      --ingress ADDRESS      the one peer that needs no password\n"
		"      --idle-exit SECONDS    on systemd's socket, exit when idle this long (60)\n",
	.take_option = take_option,
};

static void on_accepted(struct acceptor *acceptor, int fd)
{
	http_server_add(&container_of(acceptor, struct web, acceptor)->server, fd);
}

static bool serve(struct web *web, struct fault *fault)
{
	struct gateway *gateway = &web->gateway;

	web->access.log = &gateway->log;
	if (!access_load_password(&web->access, web->password_file, fault) ||
	    !http_server_init(&web->server, &gateway->loop, gateway->activated ? web->idle_exit : 0,
			      routes_dispatch, fault))
		return false;
	acceptor_init(&web->acceptor, &gateway->loop, gateway->listen_fd, on_accepted);
	gateway_run(gateway);
	acceptor_finish(&web->acceptor);
	http_server_finish(&web->server);
	return true;
}

int main(int argc, char **argv)
{
	struct web web = { .password_file = DEFAULT_PASSWORD_FILE, .idle_exit = DEFAULT_IDLE_EXIT };
	struct fault fault;

	gateway_init(&web.gateway, &program, argc, argv);

	const bool served = serve(&web, &fault);

	if (!served)
		log_error(&web.gateway.log, "%s", fault.message);
	gateway_finish(&web.gateway);
	return served ? EXIT_SUCCESS : EXIT_FAILURE;
}

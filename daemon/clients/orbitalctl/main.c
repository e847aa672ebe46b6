#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/base/defaults.h"
#include "daemon/clients/orbitalctl/call.h"
#include "daemon/clients/orbitalctl/help.h"

enum { DEFAULT_TIMEOUT = 15, MAX_TIMEOUT = 86400 };

static const char *socket_path(const cJSON *options)
{
	const char *inherited = getenv("ORBITALD_SOCKET");

	return json_get_string(options, "socket",
			       inherited && inherited[0] != '\0' ? inherited : DEFAULT_SOCKET);
}

static struct connection *create_connection(const cJSON *options, struct fault *fault)
{
	const double timeout = json_get_number(options, "timeout", DEFAULT_TIMEOUT);
	struct connection *connection = NULL;

	if (timeout <= 0 || timeout > (double)MAX_TIMEOUT)
		fault_set(fault, FAULT_INVALID, "--timeout must be above 0 and at most %d",
			  MAX_TIMEOUT);
	else if (!json_get(options, "mqtt"))
		connection = local_create(socket_path(options), fault);
	else if (json_get(options, "socket"))
		fault_set(fault, FAULT_INVALID, "give --socket or --mqtt, not both");
	else
		connection = remote_create(options, fault);
	if (connection)
		connection_init(connection, usec_from_seconds(timeout));
	return connection;
}

static enum exit_status refuse_usage(const struct verb *verb, const struct fault *fault)
{
	output_error(EXIT_USAGE, fault->message);
	fprintf(stderr, "Try `orbitalctl %s%s--help`.\n", verb ? verb->name : "", verb ? " " : "");
	return EXIT_USAGE;
}

static enum exit_status run_verb(const struct command_line *line)
{
	const struct verb *verb = line->verb;
	enum exit_status status;
	struct fault fault;

	if (verb->socket_only && command_line_has(line, "mqtt")) {
		fault_set(
			&fault, FAULT_INVALID,
			"%s works only on this machine; run it where the display is, without --mqtt",
			verb->name);
		return output_error(EXIT_USAGE, fault.message);
	}
	if (verb->needs_no_daemon)
		return verb->run(NULL, line);

	struct connection *connection = create_connection(line->options, &fault);

	if (!connection)
		return refuse_usage(verb, &fault);
	if (connection->ops->open(connection, &fault))
		status = (verb->run ? verb->run : call_run)(connection, line);
	else
		status = output_error(EXIT_NO_DAEMON, fault.message);
	connection_destroy(connection);
	return status;
}

static enum exit_status run(const struct command_line *line)
{
	struct buffer out = { 0 };

	if (command_line_has(line, "version"))
		output_line(&out, "orbitalctl %s", ORBITALD_VERSION);
	else if (command_line_has(line, "help"))
		help_add(&out, line->verbs, line->verb);
	else
		return run_verb(line);
	return output_finish(&out);
}

int main(int count, char **words)
{
	struct command_line line;
	struct fault fault;

	setlocale(LC_CTYPE, "C.UTF-8"); /* for the widths of characters; we print only UTF-8 */
	signal(SIGPIPE, SIG_IGN);
	json_setup();

	const enum exit_status status = command_line_parse(&line, words + (count > 0), &fault)
						? run(&line)
						: refuse_usage(line.verb, &fault);

	command_line_finish(&line);
	return (int)status;
}

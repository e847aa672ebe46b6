#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/json.h"
#include "daemon/base/log.h"
#include "daemon/daemon.h"

enum { EXIT_USAGE = 2 };

struct options {
	const char *path;
	bool check, verbose;
};

static void print_usage(FILE *to)
{
	fputs("usage: orbitald [--config FILE] [--check] [--verbose] [--version] [--help]\n"
	      "\n"
	      "Puts Matrix Orbital character displays on MQTT and a Unix socket.\n"
	      "\n"
	      "  -c, --config FILE  the configuration (" DEFAULT_CONFIG ")\n"
	      "      --check        report each mistake in it, and exit with 0 or 1\n"
	      "  -v, --verbose      log more\n"
	      "  -V, --version      print the version\n"
	      "  -h, --help         print this\n",
	      to);
}

static struct options read_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, 'k' },
		{ "verbose", no_argument, NULL, 'v' },      { "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },         { 0 },
	};
	struct options options = { .path = DEFAULT_CONFIG };

	for (int option; (option = getopt_long(argc, argv, "c:vVh", known, NULL)) != -1;) {
		switch (option) {
		case 'c':
			options.path = optarg;
			break;
		case 'k':
			options.check = true;
			break;
		case 'v':
			options.verbose = true;
			break;
		case 'V':
			puts("orbitald " ORBITALD_VERSION);
			exit(EXIT_SUCCESS);
		case 'h':
			print_usage(stdout);
			exit(EXIT_SUCCESS);
		default:
			print_usage(stderr);
			exit(EXIT_USAGE);
		}
	}
	if (optind < argc) {
		fputs("orbitald takes only options; to name a configuration, use --config FILE\n",
		      stderr);
		exit(EXIT_USAGE);
	}
	return options;
}

/* The lines keep the form FILE:LINE: that editors understand. */
static void print_mistakes(char *mistakes)
{
	struct log log;

	log_init(&log, false);
	for (char *line; (line = strsep(&mistakes, "\n")) && mistakes;)
		fprintf(stderr, "%s%s\n", log.journal ? "<3>" : "", line);
}

int main(int argc, char **argv)
{
	const struct options options = read_options(argc, argv);
	struct buffer mistakes = { 0 };

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	mallopt(M_ARENA_MAX, 1); /* each thread's own would take 64 MiB of address space */
	json_setup();

	struct config *config = config_load(options.path, &mistakes);

	if (!config) {
		print_mistakes(mistakes.data);
		buffer_finish(&mistakes);
		return EXIT_FAILURE;
	}
	if (!options.check)
		return daemon_run(options.path, config, options.verbose);
	config_destroy(config);
	return EXIT_SUCCESS;
}

#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/catalogue.h"
#include "daemon/base/log.h"
#include "daemon/config/schema.h"
#include "daemon/daemon.h"
#include "daemon/values/preview.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"

enum { GO_ON = -1, EXIT_USAGE = 2 };

struct options {
	const char *path;
	bool check, preview, verbose;
	const char **samples; /* the arguments of --value; NULL-ended */
};

static void print_usage(FILE *to)
{
	fputs("usage: orbitald [--config FILE] [--verbose] [--version] [--help]\n"
	      "       orbitald [--config FILE] --check [--preview [--value NAME=PAYLOAD]...]\n"
	      "       orbitald --schema | --openrpc\n"
	      "\n"
	      "Puts Matrix Orbital character displays on MQTT and a Unix socket.\n"
	      "\n"
	      "  -c, --config FILE  the configuration (" DEFAULT_CONFIG ")\n"
	      "      --check        report each mistake in it, and exit with 0 or 1\n"
	      "      --preview      with --check, also draw each configured page\n"
	      "      --value N=P    with --preview, first give the [value] N the payload P\n"
	      "      --schema       print its sections and keys, as JSON Schema\n"
	      "      --openrpc      print the methods and events, as an OpenRPC document\n"
	      "  -v, --verbose      log more\n"
	      "  -V, --version      print the version\n"
	      "  -h, --help         print this\n",
	      to);
}

/* Takes the document over. */
static int print_json(cJSON *document)
{
	char *text = cJSON_Print(document);
	const bool written = puts(text) >= 0 && fflush(stdout) == 0;

	free(text);
	cJSON_Delete(document);
	return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* Returns the exit status if the program is to end at once, and otherwise GO_ON. */
static int read_options(struct options *options, int argc, char **argv)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, 'k' },
		{ "verbose", no_argument, NULL, 'v' },      { "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },         { "preview", no_argument, NULL, 'p' },
		{ "value", required_argument, NULL, 's' },  { "schema", no_argument, NULL, 'S' },
		{ "openrpc", no_argument, NULL, 'O' },      { 0 },
	};
	size_t sample_count = 0;

	for (int option; (option = getopt_long(argc, argv, "c:vVh", known, NULL)) != -1;) {
		switch (option) {
		case 'c':
			options->path = optarg;
			break;
		case 'k':
			options->check = true;
			break;
		case 'p':
			options->check = options->preview = true;
			break;
		case 's':
			options->samples[sample_count++] = optarg;
			break;
		case 'S':
			return print_json(schema_of_config());
		case 'O':
			return print_json(catalogue_describe());
		case 'v':
			options->verbose = true;
			break;
		case 'V':
			puts("orbitald " ORBITALD_VERSION);
			return EXIT_SUCCESS;
		case 'h':
			print_usage(stdout);
			return EXIT_SUCCESS;
		default:
			print_usage(stderr);
			return EXIT_USAGE;
		}
	}
	if (optind < argc) {
		fputs("orbitald takes only options; to name a configuration, use --config FILE\n",
		      stderr);
		return EXIT_USAGE;
	}
	if (sample_count > 0 && !options->preview) {
		fputs("--value needs --preview; to set a value of the running daemon, use "
		      "orbitalctl value\n",
		      stderr);
		return EXIT_USAGE;
	}
	return GO_ON;
}

/* The lines keep the form FILE:LINE: that editors understand. */
static void print_mistakes(char *mistakes)
{
	struct log log;

	log_init(&log, false);
	for (char *line; (line = strsep(&mistakes, "\n")) && mistakes;)
		fprintf(stderr, "%s%s\n",
			!log.journal                  ? ""
			: strstr(line, ": warning: ") ? "<4>"
						      : "<3>",
			line);
}

static int print_preview(const struct config *config, const char *const *samples)
{
	struct buffer text = { 0 };
	struct fault fault;
	const bool ok = preview_add(&text, config, samples, &fault);

	if (ok) {
		fputs(buffer_string(&text), stdout);
	} else {
		buffer_truncate(&text, 0);
		utf8_add_printable(&text, fault.message);
		fprintf(stderr, "--value: %s\n", text.data);
	}
	buffer_finish(&text);
	return ok ? EXIT_SUCCESS : EXIT_USAGE;
}

static int run(const struct options *options)
{
	struct buffer mistakes = { 0 };

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	mallopt(M_ARENA_MAX, 1); /* each thread's own would take 64 MiB of address space */

	struct config *config = config_load(options->path, &mistakes);

	print_mistakes(mistakes.data);
	buffer_finish(&mistakes);
	if (!config)
		return EXIT_FAILURE;
	if (!options->check)
		return daemon_run(options->path, config, options->verbose);

	const int status =
		options->preview ? print_preview(config, options->samples) : EXIT_SUCCESS;

	config_destroy(config);
	return status;
}

int main(int argc, char **argv)
{
	struct options options = { .path = DEFAULT_CONFIG,
				   .samples = xcalloc((size_t)argc + 1, sizeof(char *)) };

	json_setup();

	int status = read_options(&options, argc, argv);

	if (status == GO_ON)
		status = run(&options);
	free((void *)options.samples);
	return status;
}

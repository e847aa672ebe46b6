#include "daemon/base/log.h"

#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "lib/base/utf8.h"

#define LINE_COST SECONDS(10)

enum { BURST = 20, PATIENCE_MS = 20 };

/* systemd names the stream that it gave us; a service's children may inherit only the name. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &status) != 0)
		return false;
	snprintf(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(stream, ours) == 0;
}

void log_init(struct log *log, bool verbose)
{
	*log = (struct log){ .verbose = verbose, .journal = stderr_is_journal() };
}

static bool admit(struct log_limit *limit)
{
	const usec_t now = clock_now();

	if (limit->spent_until > now + (BURST - 1) * LINE_COST) {
		limit->dropped++;
		return false;
	}
	limit->spent_until = MAX(limit->spent_until, now) + LINE_COST;
	return true;
}

/*
 * A reader that has stopped must not stop the loop, so its lines are lost. A pipe that poll() calls
 * writable takes PIPE_BUF bytes. O_NONBLOCK is no choice, since other programs share the stream.
 */
static void write_line(struct log *log, struct buffer *line)
{
	struct pollfd stream = { .fd = STDERR_FILENO, .events = POLLOUT };

	if (log->lost > 0)
		buffer_printf(line,
			      " (%" PRIu32 " lines were lost, since the log was not being read)",
			      log->lost);
	buffer_truncate(line, MIN(line->size, PIPE_BUF - 1));
	buffer_add_string(line, "\n");
	if (poll(&stream, 1, log->lost > 0 ? 0 : PATIENCE_MS) == 0) {
		log->lost++;
		return;
	}
	log->lost = 0;
	fputs(line->data, stderr);
}

void log_line(struct log *log, struct log_limit *limit, int priority, const char *format, ...)
{
	struct buffer line = { 0 };
	char message[1024];
	va_list arguments;

	if ((priority == LOG_DEBUG && !log->verbose) || (limit && !admit(limit)))
		return;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);

	if (log->journal)
		buffer_printf(&line, "<%d>", priority);
	else if (priority <= LOG_WARNING)
		buffer_add_string(&line, priority == LOG_WARNING ? "warning: " : "error: ");
	utf8_add_printable(&line, message);
	if (limit && limit->dropped > 0) {
		buffer_printf(&line, " (%" PRIu32 " such lines were left out)", limit->dropped);
		limit->dropped = 0;
	}
	write_line(log, &line);
	buffer_finish(&line);
}

#include "daemon/clients/orbitalctl/runners.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/defaults.h"
#include "lib/base/utf8.h"
#include "lib/protocol/model.h"

#define RETRY_INTERVAL SECONDS(1)
#define UPDATE_INTERVAL MSEC(20) /* no display shows more, and a flood costs the daemon little */

enum { ROWS_IF_UNKNOWN = 2 };

struct follow {
	struct connection *connection;
	const struct command_line *line;
	bool connected;
	usec_t due; /* the earliest time for the next update, or the next attempt to connect */
	struct fault fault;

	struct buffer partial; /* the line that is being read, cut at MAX_TEXT_CHARS bytes */
	struct buffer lines[MAX_ROWS]; /* a ring of the latest lines */
	uint64_t count;                /* of all lines so far */
	bool after_return;             /* the last byte was a carriage return */
	bool changed;                  /* since the last update */
	bool ended;
};

static void end_line(struct follow *follow)
{
	struct buffer *line = &follow->lines[follow->count++ % MAX_ROWS];

	buffer_truncate(line, 0);
	utf8_add_repaired(line, buffer_string(&follow->partial), follow->partial.size);
	buffer_truncate(&follow->partial, 0);
	follow->changed = true;
}

/* A lone carriage return ends a line too, since programs report their progress that way. */
static void add_byte(struct follow *follow, char byte)
{
	if (byte == '\r' ? follow->partial.size > 0 : byte == '\n' && !follow->after_return) {
		end_line(follow);
		follow->after_return = byte == '\r';
		return;
	}
	follow->after_return &= byte == '\r';
	if (!strchr("\r\n", byte) && follow->partial.size < MAX_TEXT_CHARS) /* nor a NUL */
		buffer_add(&follow->partial, &byte, 1);
}

static bool read_input(struct follow *follow)
{
	char bytes[16 * 1024];
	const ssize_t size = read(STDIN_FILENO, bytes, sizeof(bytes));

	if (size < 0 && errno != EAGAIN && errno != EINTR)
		return fail(&follow->fault, FAULT_DENIED, "cannot read standard input: %s",
			    strerror(errno));
	for (ssize_t i = 0; i < size; i++)
		add_byte(follow, bytes[i]);
	follow->ended = size == 0;
	if (follow->ended && follow->partial.size > 0)
		end_line(follow);
	return true;
}

static cJSON *call(struct follow *follow, const char *method, cJSON *params)
{
	return connection_get_result(follow->connection, method, command_line_display(follow->line),
				     params, &follow->fault);
}

/* Writes the line of that index, or a blank row if there is no such line yet. */
static bool write_row(struct follow *follow, double row, uint64_t index)
{
	const char *text =
		index < follow->count ? buffer_string(&follow->lines[index % MAX_ROWS]) : "";
	cJSON *params = cJSON_Duplicate(follow->line->params, true);

	cJSON_DeleteItemFromObjectCaseSensitive(params, "follow");
	json_replace(params, "row", cJSON_CreateNumber(row));
	json_put_string(params, "text", text);

	cJSON *result = call(follow, "text", params);
	const bool written = result != NULL;

	cJSON_Delete(result);
	return written;
}

static bool write_lines(struct follow *follow)
{
	const cJSON *row = json_get(follow->line->params, "row");

	if (row)
		return write_row(follow, row->valuedouble, follow->count - 1);

	cJSON *status = call(follow, "status", NULL);
	const uint32_t rows = (uint32_t)json_get_int(status, "rows", 1, MAX_ROWS, ROWS_IF_UNKNOWN);
	const uint64_t first = follow->count - MIN(follow->count, rows);
	bool written = status != NULL;

	for (uint32_t i = 0; i < rows && written; i++)
		written = write_row(follow, i + 1, first + i);
	cJSON_Delete(status);
	return written;
}

/* Handles a failure of the connection. Returns false if it is final. */
static bool survive(struct follow *follow)
{
	if (follow->ended || follow->fault.kind == FAULT_DENIED)
		return false;
	if (follow->connected)
		output_error(EXIT_NO_DAEMON, "lost the daemon; waiting for it to return");
	connection_close(follow->connection);
	follow->connected = false;
	follow->changed = follow->count > 0;
	follow->due = clock_now() + RETRY_INTERVAL;
	return true;
}

static bool update(struct follow *follow)
{
	if (!follow->connected &&
	    !follow->connection->ops->open(follow->connection, &follow->fault))
		return survive(follow);
	follow->connected = true;
	follow->changed = false;
	follow->due = clock_now() + UPDATE_INTERVAL;
	return write_lines(follow) || survive(follow);
}

static bool step(struct follow *follow)
{
	struct connection *connection = follow->connection;
	const usec_t wait =
		follow->changed ? follow->due - clock_now() : MSEC(CONNECTION_TICK_MSEC);
	struct pollfd fds[] = {
		{ .fd = STDIN_FILENO, .events = POLLIN },
		follow->connected ? connection->ops->poll_fd(connection)
				  : (struct pollfd){ .fd = -1 },
	};

	if (wait <= 0)
		return update(follow);
	poll(fds, ARRAY_SIZE(fds), (int)(wait / 1000 + 1));
	if (follow->connected && !connection->ops->dispatch(connection, &follow->fault) &&
	    !survive(follow))
		return false;
	while (connection->inbox->child)
		cJSON_Delete(connection_take(connection));
	return !fds[0].revents || read_input(follow);
}

enum exit_status text_run(struct connection *connection, const struct command_line *line)
{
	struct follow follow = { .connection = connection, .line = line, .connected = true };
	bool good = true;

	if (!json_get(line->params, "follow"))
		return call_run(connection, line);
	while (good && !follow.ended)
		good = step(&follow);
	good = good && (!follow.changed || update(&follow));
	buffer_finish(&follow.partial);
	for (size_t i = 0; i < MAX_ROWS; i++)
		buffer_finish(&follow.lines[i]);
	return good ? EXIT_DONE : output_fault(&follow.fault);
}

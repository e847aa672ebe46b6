#include "daemon/state/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/alloc.h"

/* The file has one enum saved_output for each output. NULL for a name that no display can have. */
static char *path_of(const struct journal *journal, const char *display)
{
	if (journal->socket[0] == '\0' || strchr(display, '/'))
		return NULL;
	return xasprintf("%s.%s.outputs", journal->socket, display);
}

static int open_file(const struct journal *journal, const char *display, int flags)
{
	char *path = path_of(journal, display);
	const int fd = path ? open(path, flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0640) : -1;

	free(path);
	return fd;
}

/* One write() in place, which a kill cannot leave half done, and which needs no new space. */
void journal_write(struct journal *journal, struct device *device)
{
	char states[MAX_OUTPUTS];
	bool any_used = false;

	for (size_t i = 0; i < MAX_OUTPUTS; i++) {
		states[i] = (char)device_saved_output(device, i);
		any_used |= states[i] != SAVED_UNUSED;
	}
	if (!any_used || journal->socket[0] == '\0')
		return;

	const int fd = open_file(journal, device->config.name, O_WRONLY | O_CREAT);

	if (fd < 0 || write(fd, states, sizeof(states)) != sizeof(states)) {
		if (!journal->has_warned)
			device_log(device, LOG_WARNING,
				   "cannot record its outputs beside %s: %s; after a crash, one "
				   "that had just been switched off may come back on",
				   journal->socket, strerror(errno));
		journal->has_warned = true;
		journal_remove(journal, device->config.name);
	}
	if (fd >= 0)
		close(fd);
}

void journal_remove(const struct journal *journal, const char *display)
{
	char *path = path_of(journal, display);

	if (path)
		unlink(path);
	free(path);
}

bool journal_restore(const struct journal *journal, struct device *device, bool is_current)
{
	const int fd = open_file(journal, device->config.name, O_RDONLY);
	char states[MAX_OUTPUTS];
	const bool found = fd >= 0 && read(fd, states, sizeof(states)) == sizeof(states);
	bool changed = false;

	if (fd >= 0)
		close(fd);
	for (size_t i = 0; i < MAX_OUTPUTS; i++) {
		const bool was_on = device_output_is_on(device, i);
		const bool may_be_on = found ? states[i] == SAVED_ON : is_current;

		if (was_on ? !may_be_on : found && states[i] != SAVED_UNUSED)
			device_restore_output(device, i, SAVED_OFF);
		changed |= was_on != device_output_is_on(device, i);
	}
	return changed;
}

/*
 * What the state file is about to hold of each display's outputs: a small file for each display,
 * beside the socket, where it is normally in memory. It is written before an "off" or a pulse is
 * sent, so a start in the same boot knows of them whatever became of the daemon or the disk.
 */
#pragma once

#include "daemon/device/device.h"

/* A zeroed struct keeps nothing. */
struct journal {
	char socket[SOCKET_PATH_SIZE];
	bool has_warned;
};

void journal_write(struct journal *journal, struct device *device);
void journal_remove(const struct journal *journal, const char *display);

/*
 * Corrects what the state file has restored, and returns whether it switched an output off. One
 * stays on only if the journal agrees, or if there is no journal and the state file `is_current`.
 */
bool journal_restore(const struct journal *journal, struct device *device, bool is_current);

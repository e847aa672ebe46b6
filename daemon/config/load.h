/*
 * Reads a whole configuration: the owner's file, its drop-ins, and managed.conf in `state_dir`. The
 * owner's files must be right on their own, so that nothing in managed.conf can prevent a start.
 */
#pragma once

#include "daemon/config/config.h"
#include "daemon/config/files.h"

/* As config_load(), for a daemon that runs on `running` and so keeps its socket and state_dir. */
struct config *config_reload(const struct config *running, struct buffer *mistakes);

/*
 * The same, with `text` in place of managed.conf, in which any mistake counts. It fills `*files`
 * also where it returns NULL; they are then the caller's to destroy, and otherwise the result's.
 */
struct config *config_try(const struct config *running, const char *text,
			  struct config_files **files, struct mistakes *mistakes);

/* The caller frees it. */
char *config_managed_path(const struct config *config);

/* What managed.conf may not do. Whoever writes it has a browser, and need not own the machine. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/config/files.h"

#define MANAGED_NAME "managed.conf"

/*
 * `joined` is the outline of all the files, of which managed.conf is the last. `owners` is the
 * configuration that the others make on their own.
 */
void managed_check(const struct config_files *files, const struct outline *joined,
		   const struct config *owners, struct mistakes *mistakes);

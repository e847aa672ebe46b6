#include "daemon/base/paths.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/alloc.h"

static bool join(char path[PATH_MAX], const char *folder, const char *name)
{
	char joined[PATH_MAX];
	const int size = snprintf(joined, sizeof(joined), "%s/%s", folder, name);

	errno = ENAMETOOLONG;
	return size < PATH_MAX && memcpy(path, joined, (size_t)size + 1);
}

bool path_resolve_folder(char path[PATH_MAX])
{
	char *copy = xstrdup(path);
	const char *slash = strrchr(path, '/');
	char folder[PATH_MAX];
	const bool found = realpath(dirname(copy), folder) != NULL;

	free(copy);
	return found && join(path, folder, slash ? slash + 1 : path);
}

bool path_follow_link(char path[PATH_MAX])
{
	char target[PATH_MAX] = "";

	if (readlink(path, target, sizeof(target) - 1) < 0)
		return false;
	return target[0] == '/' ? join(path, "", target + 1) : join(path, dirname(path), target);
}

/* Following links a step at a time. These block, and leave the reason for a failure in errno. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* Rewrites `path` so that it is absolute, and only its last name can be a link. */
bool path_resolve_folder(char path[PATH_MAX]);

/* Rewrites `path` to where that link points. For what is no link, errno is EINVAL. */
bool path_follow_link(char path[PATH_MAX]);

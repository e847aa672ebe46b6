/* The socket's file. */
#pragma once

#include "lib/base/fault.h"

/* A listening descriptor, or -1. A file left by a dead daemon is replaced; a live one's is not. */
int listener_open(const char *path, struct fault *fault);

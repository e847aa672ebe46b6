/* Pseudo-terminals, which libserialport refuses. These leave the reason for a failure in errno. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

bool pty_is_at(const char *path);

/* Raw, 8N1, at any rate. */
bool pty_configure(int fd, uint32_t baud);

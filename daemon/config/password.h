/* A password in a file of its own, for the daemon and orbitalctl alike. */
#pragma once

/*
 * Returns the file's first line, read as the configuration is, for password_destroy(); or NULL,
 * with the cause in errno.
 */
char *password_read(const char *path);

/* Wipes and frees it. Accepts NULL. */
void password_destroy(char *password);

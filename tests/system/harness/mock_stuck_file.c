/* Preloaded, it makes open() of any file X wait while there is a FIFO X.gate with no writer. */
#include <limits.h>
#include <linux/fcntl.h> /* the flags, without the C library's declarations of open() */
#include <stdarg.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

int open(const char *path, int flags, ...)
{
	char gate[PATH_MAX];
	va_list arguments;

	va_start(arguments, flags);

	const int mode = flags & O_CREAT ? va_arg(arguments, int) : 0;

	va_end(arguments);
	snprintf(gate, sizeof(gate), "%s.gate", path);
	close((int)syscall(SYS_openat, AT_FDCWD, gate, O_RDONLY));
	return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

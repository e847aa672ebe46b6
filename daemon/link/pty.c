#include "daemon/link/pty.h"

/* The kernel's own termios, which takes any rate, cannot share a file with the C library's. */
#include <asm/termbits.h>
#include <linux/major.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "lib/base/macros.h"

bool pty_is_at(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISCHR(status.st_mode) &&
	       major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
	       major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* A program at the other end that uses the C library sees only rates that have a name. */
static tcflag_t speed_flag(uint32_t baud)
{
	static const struct {
		uint32_t baud;
		tcflag_t flag;
	} named[] = {
		{ 1200, B1200 },   { 2400, B2400 },   { 4800, B4800 },   { 9600, B9600 },
		{ 19200, B19200 }, { 38400, B38400 }, { 57600, B57600 }, { 115200, B115200 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(named); i++)
		if (named[i].baud == baud)
			return named[i].flag;
	return BOTHER;
}

bool pty_configure(int fd, uint32_t baud)
{
	const struct termios2 raw = {
		.c_cflag = CS8 | CREAD | CLOCAL | speed_flag(baud),
		.c_cc[VMIN] = 1,
		.c_ispeed = baud,
		.c_ospeed = baud,
	};

	return ioctl(fd, TCSETS2, &raw) == 0;
}

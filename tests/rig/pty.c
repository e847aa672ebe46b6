#include "tests/rig/pty.h"

/* The kernel's own termios, since the C library's knows only the rates that have a name. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { OPEN_FLAGS = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC };

static bool open_any(struct pty *pty, struct fault *fault)
{
	const struct termios2 raw = { .c_cflag = CS8 | CREAD | CLOCAL | B19200, .c_cc[VMIN] = 1 };

	pty->slave = -1;
	pty->master = open("/dev/ptmx", OPEN_FLAGS);
	if (pty->master >= 0 && ioctl(pty->master, TIOCSPTLCK, &(int){ 0 }) == 0 &&
	    ioctl(pty->master, TIOCGPTN, &pty->number) == 0)
		pty->slave = ioctl(pty->master, TIOCGPTPEER, OPEN_FLAGS);
	if (pty->slave >= 0 && ioctl(pty->slave, TCSETS2, &raw) == 0)
		return true;
	fault_set(fault, FAULT_LIMIT, "cannot make a pseudo-terminal: %s", strerror(errno));
	pty_close(pty);
	return false;
}

bool pty_open(struct pty *pty, bool renumber, struct fault *fault)
{
	const uint32_t last = pty->number;

	if (!open_any(pty, fault))
		return false;
	if (!renumber || pty->number != last)
		return true;

	struct pty in_the_way = *pty;
	const bool opened = open_any(pty, fault);

	pty_close(&in_the_way);
	return opened;
}

void pty_close(struct pty *pty)
{
	if (pty->master < 0)
		return;
	if (pty->slave >= 0)
		close(pty->slave);
	close(pty->master);
	pty->master = -1;
}

void pty_path(const struct pty *pty, char path[PTY_PATH_SIZE])
{
	snprintf(path, PTY_PATH_SIZE, "/dev/pts/%" PRIu32, pty->number);
}

uint32_t pty_baud(const struct pty *pty)
{
	struct termios2 settings = { 0 };

	ioctl(pty->slave, TCGETS2, &settings);
	return settings.c_ospeed;
}

void pty_stall(const struct pty *pty, bool stalled)
{
	ioctl(pty->slave, TCXONC, stalled ? TCOOFF : TCOON);
}

void pty_release(const struct pty *pty)
{
	ioctl(pty->slave, TIOCNXCL);
}

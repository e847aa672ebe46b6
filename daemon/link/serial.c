/* Serial ports, named by a path or found by their USB identity. */

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libserialport.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/base/files.h"
#include "daemon/base/paths.h"
#include "daemon/link/link.h"
#include "daemon/link/pty.h"
#include "lib/base/words.h"

enum { MAX_LINKS = 16, OPEN_FLAGS = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC };

struct serial {
	struct link link;
	struct sp_port *port; /* NULL for a pseudo-terminal */
	bool locked;          /* by us */
};

static struct serial *serial_of(struct link *link)
{
	return container_of(link, struct serial, link);
}

static bool is_console(const char *path)
{
	const char *name = strrchr(path, '/');
	char consoles[256];
	char *rest = consoles;

	if (!name || !file_read_line("/sys/class/tty/console/active", consoles, sizeof(consoles)))
		return false;
	for (const char *console; (console = strsep(&rest, " "));)
		if (strcmp(console, name + 1) == 0)
			return true;
	return false;
}

static void set_rate(struct link *link)
{
	const struct serial *serial = serial_of(link);
	const uint32_t baud = link->config.baud;

	if (serial->port ? sp_set_baudrate(serial->port, (int)baud) != SP_OK
			 : !pty_configure(serial->link.fd, baud))
		link_fail(link, "%s cannot do %" PRIu32 " baud", link->config.device, baud);
}

/* An FTDI chip holds a key back for up to 16 ms unless asked not to. Other ports may refuse. */
static void ask_for_low_latency(int fd)
{
	struct serial_struct settings;

	if (ioctl(fd, TIOCGSERIAL, &settings) != 0)
		return;
	settings.flags |= (int)ASYNC_LOW_LATENCY;
	ioctl(fd, TIOCSSERIAL, &settings);
}

/* The lock keeps out programs that ask, even root's; TIOCEXCL keeps out the rest. */
static bool claim(struct serial *serial, const char *path)
{
	serial->locked = flock(serial->link.fd, LOCK_EX | LOCK_NB) == 0;
	if (serial->locked)
		ioctl(serial->link.fd, TIOCEXCL);
	else
		link_fail_opening(&serial->link, path, errno);
	return serial->locked;
}

/*
 * sp_open() changes the settings of a port that another program has locked, or fails and leaves its
 * descriptor open, depending on the version. So the lock is tested first, on a descriptor of our
 * own.
 */
static bool open_unless_busy(struct serial *serial, const char *path)
{
	struct link *link = &serial->link;
	const int fd = open(path, OPEN_FLAGS);

	if (fd < 0 || flock(fd, LOCK_EX | LOCK_NB) != 0 || flock(fd, LOCK_UN) != 0) {
		link_fail_opening(link, path, errno);
	} else {
		const enum sp_return result = sp_open(serial->port, SP_MODE_READ_WRITE);

		if (result != SP_OK)
			link_fail_opening(link, path,
					  result == SP_ERR_FAIL ? sp_last_error_code() : ENOTSUP);
		sp_get_port_handle(serial->port, &serial->link.fd);
	}
	if (fd >= 0)
		close(fd); /* only now, since a last close would drop DTR */
	return !link->has_failed;
}

/* Takes `port` over. */
static void open_port(struct serial *serial, struct sp_port *port)
{
	struct link *link = &serial->link;
	const char *path = sp_get_port_name(port);

	serial->port = port;
	if (is_console(path)) {
		link_fail(link,
			  "%s is the system's serial console; turn the console off (raspi-config, "
			  "Interface Options, Serial Port) and reboot",
			  path);
		return;
	}
	if (!open_unless_busy(serial, path) || !claim(serial, path))
		return;
	if (sp_set_bits(port, 8) != SP_OK || sp_set_parity(port, SP_PARITY_NONE) != SP_OK ||
	    sp_set_stopbits(port, 1) != SP_OK ||
	    sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) != SP_OK) {
		link_fail(link, "%s cannot be set to 8N1 without handshaking", path);
		return;
	}
	set_rate(link);
	if (sp_get_port_transport(port) == SP_TRANSPORT_USB)
		ask_for_low_latency(serial->link.fd);
	sp_flush(port, SP_BUF_BOTH);
}

static void open_pty(struct serial *serial, const char *path)
{
	serial->link.fd = open(path, OPEN_FLAGS);
	if (serial->link.fd < 0) {
		link_fail_opening(&serial->link, path, errno);
	} else if (claim(serial, path)) {
		set_rate(&serial->link);
		tcflush(serial->link.fd, TCIOFLUSH);
	}
}

/*
 * libserialport refuses symbolic links, and their targets can change. Links are followed one at a
 * time, and only as far as a port, since a mock port is itself a link.
 */
static void serial_open(struct link *link)
{
	struct serial *serial = serial_of(link);
	const char *configured = link->config.target;
	char path[PATH_MAX];
	struct sp_port *port;

	WORD_COPY(path, configured);
	for (size_t links = 0; links < MAX_LINKS && path_resolve_folder(path); links++) {
		if (sp_get_port_by_name(path, &port) == SP_OK) {
			open_port(serial, port);
			return;
		}
		if (!path_follow_link(path))
			break;
		errno = ELOOP;
	}
	if (errno != EINVAL) /* which means that the path is not a link */
		link_fail_opening(link, configured, errno);
	else if (pty_is_at(path))
		open_pty(serial, path);
	else
		link_fail(link, "%s is not a serial port; `orbitalctl scan` lists those",
			  configured);
}

/* Output that cannot leave would make close() wait for half a minute. */
static void discard_stuck_output(int fd)
{
	int waiting = 0;

	for (uint8_t tries = 0; tries < 10 && ioctl(fd, TIOCOUTQ, &waiting) == 0 && waiting > 0;
	     tries++)
		usleep(MSEC(10));
	if (waiting > 0)
		tcflush(fd, TCOFLUSH);
}

static void serial_close(struct link *link)
{
	struct serial *serial = serial_of(link);

	if (serial->locked) {
		discard_stuck_output(serial->link.fd);
		ioctl(serial->link.fd, TIOCNXCL);
	}
	if (serial->link.fd >= 0 && serial->port)
		sp_close(serial->port);
	else if (serial->link.fd >= 0)
		close(serial->link.fd);
	if (serial->port)
		sp_free_port(serial->port);
	serial->port = NULL;
	serial->link.fd = -1;
	serial->locked = false;
}

/* A serial number that the user wrote is reason enough; otherwise only the maker's own ids are. */
static bool is_wanted(const struct sp_port *port, const char *serial_number)
{
	const char *its_number = sp_get_port_usb_serial(port);
	int vendor;
	int product;

	if (sp_get_port_usb_vid_pid(port, &vendor, &product) != SP_OK)
		return false;
	if (serial_number[0] != '\0')
		return its_number && strcasecmp(its_number, serial_number) == 0;
	return usb_id_is_display((uint16_t)vendor, (uint16_t)product);
}

static void usb_open(struct link *link)
{
	const char *number = link->config.target;
	struct sp_port **ports;
	struct sp_port *port;

	link_fail(link,
		  "no USB display%s%s is plugged in; "
		  "`orbitalctl scan` lists the ports that there are",
		  number[0] != '\0' ? " with the serial number " : "", number);
	if (sp_list_ports(&ports) != SP_OK)
		return;
	for (size_t i = 0; ports[i] && link->has_failed; i++) {
		if (!is_wanted(ports[i], number) || sp_copy_port(ports[i], &port) != SP_OK)
			continue;
		serial_close(link); /* the previous candidate, which could not be opened */
		link->has_failed = false;
		open_port(serial_of(link), port);
	}
	sp_free_port_list(ports);
}

static void on_rate_set(struct link *link)
{
	link->listener->received(link->listener, NULL, 0);
}

static void serial_set_baud(struct link *link)
{
	link_work(link, set_rate, on_rate_set);
}

#define SERIAL_OPS                                                                       \
	.size = sizeof(struct serial), .timeout = MSEC(400), .opened = stream_opened,    \
	.transfer = stream_transfer, .pause = stream_pause, .set_baud = serial_set_baud, \
	.close = serial_close

const struct link_ops serial_ops = { .name = "serial", .open = serial_open, SERIAL_OPS };
const struct link_ops usb_ops = { .name = "usb", .open = usb_open, SERIAL_OPS };

/*
 * /dev/i2c-N. The manual wants 625 us between bytes, and i2c-dev cannot pause inside a transaction,
 * so each byte is a transaction of its own. Other displays on the bus fit into the gaps.
 */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/link/i2c_dev.h"
#include "daemon/link/link.h"

#define LONGEST_RETRYING SECONDS(2) /* an adapter takes about a second to time out */

enum {
	BYTE_GAP_US = 750,
	READ_DELAY_US = 3000,
	RETRY_GAP_US = 5000,
	RETRIES = 60, /* a full buffer or a save has cleared by then */
	OPENING_RETRIES = 2,
};

struct i2c {
	struct link link;
	uint8_t out[MAX_TRANSFER];
	size_t out_size;
	/* Bytes read wait here until the listener has had them. */
	uint8_t in[MAX_TRANSFER + 1];
	size_t in_size, read_size;
};

static struct i2c *i2c_of(struct link *link)
{
	return container_of(link, struct i2c, link);
}

/* Writes one byte or reads one. */
static bool transact(struct i2c *i2c, const uint8_t *out, uint8_t *in, uint32_t retries)
{
	struct link *link = &i2c->link;
	const uint8_t address = link->config.i2c_address;
	const usec_t deadline = clock_now() + LONGEST_RETRYING;

	while (!i2c_dev_transfer(link->fd, address, out, out ? 1 : 0, in)) {
		const int error = errno;
		const bool gives_up = retries-- == 0 || clock_now() >= deadline;

		if (!i2c_dev_is_nak(error) && (error != ETIMEDOUT || gives_up)) {
			link_fail_bus(link, error);
			return false;
		}
		if (gives_up) {
			link_fail(link,
				  "nothing answers at address 0x%02X on %s (the manuals call it "
				  "0x%02X); check power, pull-ups, the protocol jumpers and "
				  "i2c_address",
				  address, link->config.device, address * 2);
			return false;
		}
		/* Old modules refuse the byte after the one that they lost. */
		link->byte_lost |= out != NULL;
		usleep(RETRY_GAP_US);
	}
	usleep(BYTE_GAP_US);
	return true;
}

static bool read_byte(struct i2c *i2c, uint32_t retries)
{
	return transact(i2c, NULL, &i2c->in[i2c->in_size++], retries);
}

static void i2c_open(struct link *link)
{
	struct i2c *i2c = i2c_of(link);

	link->fd = open(link->config.target, O_RDWR | O_CLOEXEC);
	if (link->fd < 0) {
		link_fail_opening(link, link->config.target, errno);
		return;
	}
	/* A read shows that it is there. What comes is kept if it could be a key. */
	if (read_byte(i2c, OPENING_RETRIES) && i2c->in[0] == 0)
		i2c->in_size = 0;
}

static void run_transfer(struct link *link)
{
	struct i2c *i2c = i2c_of(link);

	for (size_t i = 0; i < i2c->out_size; i++)
		if (!transact(i2c, &i2c->out[i], NULL, RETRIES))
			return;
	if (i2c->read_size > 0)
		usleep(READ_DELAY_US);
	for (size_t i = 0; i < i2c->read_size; i++)
		if (!read_byte(i2c, RETRIES))
			return;
}

static void on_transferred(struct link *link)
{
	struct i2c *i2c = i2c_of(link);
	const size_t size = i2c->in_size;
	uint8_t bytes[sizeof(i2c->in)]; /* a copy, since the listener may start the next transfer */

	memcpy(bytes, i2c->in, size);
	i2c->in_size = 0;
	link->listener->received(link->listener, bytes, size);
}

static void i2c_transfer(struct link *link, const uint8_t *bytes, size_t size, size_t read_size)
{
	struct i2c *i2c = i2c_of(link);

	memcpy(i2c->out, bytes, size);
	i2c->out_size = size;
	i2c->read_size = read_size;
	link_work(link, run_transfer, on_transferred);
}

const struct link_ops i2c_ops = {
	.name = "i2c",
	.size = sizeof(struct i2c),
	.polled = true,
	.speed = 10000, /* a byte a millisecond */
	.timeout = MSEC(400),
	.open = i2c_open,
	.transfer = i2c_transfer,
};

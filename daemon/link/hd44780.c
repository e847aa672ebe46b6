/*
 * An HD44780 behind an expander on /dev/i2c-N. To the device it looks like a Matrix Orbital display
 * that never answers: lib/hd44780 carries out the commands, off the loop. The link checks the chip
 * and polls the plate's buttons by itself.
 */

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/clock.h"
#include "daemon/base/timer.h"
#include "daemon/link/i2c_dev.h"
#include "daemon/link/link.h"
#include "lib/hd44780/interpreter.h"

#define POLL_INTERVAL MSEC(40) /* shorter than a quick press, and longer than a contact bounces */

struct hd44780 {
	struct link link;
	int error; /* of the last transfer that failed */
	struct expander_bus bus;
	struct lcd lcd;
	struct interpreter interpreter;
	uint8_t out[MAX_TRANSFER];
	size_t out_size;

	struct timer timer;
	usec_t check_at, poll_at;
	bool was_upset;
	struct log_limit log_limit;
	uint8_t keys, reported_keys; /* that are down */
};

static struct hd44780 *hd44780_of(struct link *link)
{
	return container_of(link, struct hd44780, link);
}

static bool bus_transfer(struct expander_bus *bus, const uint8_t *out, size_t size, uint8_t *in)
{
	struct hd44780 *self = container_of(bus, struct hd44780, bus);

	if (i2c_dev_transfer(self->link.fd, self->link.config.i2c_address, out, size, in))
		return true;
	self->error = errno;
	return false;
}

static void bus_wait(UNUSED struct expander_bus *bus, usec_t time)
{
	usleep((useconds_t)time);
}

/* As the device tree gives it, where there is one. */
static uint32_t bus_rate(const struct link_config *config)
{
	char path[SETTING_SIZE + 64];
	uint32_t rate = 0;

	snprintf(path, sizeof(path), "/sys/class/i2c-dev%s/device/of_node/clock-frequency",
		 strrchr(config->target, '/'));

	FILE *file = fopen(path, "re");
	const bool known = file && fread(&rate, sizeof(rate), 1, file) == 1 && rate != 0;

	if (file)
		fclose(file);
	return known ? be32toh(rate) : config->hd44780.rate;
}

static void fail_transfer(struct hd44780 *self)
{
	const struct link_config *config = &self->link.config;

	if (i2c_dev_is_nak(self->error))
		link_fail(&self->link,
			  "nothing answers at address 0x%02X on %s; check power, ground, SDA and "
			  "SCL, and set i2c_address to what `orbitalctl scan` finds (often 0x27, "
			  "0x3F or 0x20)",
			  config->i2c_address, config->target);
	else
		link_fail_bus(&self->link, self->error);
}

static void hd44780_open(struct link *link)
{
	struct hd44780 *self = hd44780_of(link);
	const struct link_config *config = &link->config;

	self->bus = (struct expander_bus){ bus_transfer, bus_wait, bus_rate(config) };
	link->fd = open(config->target, O_RDWR | O_CLOEXEC);
	if (link->fd < 0)
		link_fail_opening(link, config->target, errno);
	else if (i2c_dev_is_claimed(link->fd, config->i2c_address))
		link_fail(link,
			  "a driver of the kernel has the address 0x%02X on %s; correct "
			  "i2c_address, or remove that driver's overlay",
			  config->i2c_address, config->target);
	else if (!lcd_open(&self->lcd, &backpacks[config->hd44780.backpack], &self->bus,
			   config->hd44780.cols, config->hd44780.rows))
		fail_transfer(self);
}

/* Sends what the device has written, if anything, and does the periodic work that is due. */
static void run_exchange(struct link *link)
{
	struct hd44780 *self = hd44780_of(link);
	const usec_t now = clock_now();

	if (self->check_at <= now) {
		self->was_upset = !lcd_check(&self->lcd);
		self->check_at = usec_after(now, link->config.hd44780.check_interval);
	}
	if (self->poll_at <= now) {
		self->keys = lcd_read_keys(&self->lcd, self->keys);
		self->poll_at = now + POLL_INTERVAL;
	}
	interpreter_feed(&self->interpreter, &self->lcd, self->out, self->out_size);
	self->out_size = 0;
	if (!lcd_flush(&self->lcd))
		fail_transfer(self);
}

static void on_exchanged(struct link *link)
{
	struct hd44780 *self = hd44780_of(link);
	uint8_t codes[sizeof(PLATE_KEYS)];
	size_t count = 0;

	if (self->was_upset)
		log_line(&link->core->log, &self->log_limit, LOG_NOTICE,
			 "the LCD at 0x%02X on %s had lost step or power, and was drawn again",
			 link->config.i2c_address, link->config.target);
	self->was_upset = false;
	for (size_t i = 0; PLATE_KEYS[i] != '\0'; i++)
		if ((self->keys ^ self->reported_keys) & 1U << i)
			codes[count++] = (uint8_t)(self->keys & 1U << i ? PLATE_KEYS[i]
									: tolower(PLATE_KEYS[i]));
	self->reported_keys = self->keys;
	timer_set(&self->timer, MIN(self->check_at, self->poll_at));
	link->listener->received(link->listener, codes, count);
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct link *link = &container_of(timer, struct hd44780, timer)->link;

	if (!link_is_busy(link))
		link_work(link, run_exchange, on_exchanged);
}

static void hd44780_opened(struct link *link)
{
	struct hd44780 *self = hd44780_of(link);

	timer_init(&self->timer, &link->core->loop, on_timer);
	self->poll_at = link->config.hd44780.backpack == BACKPACK_PLATE ? 0 : USEC_NEVER;
}

static void hd44780_transfer(struct link *link, const uint8_t *bytes, size_t size,
			     UNUSED size_t read_size)
{
	memcpy(hd44780_of(link)->out, bytes, size);
	hd44780_of(link)->out_size = size;
	link_work(link, run_exchange, on_exchanged);
}

static void hd44780_stop(struct link *link)
{
	if (hd44780_of(link)->timer.handle)
		timer_finish(&hd44780_of(link)->timer);
}

static void hd44780_close(struct link *link)
{
	struct hd44780 *self = hd44780_of(link);

	if (self->lcd.state != LCD_STALE)
		expander_release(&self->lcd.expander);
	if (link->fd >= 0)
		close(link->fd);
}

const struct link_ops hd44780_ops = {
	.name = "hd44780",
	.size = sizeof(struct hd44780),
	.speed = 1000000, /* it is busy until its bytes have left, and needs no other pacing */
	.timeout = MSEC(400),
	.open = hd44780_open,
	.opened = hd44780_opened,
	.transfer = hd44780_transfer,
	.stop = hd44780_stop,
	.close = hd44780_close,
};

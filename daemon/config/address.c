#include "daemon/config/address.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/readers.h"
#include "lib/base/words.h"

#define DEFAULT_SIM_MODEL "LK204-25"
#define I2C_BUS_PREFIX "/dev/i2c-"

enum { LAST_I2C_ADDRESS = 0x77 };

static bool is_host(const char *host)
{
	const char *colon = strchr(host, ':');

	for (const char *at = host; *at != '\0'; at++)
		if (!isalnum((uint8_t)*at) && !strchr(".-_:%", *at))
			return false;
	/* An IPv6 address has several colons; a single one would be a port's. */
	return *host != '\0' && (!colon || strchr(colon + 1, ':'));
}

/* Takes the first `size` bytes as a name or an address, which may be in brackets. */
static bool copy_host(char host[SETTING_SIZE], const char *text, size_t size)
{
	const size_t brackets = size >= 2 && text[0] == '[' && text[size - 1] == ']';

	if (size >= SETTING_SIZE)
		return false;
	word_copy(host, size - 2 * brackets + 1, text + brackets);
	return is_host(host);
}

bool read_host(const struct param *key, const char *text, void *to, struct fault *fault)
{
	char host[SETTING_SIZE];

	if (!copy_host(host, text, strlen(text)))
		return fail(fault, FAULT_INVALID,
			    "must be just a name or an address; port, tls and username have keys "
			    "of their own");
	return read_text(key, host, to, fault);
}

static bool parse_tcp(struct link_config *link, const char *text, struct fault *fault)
{
	const char *colon = strrchr(text, ':');
	int32_t port;

	link->kind = LINK_TCP;
	if (!colon || !text_to_whole(colon + 1, 1, UINT16_MAX, &port) ||
	    !copy_host(link->target, text, (size_t)(colon - text)))
		return fail(fault, FAULT_INVALID,
			    "must be tcp://HOST:PORT, with a port from 1 to 65535");
	if (*text != '[' && strchr(link->target, ':'))
		return fail(fault, FAULT_INVALID,
			    "an IPv6 address needs brackets, as in tcp://[::1]:2000");
	link->port = (uint16_t)port;
	return true;
}

static bool parse_sim(struct link_config *link, const char *name, struct fault *fault)
{
	struct model model;

	link->kind = LINK_SIM;
	return model_named(&model, name, 0, fault) && WORD_COPY(link->target, model.name);
}

static bool parse_usb(struct link_config *link, const char *serial, struct fault *fault)
{
	link->kind = LINK_USB;
	if (*serial == '\0' || *serial == ' ')
		return fail(fault, FAULT_INVALID,
			    "the serial number must come straight after usb: (orbitalctl scan "
			    "shows it)");
	return WORD_COPY(link->target, serial);
}

static bool parse_path(struct link_config *link, const char *path, struct fault *fault)
{
	const char *bus = path;
	int32_t number;

	link->kind = word_skip(&bus, I2C_BUS_PREFIX) ? LINK_I2C : LINK_SERIAL;
	if (link->kind == LINK_I2C && !text_to_whole(bus, 0, INT32_MAX, &number))
		return fail(fault, FAULT_INVALID,
			    "an I²C bus is " I2C_BUS_PREFIX "N; the address goes in i2c_address");
	return WORD_COPY(link->target, path);
}

static bool parse_hd44780(struct link_config *link, const char *bus, struct fault *fault)
{
	if (!parse_path(link, bus, fault))
		return false;
	if (link->kind != LINK_I2C)
		return fail(
			fault, FAULT_INVALID,
			"an I²C bus must come straight after hd44780:, as in hd44780:/dev/i2c-1");
	link->kind = LINK_HD44780;
	return true;
}

static bool parse_device(struct link_config *link, const char *text, struct fault *fault)
{
	if (*text == '/' || strncmp(text, "./", 2) == 0)
		return parse_path(link, text, fault);
	if (word_skip(&text, "tcp://"))
		return parse_tcp(link, text, fault);
	if (word_skip(&text, "hd44780:"))
		return parse_hd44780(link, text, fault);
	if (word_skip(&text, "usb:"))
		return parse_usb(link, text, fault);
	if (word_skip(&text, "sim:"))
		return parse_sim(link, text, fault);
	if (strcasecmp(text, "sim") == 0)
		return parse_sim(link, DEFAULT_SIM_MODEL, fault);
	link->kind = LINK_USB;
	return strcasecmp(text, "usb") == 0 ||
	       fail(fault, FAULT_INVALID,
		    "must be a path such as /dev/serial0 or /dev/i2c-1, or usb, usb:SERIAL, "
		    "tcp://HOST:PORT, sim or sim:MODEL; a plain LCD is hd44780:/dev/i2c-1");
}

bool read_device(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	static const struct param as_written = { .size = SETTING_SIZE };
	struct link_config *link = to;
	struct link_config parsed = *link;

	if (!read_some_text(&as_written, text, parsed.device, fault) ||
	    !parse_device(&parsed, text, fault))
		return false;
	*link = parsed;
	return true;
}

/*
 * The manuals include the read/write bit, which doubles an address. That form is assumed for their
 * two defaults, and for an even number that is too high to be a 7-bit address.
 */
static bool is_8_bit_address(unsigned long address)
{
	return address == 0x50 || address == 0x5C ||
	       (address > LAST_I2C_ADDRESS && address <= UINT8_MAX && address % 2 == 0);
}

bool read_i2c_address(UNUSED const struct param *key, const char *text, void *to,
		      struct fault *fault)
{
	/* i2cdetect prints 28 for 0x28, so a bare number could be meant either way. */
	if (!word_skip(&text, "0x") || text[strspn(text, HEX_DIGITS)] != '\0')
		return fail(fault, FAULT_INVALID, "must be hexadecimal, with 0x in front: 0x28");

	const unsigned long address = strtoul(text, NULL, 16);
	const bool halve = is_8_bit_address(address);

	if (address == 0 || (address > LAST_I2C_ADDRESS && !halve))
		return fail(fault, FAULT_INVALID,
			    "must be from 0x01 to 0x77, as i2cdetect shows it: the manuals' 0x50 "
			    "is 0x28 to Linux");
	*(uint8_t *)to = (uint8_t)(halve ? address / 2 : address);
	return true;
}

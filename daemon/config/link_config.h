/* Where a display is, and how it is reached. */
#pragma once

#include "daemon/config/bounds.h"
#include "lib/base/usec.h"
#include "lib/hd44780/backpack.h"

enum link_kind {
	LINK_SERIAL,
	LINK_USB,
	LINK_I2C,
	LINK_TCP,
	LINK_SIM,
	LINK_HD44780,
	LINK_INPUT, /* to an input device, rather than a display */
};

struct hd44780_config {
	enum backpack_id backpack;
	uint32_t rate; /* of the bus, in Hz, unless the kernel says it */
	uint8_t cols, rows;
	usec_t check_interval;
};

static inline bool hd44780_config_equal(const struct hd44780_config *a,
					const struct hd44780_config *b)
{
	return a->backpack == b->backpack && a->rate == b->rate && a->cols == b->cols &&
	       a->rows == b->rows && a->check_interval == b->check_interval;
}

struct link_config {
	enum link_kind kind;
	char device[SETTING_SIZE]; /* as it was written */
	/* The path, USB serial number ("" for any), host, or simulated model (never ""). */
	char target[SETTING_SIZE];
	uint16_t port;
	uint32_t baud;
	uint8_t i2c_address; /* as Linux counts */
	struct hd44780_config hd44780;
};

static inline bool link_kind_is_i2c(enum link_kind kind)
{
	return kind == LINK_I2C || kind == LINK_HD44780;
}

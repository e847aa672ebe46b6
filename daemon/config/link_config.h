/* Where a display is, and how it is reached. */
#pragma once

#include "daemon/config/bounds.h"

enum link_kind { LINK_SERIAL, LINK_USB, LINK_I2C, LINK_TCP, LINK_SIM };

struct link_config {
	enum link_kind kind;
	char device[SETTING_SIZE]; /* as it was written */
	/* The path, USB serial number ("" for any), host, or simulated model (never ""). */
	char target[SETTING_SIZE];
	uint16_t port;
	uint32_t baud;
	uint8_t i2c_address; /* as Linux counts */
};

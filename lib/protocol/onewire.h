/* The display's 1-Wire bridge, and the thermometers behind it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/protocol/command.h"

enum {
	MAX_PROBES = 32,
	ONEWIRE_MAX_BYTES = 32, /* of one transaction, either way */
	ONEWIRE_ID_SIZE = sizeof("28-0000075a3f1c"),
	SCRATCHPAD_SIZE = 9,
};

#define CONVERSION_TIME MSEC(750)

enum onewire_flag { ONEWIRE_RESET = 1 << 0, ONEWIRE_CHECK_CRC = 1 << 1, ONEWIRE_ADD_CRC = 1 << 3 };

/* The first byte of every packet's payload. */
enum onewire_status {
	ONEWIRE_OK,
	ONEWIRE_UNKNOWN_COMMAND,
	ONEWIRE_NO_DEVICE,
	ONEWIRE_SEARCH_FAILED,
};

enum onewire_family {
	FAMILY_DS18S20 = 0x10,
	FAMILY_DS1822 = 0x22,
	FAMILY_DS18B20 = 0x28,
	FAMILY_DS1825 = 0x3B,
	FAMILY_DS28EA00 = 0x42,
};

/* In the bus's order: family, serial number from its low byte, CRC. */
struct onewire_address {
	uint8_t bytes[8];
};

static inline size_t onewire_bytes(uint8_t bits)
{
	return (bits + 7U) / 8;
}

/* Over data that ends with its own CRC, this gives 0. */
uint8_t onewire_crc(const uint8_t *bytes, size_t size);

const char *onewire_status_text(uint8_t status);

bool onewire_address_valid(const struct onewire_address *address);
bool onewire_address_equal(const struct onewire_address *a, const struct onewire_address *b);
bool onewire_is_thermometer(const struct onewire_address *address);

/* An address as Linux spells it, and back. */
void onewire_format_id(const struct onewire_address *address, char id[ONEWIRE_ID_SIZE]);
bool onewire_parse_id(const char *id, struct onewire_address *address);

/* Adds the transaction that starts every thermometer's conversion, or that reads one's result. */
void onewire_add_convert(struct message *message);
void onewire_add_read(struct message *message, const struct onewire_address *address);

enum probe_result {
	READING_GOOD,
	READING_POWER_ON, /* 85 degrees, from a thermometer that has not converted since a reset */
	READING_ABSENT,
	READING_BAD_CRC,
	READING_SHORTED,
	READING_IMPLAUSIBLE,
};

/* Sets `celsius` only for READING_GOOD. */
enum probe_result onewire_decode(uint8_t family, const uint8_t scratchpad[SCRATCHPAD_SIZE],
				 double *celsius);

const char *reading_text(enum probe_result reading);

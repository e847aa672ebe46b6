#include "lib/protocol/onewire.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/words.h"

enum { MATCH_ROM = 0x55, SKIP_ROM = 0xCC, CONVERT = 0x44, READ_SCRATCHPAD = 0xBE };

/* Places in a scratchpad. A DS18B20 calls the last two reserved, but fills them in alike. */
enum { CONFIGURATION = 4, COUNT_REMAIN = 6, COUNT_PER_DEGREE = 7 };

uint8_t onewire_crc(const uint8_t *bytes, size_t size)
{
	uint8_t crc = 0;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		for (uint8_t bit = 0; bit < 8; bit++)
			crc = (uint8_t)(crc >> 1 ^ (crc & 1 ? 0x8C : 0));
	}
	return crc;
}

const char *onewire_status_text(uint8_t status)
{
	static const char *const texts[] = {
		[ONEWIRE_OK] = "success",
		[ONEWIRE_UNKNOWN_COMMAND] = "the display does not know that 1-Wire command",
		[ONEWIRE_NO_DEVICE] = "no device on the 1-Wire bus",
		[ONEWIRE_SEARCH_FAILED] = "the 1-Wire search failed",
	};

	return status < ARRAY_SIZE(texts) ? texts[status] : "an unknown 1-Wire error";
}

bool onewire_address_valid(const struct onewire_address *address)
{
	return address->bytes[0] != 0 && onewire_crc(address->bytes, sizeof(address->bytes)) == 0;
}

bool onewire_address_equal(const struct onewire_address *a, const struct onewire_address *b)
{
	return memcmp(a->bytes, b->bytes, sizeof(a->bytes)) == 0;
}

bool onewire_is_thermometer(const struct onewire_address *address)
{
	const uint8_t family = address->bytes[0];

	return family == FAMILY_DS18S20 || family == FAMILY_DS1822 || family == FAMILY_DS18B20 ||
	       family == FAMILY_DS1825 || family == FAMILY_DS28EA00;
}

void onewire_format_id(const struct onewire_address *address, char id[ONEWIRE_ID_SIZE])
{
	const uint8_t *b = address->bytes;

	snprintf(id, ONEWIRE_ID_SIZE, "%02x-%02x%02x%02x%02x%02x%02x", b[0], b[6], b[5], b[4], b[3],
		 b[2], b[1]);
}

bool onewire_parse_id(const char *id, struct onewire_address *address)
{
	char digits[ONEWIRE_ID_SIZE];
	uint8_t bytes[7];
	size_t size;

	if (strlen(id) != ONEWIRE_ID_SIZE - 1 || id[2] != '-')
		return false;
	WORD_COPY(digits, id);
	digits[2] = ' ';
	if (!word_to_bytes(digits, bytes, sizeof(bytes), &size) || size != sizeof(bytes))
		return false;
	address->bytes[0] = bytes[0];
	for (size_t i = 1; i < 7; i++)
		address->bytes[i] = bytes[7 - i];
	address->bytes[7] = onewire_crc(address->bytes, 7);
	return onewire_address_valid(address);
}

void onewire_add_convert(struct message *message)
{
	const uint8_t args[] = { ONEWIRE_RESET, 2 * 8, 0, SKIP_ROM, CONVERT };

	message_add(message, CMD_ONEWIRE_TRANSACTION, args, sizeof(args));
}

void onewire_add_read(struct message *message, const struct onewire_address *address)
{
	uint8_t args[13] = { ONEWIRE_RESET | ONEWIRE_CHECK_CRC, 10 * 8, SCRATCHPAD_SIZE * 8,
			     MATCH_ROM };

	memcpy(&args[4], address->bytes, sizeof(address->bytes));
	args[12] = READ_SCRATCHPAD;
	message_add(message, CMD_ONEWIRE_TRANSACTION, args, sizeof(args));
}

static bool all_bytes_are(const uint8_t *scratchpad, uint8_t value)
{
	for (size_t i = 0; i < SCRATCHPAD_SIZE; i++)
		if (scratchpad[i] != value)
			return false;
	return true;
}

/* Half degrees, made finer by what its counter had left. */
static double ds18s20_celsius(int32_t raw, const uint8_t *scratchpad)
{
	const int32_t per_degree = scratchpad[COUNT_PER_DEGREE];
	const int32_t remain = scratchpad[COUNT_REMAIN];

	if (per_degree == 0 || remain > per_degree)
		return raw / 2.0;
	return (raw & ~1) / 2.0 - 0.25 + (double)(per_degree - remain) / per_degree;
}

/* Sixteenths of a degree, whose lowest bits mean nothing below the full resolution. */
static double ds18b20_celsius(int32_t raw, const uint8_t *scratchpad)
{
	const int32_t undefined_bits = 3 - (scratchpad[CONFIGURATION] >> 5 & 3);

	return (raw & -(1 << undefined_bits)) / 16.0;
}

enum probe_result onewire_decode(uint8_t family, const uint8_t scratchpad[SCRATCHPAD_SIZE],
				 double *celsius)
{
	const int32_t raw = (int16_t)(scratchpad[0] | scratchpad[1] << 8);

	if (all_bytes_are(scratchpad, 0xFF))
		return READING_ABSENT;
	if (all_bytes_are(scratchpad, 0x00))
		return READING_SHORTED;
	if (onewire_crc(scratchpad, SCRATCHPAD_SIZE) != 0)
		return READING_BAD_CRC;

	const double value = family == FAMILY_DS18S20 ? ds18s20_celsius(raw, scratchpad)
						      : ds18b20_celsius(raw, scratchpad);

	/*
	 * A DS18B20 that has measured 85 degrees has 0x10 here. A DS18S20 has 0x0C either way, so
	 * its exact 85.0 is always withheld.
	 */
	if (value == 85.0 && scratchpad[COUNT_REMAIN] == 0x0C)
		return READING_POWER_ON;
	if (value < -55.5 || value > 125.5)
		return READING_IMPLAUSIBLE;
	*celsius = value;
	return READING_GOOD;
}

const char *reading_text(enum probe_result reading)
{
	static const char *const texts[] = {
		[READING_GOOD] = "good",
		[READING_POWER_ON] = "it gave its power-on value; check its supply",
		[READING_ABSENT] = "it is not on the bus",
		[READING_BAD_CRC] = "its reading failed the CRC check",
		[READING_SHORTED] = "it read all zeros; the bus may be shorted",
		[READING_IMPLAUSIBLE] = "its reading is outside its range",
	};

	return texts[reading];
}

#include "lib/protocol/onewire.h"
#include "tests/unit/protocol.h"

#define UNTOUCHED 1000.0

static void the_crc_is_the_dallas_one(void)
{
	const uint8_t rom[] = { 0x02, 0x1C, 0xB8, 0x01, 0x00, 0x00, 0x00, 0xA2 };

	CHECK_INT(onewire_crc(rom, 7), 0xA2);
	CHECK_INT(onewire_crc(rom, 8), 0);
	CHECK_INT(onewire_crc((const uint8_t *)"123456789", 9), 0xA1);
}

static void an_id_is_spelt_as_linux_spells_it(void)
{
	struct onewire_address address, other;
	char id[ONEWIRE_ID_SIZE];

	CHECK(onewire_parse_id("02-00000001B81C", &other));
	CHECK_BYTES(other.bytes, 8, "02 1C B8 01 00 00 00 A2");
	CHECK(!onewire_is_thermometer(&other));

	CHECK(onewire_parse_id("28-0000075A3f1c", &address));
	CHECK_BYTES(address.bytes, 8, "28 1C 3F 5A 07 00 00 6A");
	CHECK(onewire_is_thermometer(&address));
	onewire_format_id(&address, id);
	CHECK_STRING(id, "28-0000075a3f1c");

	CHECK(onewire_address_equal(&address, &address));
	CHECK(!onewire_address_equal(&address, &other));
}

static void a_wrong_id_or_address_is_refused(void)
{
	static const char *const ids[] = {
		"",
		"28-0000075a3f1",
		"28-0000075a3f1c0",
		"28.0000075a3f1c",
		"28-0000075a3f1g",
		"28-00 00 075a3f",
		"00-000000000000",
	};
	struct onewire_address address = { { 0x02, 0x1C, 0xB8, 0x01, 0x00, 0x00, 0x00, 0xA3 } };

	CHECK(!onewire_address_valid(&address));
	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		if (onewire_parse_id(ids[i], &address))
			FAIL("\"%s\" was taken for an id", ids[i]);
}

static void transactions_count_bits(void)
{
	struct onewire_address address;
	struct message convert = { 0 }, read = { 0 };

	onewire_add_convert(&convert);
	CHECK_BYTES(convert.bytes, convert.size, "FE C8 01 01 10 00 CC 44");
	CHECK(onewire_parse_id("28-0000075a3f1c", &address));
	onewire_add_read(&read, &address);
	CHECK_BYTES(read.bytes, read.size, "FE C8 01 03 50 48 55 28 1C 3F 5A 07 00 00 6A BE");
}

static void check_reading(uint8_t family, const char *hex, enum probe_result wanted, double degrees)
{
	uint8_t scratchpad[SCRATCHPAD_SIZE];
	double celsius = UNTOUCHED;

	CHECK_INT(from_hex(hex, scratchpad, sizeof(scratchpad)), 9);
	CHECK_STRING(reading_text(onewire_decode(family, scratchpad, &celsius)),
		     reading_text(wanted));
	if (celsius != degrees) /* sixteenths are exact */
		FAIL("%s is %g, not %g", hex, celsius, degrees);
}

static void every_family_reads_above_and_below_zero(void)
{
	static const struct {
		uint8_t family;
		const char *scratchpad;
		double celsius;
	} readings[] = {
		{ 0x28, "D0 07 4B 46 7F FF 10 10 55", 125 },
		{ 0x28, "91 01 4B 46 7F FF 0F 10 25", 25.0625 },
		{ 0x28, "08 00 4B 46 7F FF 08 10 D9", 0.5 },
		{ 0x28, "00 00 4B 46 7F FF 10 10 69", 0 },
		{ 0x28, "F8 FF 4B 46 7F FF 08 10 F8", -0.5 },
		{ 0x28, "5E FF 4B 46 7F FF 02 10 B6", -10.125 },
		{ 0x28, "6F FE 4B 46 7F FF 01 10 61", -25.0625 },
		{ 0x28, "90 FC 4B 46 7F FF 10 10 EE", -55 },
		{ 0x22, "A2 00 4B 46 7F FF 0E 10 E5", 10.125 },
		{ 0x22, "FF FF 4B 46 7F FF 01 10 9A", -0.0625 },
		{ 0x22, "6F FE 4B 46 7F FF 01 10 61", -25.0625 },
		/* At 9, 10 and 11 bits, the bits below are undefined. */
		{ 0x28, "97 01 4B 46 1F FF 09 10 8C", 25 },
		{ 0x28, "97 01 4B 46 3F FF 09 10 FC", 25.25 },
		{ 0x28, "97 01 4B 46 5F FF 09 10 6C", 25.375 },
		{ 0x28, "5F FF 4B 46 1F FF 01 10 30", -10.5 },
		{ 0x10, "32 00 4B 46 FF FF 0C 10 6B", 25 },
		{ 0x10, "01 00 4B 46 FF FF 04 10 24", 0.5 },
		{ 0x10, "00 00 4B 46 FF FF 0C 10 11", 0 },
		{ 0x10, "FF FF 4B 46 FF FF 04 10 BC", -0.5 },
		{ 0x10, "CE FF 4B 46 FF FF 0C 10 75", -25 },
		{ 0x10, "92 FF 4B 46 FF FF 0C 10 57", -55 },
		/* The counter refines a half degree, unless it is 0. */
		{ 0x10, "CE FF 4B 46 FF FF 0A 10 DF", -24.875 },
		{ 0x10, "CF FF 4B 46 FF FF 0C 00 AB", -24.5 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(readings); i++)
		check_reading(readings[i].family, readings[i].scratchpad, READING_GOOD,
			      readings[i].celsius);
}

static void the_power_on_value_is_withheld_and_a_true_85_is_not(void)
{
	check_reading(0x28, "50 05 4B 46 7F FF 0C 10 1C", READING_POWER_ON, UNTOUCHED);
	check_reading(0x28, "50 05 4B 46 7F FF 10 10 BD", READING_GOOD, 85);
	check_reading(0x22, "50 05 4B 46 7F FF 0C 10 1C", READING_POWER_ON, UNTOUCHED);
	check_reading(0x10, "AA 00 4B 46 FF FF 0C 10 87", READING_POWER_ON, UNTOUCHED);
}

static void a_faulty_bus_gives_no_number(void)
{
	check_reading(0x28, "FF FF FF FF FF FF FF FF FF", READING_ABSENT, UNTOUCHED);
	check_reading(0x28, "00 00 00 00 00 00 00 00 00", READING_SHORTED, UNTOUCHED);
	check_reading(0x28, "51 05 4B 46 7F FF 10 10 BD", READING_BAD_CRC, UNTOUCHED);
	check_reading(0x28, "FF 07 4B 46 7F FF 01 10 2F", READING_IMPLAUSIBLE, UNTOUCHED);
	check_reading(0x28, "00 FC 4B 46 7F FF 10 10 28", READING_IMPLAUSIBLE, UNTOUCHED);
}

static void every_error_code_has_a_text(void)
{
	CHECK_CONTAINS(onewire_status_text(0x01), "does not know");
	CHECK_CONTAINS(onewire_status_text(0x02), "no device");
	CHECK_CONTAINS(onewire_status_text(0x03), "search failed");
	CHECK_CONTAINS(onewire_status_text(0x04), "unknown");
}

int main(void)
{
	RUN(the_crc_is_the_dallas_one);
	RUN(an_id_is_spelt_as_linux_spells_it);
	RUN(a_wrong_id_or_address_is_refused);
	RUN(transactions_count_bits);
	RUN(every_family_reads_above_and_below_zero);
	RUN(the_power_on_value_is_withheld_and_a_true_85_is_not);
	RUN(a_faulty_bus_gives_no_number);
	RUN(every_error_code_has_a_text);
}

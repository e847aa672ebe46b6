#include "daemon/config/decode.h"

#include <string.h>
#include <utf8proc.h>

#include "lib/base/utf8.h"

enum {
	BYTE_ORDER_MARK = 0xFEFF,
	HIGH_SURROGATE = 0xD800,
	LOW_SURROGATE = 0xDC00,
	SURROGATES_OF_A_KIND = 0x400,
	LAST_CHARACTER = 0x10FFFF,
	DOS_END_OF_FILE = 0x1A,
};

struct encoding {
	size_t unit; /* bytes */
	bool big_endian;
};

struct decoder {
	struct encoding encoding;
	const char *at, *end;
	struct buffer text;
	uint32_t line;
	uint32_t previous;
};

static uint32_t unit_at(const char *bytes, struct encoding encoding)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < encoding.unit; i++)
		unit = unit << 8 | (uint8_t)bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
	return unit;
}

/* A file begins with a byte-order mark or with ASCII, and either reveals UTF-16 or UTF-32. */
static struct encoding detect(const char *bytes, size_t size)
{
	static const struct encoding wide[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true }
	};

	for (size_t i = 0; i < ARRAY_SIZE(wide); i++) {
		const uint32_t first = size >= wide[i].unit ? unit_at(bytes, wide[i]) : 0;

		if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
			return wide[i];
	}
	return (struct encoding){ .unit = 1 };
}

static bool ends_line(uint32_t ch)
{
	return ch == '\n' || ch == '\r' || ch == 0x85 || ch == 0x2028 || ch == 0x2029;
}

/* Adds a character. Returns false for a NUL, which means that the file is binary. */
static bool put(struct decoder *decoder, uint32_t ch)
{
	const bool second_half = ch == '\n' && decoder->previous == '\r';

	decoder->previous = ch;
	/* Byte-order marks also occur in mid-file, where files were joined. */
	if (second_half || ch == BYTE_ORDER_MARK ||
	    (ch == DOS_END_OF_FILE && decoder->at == decoder->end))
		return true;
	if (ends_line(ch))
		decoder->line++;
	utf8_add(&decoder->text, ends_line(ch) ? '\n' : ch);
	return ch != 0;
}

/* 0 if the file ends first. */
static uint32_t next_unit(struct decoder *decoder)
{
	if ((size_t)(decoder->end - decoder->at) < decoder->encoding.unit)
		return 0;
	decoder->at += decoder->encoding.unit;
	return unit_at(decoder->at - decoder->encoding.unit, decoder->encoding);
}

static bool is_surrogate(uint32_t unit, uint32_t kind)
{
	return unit >= kind && unit < kind + SURROGATES_OF_A_KIND;
}

static bool decode_wide_character(struct decoder *decoder)
{
	const uint32_t unit = next_unit(decoder);

	if (!is_surrogate(unit, HIGH_SURROGATE))
		return unit <= LAST_CHARACTER && !is_surrogate(unit, LOW_SURROGATE) &&
		       put(decoder, unit);

	const uint32_t low = next_unit(decoder);

	return is_surrogate(low, LOW_SURROGATE) &&
	       put(decoder, 0x10000 + ((unit - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE));
}

static bool is_written_in(const char *alphabet, const char *at, const char *end)
{
	static const char signs[] = "\u00A0€‚„…‹‘’“”•–—™›¡¢£¥§©«®°±²³´µ·»¼½¾¿ºª×÷";

	while (at < end) {
		char ch[5] = "";

		utf8proc_encode_char(utf8proc_tolower((int32_t)utf8_next(&at, at + 1)),
				     (uint8_t *)ch);
		if (!strstr(alphabet, ch) && !strstr(signs, ch))
			return false;
	}
	return true;
}

/*
 * Whether a run of bytes above ASCII makes sense as Windows-1252. Cyrillic, Greek and East Asian
 * code pages give a jumble of several languages' letters, and UTF-8 gives the likes of "Ã©".
 */
static bool is_western(const char *run, const char *end)
{
	static const char *const alphabets[] = {
		"äöüßåæø", "àâæçéèêëîïôœùûüÿ", "áéíóúüñ", "áâãàçéêíóôõú", "àèéìòù", "áðéíóúýþæöø",
	};

	for (const char *at = run; at < end;) {
		const char *start = at;

		utf8_next(&at, end);
		/* In UTF-8, Latin letters and punctuation begin with these bytes. */
		if (at - start > 1 && ((uint8_t)*start <= 0xC5 || (uint8_t)*start == 0xE2))
			return false;
	}
	for (size_t i = 0; i < ARRAY_SIZE(alphabets); i++)
		if (is_written_in(alphabets[i], run, end))
			return true;
	return end - run <= 2;
}

static bool decode_1252(struct decoder *decoder, const char *end)
{
	while (decoder->at < end) {
		const char *run_end = decoder->at;

		while (run_end < end && (uint8_t)*run_end >= 0x80)
			run_end++;
		if (run_end > decoder->at && !is_western(decoder->at, run_end)) {
			put(decoder, UNDECODED);
			decoder->at = run_end;
			continue;
		}
		do {
			if (!put(decoder, utf8_next(&decoder->at, decoder->at + 1)))
				return false;
		} while (decoder->at < run_end);
	}
	return true;
}

/* A line is judged whole, since two characters of Windows-1252 can pass for one of UTF-8. */
static bool decode_narrow_line(struct decoder *decoder)
{
	const char *plain = decoder->at;

	/* Printable ASCII is the same in each encoding, and is copied at once. */
	while (plain < decoder->end && *plain >= ' ' && *plain <= '~')
		plain++;
	if (plain > decoder->at && plain < decoder->end && (*plain == '\n' || *plain == '\r')) {
		buffer_add(&decoder->text, decoder->at, (size_t)(plain - decoder->at));
		decoder->previous = (uint8_t)plain[-1];
		decoder->at = plain;
	}

	const char *end = decoder->at + 1;

	while (end < decoder->end && end[-1] != '\n' && end[-1] != '\r')
		end++;
	if (!utf8_is_valid(decoder->at, (size_t)(end - decoder->at)))
		return decode_1252(decoder, end);
	while (decoder->at < end)
		if (!put(decoder, utf8_next(&decoder->at, end)))
			return false;
	return true;
}

char *decode_text(const char *bytes, size_t size, uint32_t start, struct mistakes *mistakes)
{
	struct decoder decoder = {
		.encoding = detect(bytes, size), .at = bytes, .end = bytes + size, .line = start + 1
	};
	const bool wide = decoder.encoding.unit > 1;

	if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
		decoder.at += 3;
	while (decoder.at < decoder.end) {
		if (wide ? decode_wide_character(&decoder) : decode_narrow_line(&decoder))
			continue;
		mistake_at(mistakes, decoder.line,
			   "this is not text: %s; save the file again as UTF-8",
			   wide ? "its UTF-16 or UTF-32 is damaged here" : "it has a NUL byte");
		buffer_finish(&decoder.text);
		return NULL;
	}
	buffer_add_string(&decoder.text, "\n");
	return buffer_take(&decoder.text);
}

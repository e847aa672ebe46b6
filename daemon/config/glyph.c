/* The [glyph] sections, and the spelling of a character and of its pixels. */
#include <stdlib.h>
#include <string.h>

#include "daemon/config/field.h"
#include "daemon/config/readers.h"
#include "daemon/config/sections.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

bool read_char(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	const char *digits = text;
	const bool is_code = word_skip(&digits, "U+") && strlen(digits) >= 4 &&
			     strlen(digits) <= 6 && digits[strspn(digits, HEX_DIGITS)] == '\0';
	const unsigned long code = is_code ? strtoul(digits, NULL, 16) : 0;
	struct buffer spelt = { 0 };

	if (code > 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF))
		utf8_add(&spelt, (uint32_t)code);

	const bool ok = glyph_read_char(is_code ? buffer_string(&spelt) : text, to, fault);

	buffer_finish(&spelt);
	return ok;
}

bool read_pixels(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	char *copy = xstrdup(text);
	struct pattern pattern;
	size_t count = 0;
	bool ok = true;

	for (char *rest = copy, *word; ok && (word = strsep(&rest, " ,"));) {
		int32_t number;

		if (*word == '\0')
			continue;
		if (count == CELL_HEIGHT)
			ok = false;
		else if (pattern_row_parse(word, &pattern.rows[count]))
			count++;
		else if ((ok = text_to_whole(word, 0, FULL_ROW, &number)))
			pattern.rows[count++] = (uint8_t)number;
	}
	free(copy);
	if (!ok || count < CELL_HEIGHT)
		return fail(
			fault, FAULT_INVALID,
			"must be %d rows with blanks between them, each a number from 0 to %d or "
			"a picture such as .X.X. (a # after a blank begins a comment)",
			CELL_HEIGHT, FULL_ROW);
	*(struct pattern *)to = pattern;
	return true;
}

static const struct param glyph_keys[] = {
	{ "pixels", PARAM_STRING, .read = read_pixels, .has_syntax = true, .required = true,
	  .help = "8 rows with blanks between them: numbers from 0 to 31, or pictures such as "
		  "`.X.X.`." },
	{ .help = "Gives a [character](content.md#characters) a picture of your own. CHAR is "
		  "the character, or its code as in `U+E000`." },
};

static void section_read_glyph(struct parser *parser, const struct section *section,
			       struct display_config *display)
{
	struct pattern pattern = { 0 };
	struct fault fault;
	uint32_t ch;

	keys_read(glyph_keys, section, &pattern, parser->mistakes);
	if (!section_find(section, "pixels"))
		mistake_at(parser->mistakes, section->line, "a glyph needs pixels");
	if (!read_char(NULL, section->detail, &ch, &fault) ||
	    (glyphs_find(&display->glyphs, ch) &&
	     !fail(&fault, FAULT_INVALID, "this character has a [glyph] already")) ||
	    !glyphs_define(&display->glyphs, ch, pattern, &fault))
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
}

const struct section_kind glyph_section = {
	.name = "glyph",
	.words = "DISPLAY CHAR",
	.keys = glyph_keys,
	.case_matters = true,
	.read_part = section_read_glyph,
};

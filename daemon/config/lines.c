/* No message quotes a line, because any line might hold a password. */
#include "daemon/config/lines.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "daemon/base/json.h"
#include "daemon/config/decode.h"
#include "lib/base/alloc.h"
#include "lib/base/fault.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

struct reader {
	struct outline *outline;
	struct mistakes *mistakes;
	uint32_t line;
	struct section *section; /* NULL before the first heading and after a bad one */
	bool seen_heading;
};

/* The character that `text` begins with, or 0 at its end. */
static uint32_t peek(const char *text, size_t *size)
{
	const char *at = text;

	*size = *text != '\0';
	if (isascii(*text)) /* nearly all is, and a reload must be quick */
		return (uint32_t)*text;

	const uint32_t ch = utf8_next(&at, text + strnlen(text, 4));

	*size = (size_t)(at - text);
	return ch;
}

/* Text pasted from a web page brings no-break and zero-width spaces with it. */
static bool is_blank(uint32_t ch)
{
	if (ch < 0x80)
		return ch == ' ' || ch == '\t' || ch == '\v' || ch == '\f';
	return ch == 0x200B || utf8proc_category((int32_t)ch) == UTF8PROC_CATEGORY_ZS;
}

char *copy_with_plain_blanks(const char *text)
{
	struct buffer copy = { 0 };
	size_t size;

	for (uint32_t ch; (ch = peek(text, &size)) != 0; text += size)
		utf8_add(&copy, is_blank(ch) ? ' ' : ch);
	return buffer_take(&copy);
}

static char *skip_blanks(char *text)
{
	size_t size;

	while (is_blank(peek(text, &size)))
		text += size;
	return text;
}

static char *skip_word(char *text)
{
	size_t size;

	while (*text != '\0' && !is_blank(peek(text, &size)))
		text += size;
	return text;
}

static bool is_comment(const char *text)
{
	return *text == ';' || *text == '#';
}

/* Removes the blanks at both ends and, if asked, a comment that follows a blank. */
static char *trim(char *text, bool comment)
{
	char *start = skip_blanks(text);
	char *end = text;

	for (char *word = start; *word != '\0'; word = skip_blanks(end)) {
		if (comment && word > text && is_comment(word))
			break;
		end = skip_word(word);
	}
	*end = '\0';
	return MIN(start, end);
}

/* Ends the first word of `*text`, and moves on to the next. */
static char *take_word(char **text)
{
	char *word = *text;
	char *end = skip_word(word);

	*text = skip_blanks(end);
	*end = '\0';
	return word;
}

/* The first `closer` that has nothing after it but a comment. */
static char *find_closer(char *text, char closer)
{
	for (char *at = strchr(text, closer); at; at = strchr(at + 1, closer)) {
		const char *after = skip_blanks(at + 1);

		/* Within quotes, "; may as well be part of the value. */
		if (*after == '\0' || (is_comment(after) && (after > at + 1 || closer != '"')))
			return at;
	}
	return NULL;
}

static bool is_enclosed(const char *text, const char *opener, const char *closer)
{
	const size_t size = strlen(text);

	return size >= strlen(opener) + strlen(closer) &&
	       strncmp(text, opener, strlen(opener)) == 0 &&
	       strcmp(text + size - strlen(closer), closer) == 0;
}

static bool check_characters(const char *text, struct fault *fault)
{
	size_t size;

	for (uint32_t ch; (ch = peek(text, &size)) != 0; text += size) {
		if (ch == UNDECODED)
			return fail(fault, FAULT_INVALID,
				    "some of this line is neither UTF-8 nor Windows-1252; type it "
				    "again, and save the file as UTF-8");
		if (ch != '\t' && (ch < ' ' || ch > '~') && utf8_is_control(ch))
			return fail(fault, FAULT_INVALID,
				    "there is an invisible control character (U+%04" PRIX32 ")",
				    ch);
	}
	return true;
}

static bool check_unquoted(const char *value, struct fault *fault)
{
	size_t size;
	const uint32_t first = peek(value, &size);

	if ((first >= u'‘' && first <= u'‟') || is_enclosed(value, "«", "»") ||
	    is_enclosed(value, "»", "«"))
		return fail(fault, FAULT_INVALID,
			    "typographic quotes do not quote; use plain ones (\") instead, or "
			    "around them if they are meant");
	if (is_enclosed(value, "'", "'"))
		return fail(fault, FAULT_INVALID,
			    "single quotes do not quote; use double ones (\") instead, or around "
			    "them if they are meant");
	return true;
}

/* `text` is all that follows the equals sign. */
static bool read_value(char *text, const char **value, struct fault *fault)
{
	char *start = skip_blanks(text);

	if (start > text && is_comment(start))
		return fail(fault, FAULT_INVALID,
			    "there is only a comment after the =; a value that begins with ; or # "
			    "needs double quotes");
	if (*start != '"') {
		*value = trim(text, true);
		return check_characters(*value, fault) && check_unquoted(*value, fault);
	}

	char *end = find_closer(start + 1, '"');

	if (!end)
		return fail(fault, FAULT_INVALID,
			    "a value that begins with a quote must end with a plain one (\")%s",
			    strstr(start, "”") || strstr(start, "“") ? ", not a typographic one"
								     : "");
	*end = '\0';
	*value = start + 1;
	return check_characters(*value, fault);
}

/* Decodes the JSON string at `text` in place. Only `closer` and a comment may follow it. */
static bool read_json_string(char *text, const char *closer, struct fault *fault)
{
	char *end = text + (*text == '"');

	while (*end != '\0' && *end != '"')
		end += end[0] == '\\' && end[1] != '\0' ? 2 : 1;

	char *rest = *text == '"' && *end == '"' ? skip_blanks(end + 1) : NULL;
	const bool is_closed = rest && strncmp(rest, closer, strlen(closer)) == 0;
	const char *after = is_closed ? skip_blanks(rest + strlen(closer)) : "?";
	cJSON *string = *after == '\0' || is_comment(after)
				? json_parse(text, (size_t)(end + 1 - text), fault)
				: NULL;

	if (!string)
		return fail(
			fault, FAULT_INVALID,
			"after a *, the text must be one JSON string, such as \"a \\\"b\\\"\\n\"");
	word_copy(text, (size_t)(end + 1 - text), string->valuestring);
	cJSON_Delete(string);
	return true;
}

/* Takes the star off `key*` or `kind*`, and returns whether there was one. */
static bool take_star(char *word)
{
	char *star = strchr(word, '*');

	if (!star || star == word || star[1] != '\0')
		return false;
	*star = '\0';
	return true;
}

static uint16_t hash_heading(const struct section *section)
{
	const char *const words[] = { section->kind, section->name, section->detail };
	uint32_t hash = 0;

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		for (const char *at = words[i]; *at != '\0'; at++)
			hash = (hash + (uint32_t)tolower((uint8_t)*at)) * 2654435761U;
	return (uint16_t)(hash >> 16);
}

static const char *unquote(char *text)
{
	if (!is_enclosed(text, "\"", "\""))
		return text;
	text[strlen(text) - 1] = '\0';
	return text + 1;
}

static void read_heading(struct reader *reader, char *line)
{
	struct outline *outline = reader->outline;
	char *words = skip_blanks(line + 1);
	const char *kind_end = skip_word(words);
	const bool is_json = kind_end[-1] == '*' && strchr(words, ']') >= kind_end;
	char *end = find_closer(line, ']');
	struct fault fault;

	reader->seen_heading = true;
	reader->section = NULL;
	if (!end) {
		mistake_at(reader->mistakes, reader->line,
			   "a heading must end with ], and have its line to itself");
		return;
	}
	if (!is_json) {
		*end = '\0';
		words = trim(words, false);
	}
	if (!check_characters(words, &fault))
		mistake_at(reader->mistakes, reader->line, "%s", fault.message);

	struct section *section = &outline->sections[outline->section_count++];
	char *kind = take_word(&words);

	take_star(kind);
	section->line = reader->line;
	section->kind = kind;
	section->name = unquote(take_word(&words));
	section->detail = is_json ? words : unquote(words);
	if (is_json && !read_json_string(words, "]", &fault))
		mistake_at(reader->mistakes, reader->line, "%s", fault.message);
	section->hash = hash_heading(section);
	section->entries = &outline->entries[outline->entry_count];
	reader->section = section;
}

/* The = or : that ends the key, or NULL if the line has none ahead of a comment. */
static char *find_separator(char *line)
{
	char *separator = strpbrk(line, "=:");

	for (char *word = line; separator && word < separator; word = skip_blanks(skip_word(word)))
		if (is_comment(word))
			return NULL;
	return separator == line ? NULL : separator;
}

static void read_entry(struct reader *reader, char *line)
{
	char *separator = find_separator(line);
	struct entry entry = { .line = reader->line };
	struct fault fault;

	if (!separator) {
		mistake_at(reader->mistakes, reader->line,
			   "expected \"key = value\", a [heading], or a comment after ; or #");
		return;
	}
	*separator = '\0';

	char *key = trim(line, false);
	char *value = skip_blanks(separator + 1);

	entry.key = key;
	entry.value = value;
	if (take_star(key) ? !read_json_string(value, "", &fault)
			   : !read_value(separator + 1, &entry.value, &fault)) {
		mistake_at(reader->mistakes, entry.line, "%s", fault.message);
		entry.value = NULL;
	}
	if (reader->section) {
		reader->outline->entries[reader->outline->entry_count++] = entry;
		reader->section->entry_count++;
	} else if (!reader->seen_heading) {
		mistake_at(reader->mistakes, entry.line,
			   "a key needs a heading above it, such as [display NAME]");
	}
}

void outline_init(struct outline *outline, char *text, uint32_t start, struct mistakes *mistakes)
{
	struct reader reader = { .outline = outline, .mistakes = mistakes, .line = start };
	size_t lines = 0;

	for (const char *at = text; *at != '\0'; at++)
		lines += *at == '\n';
	*outline = (struct outline){
		.sections = xcalloc(lines, sizeof(struct section)),
		.entries = xcalloc(lines, sizeof(struct entry)),
	};
	while (text && *text != '\0') {
		char *line = skip_blanks(strsep(&text, "\n"));

		reader.line++;
		if (*line == '[')
			read_heading(&reader, line);
		else if (*line != '\0' && !is_comment(line))
			read_entry(&reader, line);
	}
}

void outline_finish(struct outline *outline)
{
	free(outline->sections);
	free(outline->entries);
}

const struct entry *section_find(const struct section *section, const char *key)
{
	for (size_t i = 0; i < section->entry_count; i++)
		if (strcasecmp(section->entries[i].key, key) == 0)
			return &section->entries[i];
	return NULL;
}

uint32_t section_line(const struct section *section, const char *key)
{
	const struct entry *entry = section_find(section, key);

	return entry ? entry->line : section->line;
}

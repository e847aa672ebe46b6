#include "tests/fuzz/fuzz.h"

#include "lib/base/utf8.h"
#include "lib/base/words.h"

struct input input_take(struct input *input, size_t size)
{
	const struct input taken = { input->at, MIN(size, input->size) };

	input->at += taken.size;
	input->size -= taken.size;
	return taken;
}

uint8_t input_byte(struct input *input)
{
	return input->size > 0 ? *input_take(input, 1).at : 0;
}

void input_until(struct input *input, const char *separator, struct buffer *out)
{
	const uint8_t *end = memmem(input->at, input->size, separator, strlen(separator));
	const struct input part = input_take(input, end ? (size_t)(end - input->at) : input->size);

	input_take(input, strlen(separator));
	buffer_truncate(out, 0);
	buffer_add(out, (const char *)part.at, part.size);
}

void check_printable(const char *text, size_t size)
{
	CHECK(utf8_is_valid(text, size));
	for (const char *at = text; at < text + size;)
		CHECK(!utf8_is_control(utf8_next(&at, text + size)));
}

cJSON *check_json(const char *text, size_t size)
{
	struct fault fault;
	cJSON *json = json_parse(text, size, &fault);

	if (!json || !utf8_is_valid(text, size) || memchr(text, '\n', size))
		FAIL("not a line of JSON in UTF-8: %.*s", (int)size, text);
	return json;
}

void check_error(const cJSON *error)
{
	static const char *const kinds[] = { "invalid", "not_found", "unsupported",
					     "offline", "busy",      "timeout",
					     "denied",  "limit",     NULL };

	CHECK(json_is_int(json_get(error, "code"), -32768, -32000));
	CHECK(strlen(json_get_string(error, "message", "")) > 0);
	CHECK(word_index(json_get_string(json_get(error, "data"), "kind", ""), kinds) >= 0);
}

void check_alike(cJSON *actual, cJSON *expected)
{
	if (!cJSON_Compare(actual, expected, true))
		FAIL("have\n%s\nand not\n%s", cJSON_PrintUnformatted(actual),
		     cJSON_PrintUnformatted(expected));
	cJSON_Delete(actual);
	cJSON_Delete(expected);
}

#include "daemon/control/payload.h"

#include <string.h>

#include "daemon/base/json.h"

/* How far the template's own text has come. */
enum place { OUTSIDE_STRING, IN_STRING, AFTER_BACKSLASH };

static enum place place_after(enum place place, const char *text)
{
	for (; *text != '\0'; text++) {
		if (place == AFTER_BACKSLASH)
			place = IN_STRING;
		else if (*text == '"')
			place = place == IN_STRING ? OUTSIDE_STRING : IN_STRING;
		else if (*text == '\\' && place == IN_STRING)
			place = AFTER_BACKSLASH;
	}
	return place;
}

static bool is_json(const char *template)
{
	const char *first = template + strspn(template, " \t\n");

	return *first == '[' || *first == '"' || strncmp(first, "{{", 2) == 0;
}

static void add_string(struct buffer *out, const char *text, bool with_quotes)
{
	cJSON *string = json_flatten(cJSON_CreateString(text));
	const size_t cut = with_quotes ? 0 : 1;

	buffer_add(out, string->valuestring + cut, strlen(string->valuestring) - 2 * cut);
	cJSON_Delete(string);
}

/* A number, true and false stand as they are, and any other text becomes a string. */
static void add_value(struct buffer *out, const char *text)
{
	struct fault fault;
	cJSON *json = json_parse_request(text, strlen(text), &fault);
	const char *digits = text + (*text == '-');
	const bool has_leading_zero = digits[0] == '0' && digits[1] >= '0' && digits[1] <= '9';

	if (cJSON_IsBool(json) || (cJSON_IsNumber(json) && !has_leading_zero))
		json_add(out, json);
	else
		add_string(out, text, true);
	cJSON_Delete(json);
}

void payload_add(struct buffer *out, const char *template, const struct context *context)
{
	const bool json = is_json(template);
	enum place place = OUTSIDE_STRING;
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	struct part part;
	struct fault fault;

	while (template_next(&template, &part, &fault) && part.kind != PART_END) {
		if (part.kind == PART_TEXT) {
			buffer_add_string(out, part.text);
			place = place_after(place, part.text);
			continue;
		}
		buffer_truncate(&text, 0);

		const bool present = placeholders_add_part(&text, &part, FORM_RAW, context, &until);

		if (!json)
			buffer_add_string(out, buffer_string(&text));
		else if (place != OUTSIDE_STRING)
			add_string(out, buffer_string(&text), false);
		else if (present)
			add_value(out, buffer_string(&text));
		else
			buffer_add_string(out, "null");
	}
	buffer_finish(&text);
}

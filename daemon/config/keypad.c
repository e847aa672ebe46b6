/* The [key] sections, and a display's `keypad`. */
#include "daemon/config/keypad.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/actions.h"
#include "daemon/config/checks.h"
#include "daemon/config/input.h"
#include "daemon/config/readers.h"
#include "lib/base/utf8.h"

enum { KEYPAD_SIDE = 5 };

/* `keys` has a character for each role from ROLE_UP on. */
static enum key_role role_among(const char *keys, char key)
{
	const char *found = key != '\0' ? strchr(keys, key) : NULL;

	return found ? (enum key_role)(ROLE_UP + (found - keys)) : ROLE_NONE;
}

static bool has_labels(const struct device_config *config)
{
	for (size_t i = 0; i < KEY_COUNT; i++)
		if (config->keys[i].label[0] != '\0')
			return true;
	return false;
}

struct key_meaning key_meaning(const struct device_config *config, const struct model *model,
			       size_t index)
{
	const struct key_config *key = &config->keys[index];
	struct key_meaning meaning = { key->label, role_among("2846#*", key->label[0]) };

	if (key->role != NOT_SET)
		meaning.role = (enum key_role)key->role;
	else if (!has_labels(config) && model->keys && strcmp(model->keys, "ABCDEGH") == 0)
		meaning.role = role_among("BHDCEA", (char)('A' + index));
	return meaning;
}

/* The place of a keypad's letter from A, or -1. */
static int32_t key_index(const char *letter)
{
	const int32_t index = toupper((uint8_t)letter[0]) - 'A';

	return index >= 0 && index < KEY_COUNT && letter[1] == '\0' ? index : -1;
}

bool read_keypad(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	struct key_config *keys = to;
	const char *end = text + strlen(text);
	size_t row = 0;
	size_t col = 0;

	while (text < end) {
		const char *start = text;
		const uint32_t ch = utf8_next(&text, end);
		char label[KEY_LABEL_SIZE] = "";

		if (ch == '/') {
			row++;
			col = 0;
			continue;
		}
		if (row >= KEYPAD_SIDE || col >= KEYPAD_SIDE)
			return fail(
				fault, FAULT_INVALID,
				"must be at most %d rows of %d labels, with / between the rows, "
				"such as 123A/456B/789C/*0#D",
				KEYPAD_SIDE, KEYPAD_SIDE);
		if (ch != '_' && ch != ' ')
			memcpy(label, start, (size_t)(text - start));
		for (size_t i = 0; label[0] != '\0' && i < KEY_COUNT; i++)
			if (strcmp(keys[i].label, label) == 0)
				return fail(
					fault, FAULT_INVALID,
					"two keys have the label %s; write _ for a key without one",
					label);
		memcpy(keys[row * KEYPAD_SIDE + col++].label, label, sizeof(label));
	}
	return true;
}

static const char *const binding_names[] = { "none",    "next_page", "previous_page",
					     "dismiss", "backlight", "menu",
					     NULL };

struct key_draft {
	struct key_config key;
	struct action_config action;
};

static const struct param key_keys[] = {
	{ "name", PARAM_STRING, MEMBER(struct key_draft, key.name),
	  .help = "The name in its events; by default its letter. No two keys of a display "
		  "share one." },
	{ "action", PARAM_CHOICE, MEMBER(struct key_draft, key.action), .choices = binding_names,
	  .preset = "none",
	  .help = "What it does to the display; `menu` opens the configured menu." },
	{ "role", PARAM_CHOICE, MEMBER(struct key_draft, key.role), .choices = key_role_names,
	  .help = "What it does [in a menu or a question](keypad.md#setting-up-the-keys); by "
		  "default its label or the model decides." },
	{ "code", PARAM_STRING, MEMBER(struct key_draft, key.code), .read = read_key_code,
	  .help = "The key of an [input device](input.md) that presses this one, by the "
		  "kernel's name, such as `KEY_F1`, or its number." },
	ACTION_KEYS(struct key_draft),
	{ .help = "A key's name, and what it does. Keys are A to Y, and work without this "
		  "section." },
};

static void section_read_key(struct parser *parser, const struct section *section,
			     struct display_config *display)
{
	const int32_t index = key_index(section->detail);
	struct key_draft read = { .key = display->device.keys[MAX(index, 0)] };

	keys_read(key_keys, section, &read, parser->mistakes);
	action_check(parser, section, display, &read.action);
	if (read.key.code != 0 && display->device.input.paths[0][0] == '\0')
		mistake_in_key(parser, section, "code", "needs input in its [display]");
	for (size_t i = 0; read.key.code != 0 && i < KEY_COUNT; i++)
		if (display->device.keys[i].code == read.key.code)
			mistake_at(parser->mistakes, section_line(section, "code"),
				   "code: key %c has it too", (int)('A' + i));
	if (index < 0) {
		mistake_at(parser->mistakes, section->line, "a key is one letter from A to %c",
			   'A' + KEY_COUNT - 1);
		action_finish(&read.action);
		return;
	}
	display->device.keys[index] = read.key;
	display->key_actions[index] = read.action;
}

static void check_name(struct parser *parser, const struct section *section,
		       const struct device_config *device)
{
	const int32_t index = key_index(section->detail);

	for (int32_t i = 0; index >= 0 && i < KEY_COUNT; i++) {
		if (i == index || strcmp(device->keys[i].name, device->keys[index].name) != 0)
			continue;
		mistake_at(parser->mistakes, section_line(section, "name"),
			   "name: key %c is called \"%s\" too", 'A' + i, device->keys[i].name);
		return;
	}
}

static void check_code_entry(struct parser *parser, const struct section *section,
			     const struct display_config *display)
{
	const struct value_config *listener =
		value_config_on_topic(parser->config, display->code_topic);
	const struct model any = { 0 };
	bool has_digit = false;
	bool has_enter = false;

	for (size_t i = 0; i < KEY_COUNT; i++) {
		const struct key_meaning meaning = key_meaning(&display->device, &any, i);

		has_digit |= isdigit((uint8_t)meaning.label[0]) != 0;
		has_enter |= meaning.role == ROLE_ENTER;
	}
	if (!has_digit)
		mistake_in_key(parser, section, "code_topic",
			       "needs a keypad with digits, such as keypad = 123A/456B/789C/*0#D");
	else if (!has_enter)
		mistake_in_key(
			parser, section, "code_topic",
			"needs a key to end the code: # in keypad, or a [key] with role = enter");
	if (listener)
		mistake_at(
			parser->mistakes, section_line(section, "code_topic"),
			"code_topic: the topic of [value %s] matches it, and would reveal the code",
			listener->name);
}

static void check_keypad(struct parser *parser, size_t index)
{
	const struct outline *outline = parser->outline;
	const struct section *heading = parser->display_sections[index];
	const struct display_config *display = &parser->config->displays[index];

	for (size_t i = 0; i < outline->section_count; i++) {
		const struct section *section = &outline->sections[i];

		if (strcasecmp(section->kind, "key") == 0 && section_find(section, "name") &&
		    strcasecmp(section->name, heading->name) == 0)
			check_name(parser, section, &display->device);
	}
	if (display->code_topic[0] != '\0')
		check_code_entry(parser, heading, display);
}

/* This waits until every section is read, since two keys may swap names. */
static void check_keypads(struct parser *parser)
{
	for (size_t i = 0; i < parser->config->display_count; i++)
		check_keypad(parser, i);
}

static void finish_keys(struct display_config *display)
{
	for (size_t i = 0; i < KEY_COUNT; i++)
		action_finish(&display->key_actions[i]);
}

const struct section_kind key_section = {
	.name = "key",
	.words = "DISPLAY LETTER",
	.keys = key_keys,
	.read_part = section_read_key,
	.check = check_keypads,
	.finish_part = finish_keys,
};

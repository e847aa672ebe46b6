#include "daemon/config/input.h"

#include <linux/input-event-codes.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/readers.h"
#include "lib/base/words.h"

#define DIGIT(letter, n, role)                              \
	{                                                   \
		letter, #n, role,                           \
		{                                           \
			KEY_##n, KEY_KP##n, KEY_NUMERIC_##n \
		}                                           \
	}

/* The arrows have the letters of Matrix Orbital's seven-key pads, and a numeric pad's digits. */
static const struct built_in {
	char letter;
	char label[2];
	enum key_role role;
	uint16_t codes[4];
} built_ins[] = {
	{ 'B', "", ROLE_UP, { KEY_UP } },
	{ 'H', "", ROLE_DOWN, { KEY_DOWN } },
	{ 'D', "", ROLE_LEFT, { KEY_LEFT } },
	{ 'C', "", ROLE_RIGHT, { KEY_RIGHT } },
	{ 'E', "", ROLE_ENTER, { KEY_ENTER, KEY_KPENTER, KEY_OK, KEY_SELECT } },
	{ 'A', "", ROLE_BACK, { KEY_ESC, KEY_BACK, KEY_EXIT } },
	{ 'I', "", ROLE_BACK, { KEY_BACKSPACE } },
	DIGIT('P', 0, ROLE_NONE),
	DIGIT('Q', 1, ROLE_NONE),
	DIGIT('R', 2, ROLE_DOWN),
	DIGIT('S', 3, ROLE_NONE),
	DIGIT('T', 4, ROLE_LEFT),
	DIGIT('U', 5, ROLE_NONE),
	DIGIT('V', 6, ROLE_RIGHT),
	DIGIT('W', 7, ROLE_NONE),
	DIGIT('X', 8, ROLE_UP),
	DIGIT('Y', 9, ROLE_NONE),
};

_Static_assert(KEY_COUNT + ARRAY_SIZE(built_ins) * ARRAY_SIZE(built_ins->codes) <= MAX_BINDINGS,
	       "every code has room");

bool read_inputs(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	struct input_config read = { 0 };
	char list[MAX_INPUTS * SETTING_SIZE];
	char *rest = list;

	if (!WORD_COPY(list, text))
		return fail(fault, FAULT_INVALID, "must be at most %zu bytes long",
			    sizeof(list) - 1);
	for (size_t count = 0; rest; count++) {
		const char *path = word_trim(strsep(&rest, ","));

		if (count == MAX_INPUTS)
			return fail(fault, FAULT_INVALID, "can name at most %d devices",
				    MAX_INPUTS);
		if (strncmp(path, "/dev/", strlen("/dev/")) != 0 ||
		    !WORD_COPY(read.paths[count], path))
			return fail(fault, FAULT_INVALID,
				    "must be paths in /dev/input, with commas between them; "
				    "orbitalctl scan lists them");
	}
	*(struct input_config *)to = read;
	return true;
}

bool read_key_code(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	static const struct {
		char name[40];
		uint16_t code;
	} names[] = {
#include "daemon/config/input_codes.inc"
	};
	struct suggestion suggestion = { .typed = text };
	int32_t code = 0;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (strcasecmp(text, names[i].name) == 0)
			code = names[i].code;
		suggestion_offer(&suggestion, names[i].name);
	}
	if (code == 0 && !text_to_whole(text, 1, KEY_MAX, &code))
		return fail(fault, FAULT_INVALID,
			    "must be the kernel's name for a key, such as %s, or its number",
			    suggestion.nearest ? suggestion.nearest : "KEY_F1");
	*(uint16_t *)to = (uint16_t)code;
	return true;
}

static void bind(struct device_config *device, uint16_t code, size_t index)
{
	struct input_config *input = &device->input;

	input->bindings[input->binding_count].code = code;
	input->bindings[input->binding_count++].index = (uint8_t)index;
	device->extra_keys |= 1U << index;
}

/* A key that `keypad` has labelled keeps the role that goes with its label. */
static void give_meaning(struct key_config *key, const struct built_in *built_in)
{
	if (key->label[0] != '\0')
		return;
	WORD_COPY(key->label, built_in->label);
	if (key->role == NOT_SET)
		key->role = (int32_t)built_in->role;
}

static bool is_free(const struct device_config *device, size_t index)
{
	return device->keys[index].label[0] == '\0' && !(device->extra_keys & 1U << index);
}

/* The key with the same label, or else the one with its letter. KEY_COUNT if that is taken. */
static size_t usual_key(const struct device_config *device, const struct built_in *built_in)
{
	const size_t own = (size_t)(built_in->letter - 'A');

	for (size_t i = 0; built_in->label[0] != '\0' && i < KEY_COUNT; i++)
		if (strcmp(device->keys[i].label, built_in->label) == 0)
			return i;
	return is_free(device, own) ? own : KEY_COUNT;
}

static void place(struct device_config *device, const struct built_in *built_in, size_t index)
{
	give_meaning(&device->keys[index], built_in);
	for (size_t i = 0; i < ARRAY_SIZE(built_in->codes) && built_in->codes[i] != 0; i++)
		bind(device, built_in->codes[i], index);
}

static void assign_input_keys(struct device_config *device)
{
	size_t places[ARRAY_SIZE(built_ins)];

	for (size_t i = 0; i < KEY_COUNT; i++) /* these come first, and so overrule the rest */
		if (device->keys[i].code != 0)
			bind(device, device->keys[i].code, i);
	for (size_t i = 0; i < ARRAY_SIZE(built_ins); i++) {
		places[i] = usual_key(device, &built_ins[i]);
		if (places[i] < KEY_COUNT)
			place(device, &built_ins[i], places[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(built_ins); i++) /* the rest take the last free letters */
		for (size_t index = KEY_COUNT; places[i] == KEY_COUNT && index-- > 0;)
			if (is_free(device, index))
				place(device, &built_ins[i], places[i] = index);
}

void input_assign_keys(struct device_config *device)
{
	if (device->input.paths[0][0] != '\0')
		assign_input_keys(device);
	if (device->link.hd44780.backpack != BACKPACK_PLATE)
		return;
	for (const struct built_in *at = built_ins; at < built_ins + ARRAY_SIZE(built_ins); at++) {
		if (strchr(PLATE_KEYS, at->letter)) {
			give_meaning(&device->keys[at->letter - 'A'], at);
			device->extra_keys |= 1U << (at->letter - 'A');
		}
	}
}

#include "daemon/clients/orbitalctl/runners.h"

#include "daemon/clients/orbitalctl/dialog.h"
#include "lib/menu/key.h"
#include "lib/protocol/model.h"

enum { KEYPAD_SIDE = 5 }; /* the rows of `keypad` begin at A, F, K, P and U */

struct keys {
	struct dialog dialog;
	struct menu_key all[KEY_COUNT];
	bool has_labels;
};

/* Asks for the key `name`, and returns it, or NULL if it is skipped. */
static struct menu_key *ask_for(struct keys *keys, const char *name, bool may_have_label)
{
	struct dialog *dialog = &keys->dialog;

	dialog_show_two(dialog, "Press", name);
	for (;;) {
		dialog_say(dialog, "Press %-6s", name);

		const char letter = dialog_wait_key(dialog);

		if (letter == '\0')
			return NULL;

		struct menu_key *key = &keys->all[letter - 'A'];

		if (key->role != ROLE_NONE) {
			dialog_say(dialog, " that key is %s already\n", key_role_names[key->role]);
		} else if (key->label != '\0' && !may_have_label) {
			dialog_say(dialog, " that key is %c already\n", key->label);
		} else {
			dialog_say(dialog, " it sends %c\n", letter);
			return key;
		}
	}
}

/* A keypad that lacks the first of a group is taken to lack them all. */
static void ask_for_labels(struct keys *keys, const char *group)
{
	for (const char *label = group; *label != '\0'; label++) {
		struct menu_key *key = ask_for(keys, (char[]){ *label, '\0' }, false);

		if (!key && label == group)
			return;
		if (key)
			key->label = *label;
		keys->has_labels = true;
	}
}

static void ask_for_roles(struct keys *keys)
{
	dialog_say(&keys->dialog, "\nNow the keys for menus. %s\n",
		   keys->has_labels
			   ? "2, 8, 4, 6, # and * work already; skip the first to keep to those."
			   : "Up, down and enter are enough.");
	for (enum key_role role = ROLE_UP; role <= ROLE_BACK; role++) {
		struct menu_key *key = ask_for(keys, key_role_names[role], true);

		if (key)
			key->role = role;
		else if (role == ROLE_UP && keys->has_labels)
			return;
	}
}

/* A key without a label is written as _, except at the end of its row. */
static void print_labels(struct buffer *out, const struct keys *keys)
{
	output_line(out, "[display %s]", keys->dialog.display);
	buffer_add_string(out, "keypad = ");

	size_t size = out->size; /* up to the last label */

	for (size_t row = 0; row < KEYPAD_SIDE; row++) {
		size_t row_end = out->size;

		for (size_t col = 0; col < KEYPAD_SIDE; col++) {
			const char label = keys->all[row * KEYPAD_SIDE + col].label;

			buffer_printf(out, "%c", label != '\0' ? label : '_');
			if (label != '\0')
				size = row_end = out->size;
		}
		buffer_truncate(out, row_end);
		buffer_add_string(out, "/");
	}
	buffer_truncate(out, size);
	buffer_add_string(out, "\n");
}

static void print_configuration(struct buffer *out, const struct keys *keys)
{
	if (keys->has_labels)
		print_labels(out, keys);
	for (size_t i = 0; i < KEY_COUNT; i++) {
		if (keys->all[i].role == ROLE_NONE)
			continue;
		buffer_add_string(out, out->size > 0 ? "\n" : "");
		output_line(out, "[key %s %c]", keys->dialog.display, (char)('A' + i));
		output_line(out, "role = %s", key_role_names[keys->all[i].role]);
	}
}

enum exit_status keys_run(struct connection *connection, const struct command_line *line)
{
	struct keys keys = { 0 };
	struct dialog *dialog = &keys.dialog;
	struct buffer out = { 0 };

	dialog_init(dialog, connection, line);
	if (!dialog->failed && json_get_string(dialog->status, "keys", "")[0] == '\0')
		dialog_abandon(dialog, "%s has no keypad", dialog->display);
	dialog_say(dialog, "Press each key on the display's keypad as it is named.\n"
			   "To skip one that you do not have, press Enter here.\n\n");
	ask_for_labels(&keys, "1234567890*#");
	if (keys.has_labels)
		ask_for_labels(&keys, "ABCD");
	ask_for_roles(&keys);
	print_configuration(&out, &keys);
	dialog_say(dialog, out.size > 0
				   ? "\nAdd this to orbitald.conf, and run `orbitalctl reload`:\n\n"
				   : "\nNo key was pressed, so there is nothing to configure.\n");
	return dialog_finish(dialog, &out);
}

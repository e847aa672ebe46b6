#include "daemon/clients/orbitalctl/runners.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/clients/orbitalctl/dialog.h"
#include "lib/protocol/model.h"
#include "lib/render/rom.h"

#define REPORT "; please report this, with the output of `orbitalctl trace`"
#define UNLESS_SET "; If the section has the next line already, remove it instead.\n"

enum { DEGREE_SIGN = 0xB0, A_UMLAUT = 0xC4 }; /* in Unicode */
enum { BRIGHT = 255, DIM = 40, CONTRAST_STEP = 16 };

struct selftest {
	struct dialog dialog;
	int32_t cols, rows;
	struct buffer keys;     /* lines for the [display] section */
	struct buffer sections; /* the sections that follow it */
};

static bool status_is(const struct selftest *test, const char *member, const char *value)
{
	return strcmp(json_get_string(test->dialog.status, member, ""), value) == 0;
}

/* Adafruit's backpack and some clones save every level that they are sent. */
static bool may_change(const struct selftest *test, const char *level)
{
	if (!cJSON_IsNumber(json_get(test->dialog.status, level)))
		return false;
	if (!status_is(test, "dialect", "Adafruit") && !status_is(test, "dialect", "generic"))
		return true;
	dialog_say(&test->dialog, "The %s is not tried, because this display would save it.\n",
		   level);
	return false;
}

static void test_contrast(struct selftest *test)
{
	struct dialog *dialog = &test->dialog;
	const int32_t initial = json_get_int(dialog->status, "contrast", 0, UINT8_MAX, 0);
	int32_t contrast = initial;
	bool changed = false;

	dialog_show_two(dialog, "Selftest", "Contrast");
	if (!may_change(test, "contrast"))
		return;
	for (;;) {
		const char answer =
			dialog_choose(dialog,
				      "Is the text easy to read? + and - change the contrast.",
				      "y+-");

		if (answer != '+' && answer != '-')
			break;
		contrast = CLAMP(contrast + (answer == '+' ? CONTRAST_STEP : -CONTRAST_STEP), 0,
				 UINT8_MAX);
		dialog_call(dialog, "set", "{\"contrast\": %d}", contrast);
		changed = true;
	}
	if (changed && dialog->failed)
		dialog_restore(dialog, "contrast");
	if (contrast != initial)
		buffer_printf(&test->keys, "contrast = %d\n", contrast);
}

/* Each row has its number in the first cell, and # in the last. */
static cJSON *make_pattern(const struct selftest *test)
{
	cJSON *rows = cJSON_CreateArray();

	for (int32_t row = 0; row < test->rows; row++) {
		char text[MAX_COLS + 1] = { (char)('1' + row) };

		for (int32_t col = 1; col < test->cols; col++)
			text[col] = (char)(col == test->cols - 1 ? '#' : 'a' + (col - 1) % 26);
		json_append_string(rows, text);
	}
	return rows;
}

static bool parse_size(const char *text, long *cols, long *rows)
{
	char *end;

	*cols = strtol(text, &end, 10);
	*rows = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
	return *end == '\0' && *cols >= 1 && *cols <= MAX_COLS && *rows >= 1 && *rows <= MAX_ROWS;
}

static void diagnose_screen(struct selftest *test)
{
	struct dialog *dialog = &test->dialog;
	long cols = 0, rows = 0;

	while (!dialog->failed &&
	       !parse_size(dialog_ask(dialog, "How many columns and rows has it, such as 20x4?"),
			   &cols, &rows))
		continue;
	if (cols != test->cols || rows != test->rows) {
		buffer_printf(&test->keys, "size = %ldx%ld\n", cols, rows);
		return;
	}
	dialog_say(dialog, "  1  The rows are in another order, or shifted.\n"
			   "  2  Some characters are missing.\n"
			   "  3  It shows nonsense, or nothing.\n");
	switch (dialog_choose(dialog, "Which is it?", "123")) {
	case '1':
		buffer_printf(&test->keys, "model = generic\nsize = %ldx%ld\n", cols, rows);
		break;
	case '2':
		buffer_add_string(&test->keys, "max_rate = 500\n");
		break;
	default:
		buffer_add_string(&test->keys, "; The screen is unreadable: check the wiring, and "
					       "try another `baud`, such as 9600.\n");
		break;
	}
}

static void test_screen(struct selftest *test)
{
	struct dialog *dialog = &test->dialog;
	cJSON *pattern = make_pattern(test);
	struct buffer frame = { 0 };

	output_add_frame(&frame, pattern, "", "");
	dialog_show(dialog, pattern, true);
	dialog_say(dialog, "%s", buffer_string(&frame));
	buffer_finish(&frame);
	if (!dialog_confirm(dialog, "Does the display show exactly this, from edge to edge?"))
		diagnose_screen(test);

	dialog_show_two(dialog, "♥ ♥ ♥", "");
	if (!dialog_confirm(dialog, "Does it show three hearts?"))
		buffer_add_string(&test->keys, "; Custom characters are wrong" REPORT ".\n");
}

/* Puts the code at which `rom` has the character `ch` in the first row, whatever the charset. */
static void put_rom_character(struct selftest *test, int32_t col, enum rom rom, uint32_t ch)
{
	uint8_t code = ' ';

	rom_code(rom, ch, &code);
	dialog_call(&test->dialog, "put_codes", "{\"row\": 1, \"col\": %d, \"codes\": [%d]}", col,
		    code);
}

static void test_charset(struct selftest *test)
{
	static const enum rom candidates[] = { ROM_A00, ROM_EUROPEAN, ROM_A02 };
	struct dialog *dialog = &test->dialog;

	dialog_show_two(dialog, "1  2  3", "");
	for (size_t i = 0; i < ARRAY_SIZE(candidates); i++)
		put_rom_character(test, 3 * (int32_t)i + 2, candidates[i], DEGREE_SIGN);

	const char answer = dialog_choose(
		dialog,
		"Which number is followed by a degree sign, a small raised ring or square? n for none.",
		"123n");
	enum rom rom = answer >= '1' && answer <= '3' ? candidates[answer - '1'] : ROM_ASCII;

	/* The VFDs' ROM is A00 with more characters. */
	if (rom == ROM_A00) {
		dialog_show_two(dialog, "A =", "");
		put_rom_character(test, 5, ROM_VFD, A_UMLAUT);
		if (dialog_confirm(dialog, "Is there an Ä, an A with two dots, after the = sign?"))
			rom = ROM_VFD;
	}
	buffer_printf(&test->keys, "charset = %s\n", rom_names[rom]);
}

static void test_brightness(struct selftest *test)
{
	struct dialog *dialog = &test->dialog;

	if (dialog->failed || !may_change(test, "brightness"))
		return;
	dialog_call(dialog, "set", "{\"brightness\": %d}", BRIGHT);
	dialog_ask(dialog, "Note how bright it is, and press Enter.");
	dialog_call(dialog, "set", "{\"brightness\": %d}", DIM);

	const char answer = dialog_choose(dialog, "Is it now dimmer, brighter or the same?", "dbs");

	dialog_restore(dialog, "brightness");
	if (answer == 'b')
		buffer_add_string(&test->keys, UNLESS_SET "invert_brightness = yes\n");
	else if (answer == 's')
		buffer_add_string(&test->keys, "; The brightness does not change" REPORT ".\n");
}

static void test_light(struct selftest *test)
{
	struct dialog *dialog = &test->dialog;

	dialog_show(dialog, cJSON_CreateStringArray((const char *[]){ "Dark" }, 1), false);
	if (!dialog_confirm(dialog, "Has the light gone off?"))
		buffer_add_string(&test->keys, "; The light does not go off" REPORT ".\n");
	dialog_show_two(dialog, "Light", "");
	test_brightness(test);
}

static void test_keys(struct selftest *test)
{
	struct dialog *dialog = &test->dialog;
	size_t count = 0;

	if (status_is(test, "keys", "") || !dialog_confirm(dialog, "Is a keypad connected?"))
		return;
	dialog_show_two(dialog, "Press", "each key");
	dialog_say(dialog, "Press each of its keys once, and then Enter here:");
	for (char letter; (letter = dialog_wait_key(dialog)) != '\0'; count++) {
		dialog_show_two(dialog, "Key", (char[]){ letter, '\0' });
		dialog_say(dialog, " %c", letter);
	}
	if (count == 0) {
		buffer_add_string(
			&test->keys,
			"; No key arrived: check the keypad's plug, and the display's transmit wire.\n");
		return;
	}
	dialog_say(dialog, "  1  Each press gave one letter.\n"
			   "  2  Some presses gave several.\n"
			   "  3  Some quick presses gave none.\n");

	const char answer = dialog_choose(dialog, "Which is it?", "123");

	if (answer != '1')
		buffer_printf(&test->keys, "debounce = %s\n", answer == '2' ? "0.1" : "0.02");
	dialog_say(dialog, "`orbitalctl keys` gives the keys their labels and roles.\n");
}

static void test_output(struct selftest *test, int32_t number)
{
	struct dialog *dialog = &test->dialog;

	dialog_say(dialog, "Output %d: ", number);
	if (!dialog_confirm(dialog, "may it be switched on for a second?"))
		return;
	dialog_call(dialog, "gpo", "{\"number\": %d, \"pulse\": 1}", number);
	dialog_say(dialog, "  1  Its load went on for a second.\n"
			   "  2  Its load was on, and went off for a second.\n"
			   "  3  Nothing happened.\n");

	const char answer = dialog_choose(dialog, "Which is it?", "123");

	if (answer == '2') {
		buffer_add_string(&test->sections, "\n");
		output_line(&test->sections, "[gpo %s %d]", dialog->display, number);
		buffer_add_string(&test->sections, UNLESS_SET "invert = yes\n");
	} else if (answer == '3') {
		buffer_printf(&test->keys, "; Output %d does nothing: check its wiring.\n", number);
	}
}

/* A pulse would leave an output off, so one that is on is left alone. */
static void test_outputs(struct selftest *test)
{
	int32_t number = 0;

	dialog_show_two(&test->dialog, "Outputs", "");
	json_for_each (state, json_get(test->dialog.status, "gpo")) {
		number++;
		if (cJSON_IsTrue(state))
			dialog_say(&test->dialog, "Output %d is on, and is left alone.\n", number);
		else
			test_output(test, number);
	}
}

enum exit_status selftest_run(struct connection *connection, const struct command_line *line)
{
	struct selftest test = { 0 };
	struct dialog *dialog = &test.dialog;
	struct buffer out = { 0 };

	dialog_init(dialog, connection, line);
	test.cols = json_get_int(dialog->status, "cols", 1, MAX_COLS, 1);
	test.rows = json_get_int(dialog->status, "rows", 1, MAX_ROWS, 1);
	output_line(&out, "; %s, firmware %s", json_get_string(dialog->status, "model", "-"),
		    json_get_string(dialog->status, "firmware", "unknown"));
	output_line(&out, "[display %s]", dialog->display);

	dialog_say(
		dialog,
		"Look at the display, and answer here. Nothing is saved in it. Ctrl-C ends.\n\n");
	test_contrast(&test);
	test_screen(&test);
	test_charset(&test);
	test_light(&test);
	test_keys(&test);
	if (json_get(line->params, "outputs"))
		test_outputs(&test);
	dialog_say(
		dialog,
		"\nAdd these lines to their sections in orbitald.conf, and run `orbitalctl reload`:\n\n");

	buffer_printf(&out, "%s%s", buffer_string(&test.keys), buffer_string(&test.sections));
	buffer_finish(&test.keys);
	buffer_finish(&test.sections);
	return dialog_finish(dialog, &out);
}

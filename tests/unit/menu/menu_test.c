#include "lib/base/alloc.h"
#include "lib/menu/view.h"
#include "tests/unit/menu/keys.h"
#include "tests/unit/scene.h"

struct panel {
	struct menu menu;
	struct geometry size;
	struct frame frame;
	usec_t now;
	struct buffer log; /* of the results since it was last checked */
};

#define CHECK_SHOWS(panel, expected) CHECK_FRAME(look(panel), expected)

#define CHECK_LOG(panel, expected)                                    \
	do {                                                          \
		CHECK_STRING(buffer_string(&(panel)->log), expected); \
		buffer_truncate(&(panel)->log, 0);                    \
	} while (0)

static struct item *add(struct item *parent, enum item_kind kind, const char *label)
{
	struct item *item = item_create(parent, kind, label);

	item->id = xstrdup(label);
	return item;
}

static struct item *add_number(struct item *parent, double min, double max, double step)
{
	struct item *item = add(parent, KIND_NUMBER, "Heat");
	struct fault fault;

	CHECK(range_init(&item->range, min, max, step, &fault));
	item->number = range_from_double(&item->range, 20);
	return item;
}

static struct item *add_choice(struct item *parent)
{
	struct item *item = add(parent, KIND_CHOICE, "Mode");

	item_add_option(item, "Home");
	item_add_option(item, "Away");
	item_add_option(item, "Night");
	return item;
}

static struct item *house(void)
{
	struct item *root = item_create(NULL, KIND_LIST, "House");
	struct item *lights = add(root, KIND_LIST, "Lights");

	add(lights, KIND_TOGGLE, "Porch");
	add(lights, KIND_ACTION, "All off");
	add_number(root, 5, 30, 0.5);
	add_choice(root);
	add(root, KIND_ACTION, "Gate")->confirm = true;
	return root;
}

static void start(struct panel *panel, struct item *root, const char *keys, uint8_t rows)
{
	*panel = (struct panel){ .size = SIZE(16, rows) };
	menu_init(&panel->menu, root, SECONDS(30), 0);
	panel->menu.pad = pad_of(keys);
}

static void stop(struct panel *panel)
{
	CHECK_LOG(panel, "");
	menu_finish(&panel->menu);
	buffer_finish(&panel->log);
}

static void record(struct panel *panel, struct menu_result result)
{
	static const char *const ends[] = { "", "chosen ", "cancelled ", "timeout " };
	const struct item *item = result.chosen;

	if (item) {
		buffer_printf(&panel->log, "%s=", item->label);
		if (item->text)
			buffer_add_string(&panel->log, item->text);
		else
			item_add_value(&panel->log, item);
		buffer_add_string(&panel->log, " ");
	}
	buffer_add_string(&panel->log, ends[result.end]);
}

static void press(struct panel *panel, const char *keys)
{
	for (; *keys != '\0'; keys++) {
		record(panel, menu_press(&panel->menu, key_of(*keys), panel->now));
		menu_release(&panel->menu);
	}
}

static void hold(struct panel *panel, char key, usec_t span)
{
	const usec_t end = panel->now + span;

	record(panel, menu_press(&panel->menu, key_of(key), panel->now));
	menu_hold(&panel->menu, panel->now);
	while (menu_deadline(&panel->menu) <= end) {
		panel->now = menu_deadline(&panel->menu);
		record(panel, menu_advance(&panel->menu, panel->now));
	}
	menu_release(&panel->menu);
	panel->now = end;
}

static const struct frame *look(struct panel *panel)
{
	frame_init(&panel->frame, panel->size);
	menu_draw(&panel->menu, &panel->frame, MSEC(300), panel->now);
	return &panel->frame;
}

static void test_a_list_scrolls_under_its_title(void)
{
	struct panel panel;

	start(&panel, house(), SEVEN_KEYS, 4);
	CHECK_SHOWS(&panel, "House           |>Lights       → | Heat      20.0 | Mode      Home↓");
	press(&panel, "vvv");
	CHECK_SHOWS(&panel, "House           | Heat      20.0↑| Mode      Home |>Gate           ");
	press(&panel, "^");
	CHECK_SHOWS(&panel, "House           | Heat      20.0↑|>Mode      Home | Gate           ");
	press(&panel, "vv!");
	CHECK_SHOWS(&panel, "Lights          |>Porch       off| All off        |                ");
	stop(&panel);
}

static void test_on_two_rows_the_title_gives_way(void)
{
	struct panel panel;

	start(&panel, house(), PHONE_KEYS, 2);
	CHECK_SHOWS(&panel, "House           |>Lights       →↓");
	press(&panel, "8");
	CHECK_SHOWS(&panel, " Lights       → |>Heat      20.0↓");
	press(&panel, "8#8");
	CHECK_SHOWS(&panel, "Mode            |>Away          ↕");
	press(&panel, "#");
	CHECK_LOG(&panel, "Mode=Away ");
	stop(&panel);
}

static void test_only_the_selected_label_scrolls(void)
{
	struct item *root = item_create(NULL, KIND_LIST, "");
	struct panel panel;

	add(root, KIND_TOGGLE, "The lamp in the hall");
	add(root, KIND_ACTION, "IP")->note = xstrdup("192.168.100.200");
	start(&panel, root, SEVEN_KEYS, 2);
	panel.now = SCROLL_PAUSE + MSEC(900);
	CHECK_SHOWS(&panel, ">lamp in the off| IP 192.168.100…");
	press(&panel, "v");
	CHECK_SHOWS(&panel, " The lamp i… off|>IP 192.168.100.");
	stop(&panel);
}

static void test_left_and_right_move_but_never_act(void)
{
	struct panel panel;

	start(&panel, house(), SEVEN_KEYS, 2);
	press(&panel, ">>v><<<");
	CHECK(panel.menu.open == panel.menu.root);
	CHECK_LOG(&panel, "");
	press(&panel, "~");
	CHECK_LOG(&panel, "cancelled ");
	stop(&panel);
}

static void test_four_arrows_are_enough(void)
{
	struct panel panel;

	start(&panel, house(), "^v<>", 2);
	press(&panel, ">><v>^><");
	CHECK_LOG(&panel, "Porch=on Heat=20.5 cancelled ");
	stop(&panel);
}

static void test_an_item_fires_once_when_confirmed(void)
{
	struct panel panel;

	start(&panel, house(), SEVEN_KEYS, 2);
	press(&panel, "^");
	hold(&panel, '!', SECONDS(5));
	CHECK_SHOWS(&panel, "Gate?           | Yes  >No       ");
	press(&panel, "!!v~");
	CHECK_LOG(&panel, "");
	press(&panel, "!v");
	hold(&panel, '!', MSEC(900));
	CHECK_LOG(&panel, "Gate= ");
	CHECK_SHOWS(&panel, " Mode      Home↑|✓Gate           ");
	panel.now += MSEC(100);
	CHECK_SHOWS(&panel, " Mode      Home↑|>Gate           ");
	stop(&panel);
}

static void test_a_confirmation_names_the_value(void)
{
	struct panel panel;

	start(&panel, house(), PHONE_KEYS, 2);
	item_find(panel.menu.root, "Heat")->confirm = true;
	press(&panel, "8#25#");
	CHECK_SHOWS(&panel, "Heat: 25.0?     | Yes  >No       ");
	press(&panel, "4#");
	CHECK_LOG(&panel, "Heat=25.0 ");
	stop(&panel);
}

static void check_answer(struct item *root, const char *pad, const char *keys, const char *expected)
{
	struct panel panel;

	start(&panel, root, pad, 2);
	press(&panel, keys);
	CHECK_LOG(&panel, expected);
	stop(&panel);
}

static void test_yes_or_no(void)
{
	check_answer(add(NULL, KIND_TOGGLE, "Q"), SEVEN_KEYS, "!", "Q=off chosen ");
	check_answer(add(NULL, KIND_TOGGLE, "Q"), SEVEN_KEYS, "<!", "Q=on chosen ");
	check_answer(add(NULL, KIND_TOGGLE, "Q"), SEVEN_KEYS, "~", "cancelled ");
}

static void test_a_number_is_typed_without_a_point_or_a_minus(void)
{
	check_answer(add_number(NULL, 5, 30, 0.5), PHONE_KEYS, "21#", "Heat=21.0 chosen ");
	check_answer(add_number(NULL, 5, 30, 0.5), PHONE_KEYS, "2159#", "Heat=21.5 chosen ");
	check_answer(add_number(NULL, 5, 30, 0.5), PHONE_KEYS, "75#", "Heat=7.5 chosen ");
	check_answer(add_number(NULL, 0, 99, 0.1), PHONE_KEYS, "055#", "Heat=5.5 chosen ");
	check_answer(add_number(NULL, -20, 40, 1), PHONE_KEYS, "0012#", "Heat=-12 chosen ");
	check_answer(add_number(NULL, -30, -5, 1), PHONE_KEYS, "18#", "Heat=-18 chosen ");
	check_answer(add_number(NULL, -9, 99, 0.25), FULL_KEYS, "-.25#", "Heat=-0.25 chosen ");
	check_answer(add_number(NULL, 5, 30, 0.5), PHONE_KEYS, "215**9#", "Heat=29.0 chosen ");
	check_answer(add_number(NULL, 5, 30, 0.5), PHONE_KEYS, "2**", "cancelled ");
}

static void test_a_number_that_is_not_allowed_is_refused(void)
{
	struct panel panel;

	start(&panel, add_number(NULL, 0, 100, 5), PHONE_KEYS, 2);
	press(&panel, "1000");
	CHECK_SHOWS(&panel, "Heat            |>1000_  (0..100)");
	press(&panel, "#");
	CHECK_SHOWS(&panel, "0 to 100        |>20     (0..100)");
	press(&panel, "43#");
	CHECK_SHOWS(&panel, "Steps of 5      |>45     (0..100)");
	press(&panel, "#");
	CHECK_LOG(&panel, "Heat=45 chosen ");
	stop(&panel);
}

static void test_a_held_key_speeds_up(void)
{
	struct panel panel;

	start(&panel, add_number(NULL, 0, 1e6, 1), SEVEN_KEYS, 2);
	hold(&panel, '^', SECONDS(1));
	CHECK_INT(panel.menu.number, 20 + 8);
	hold(&panel, '^', SECONDS(3));
	CHECK(panel.menu.number > 300 && panel.menu.number < 1000);
	hold(&panel, '^', SECONDS(10));
	CHECK_INT(panel.menu.number, 1000000);
	stop(&panel);

	start(&panel, add_number(NULL, 5, 30, 1), PHONE_KEYS, 2);
	hold(&panel, '8', MSEC(200));
	CHECK_SHOWS(&panel, "Heat            |>18      (5..30)");
	stop(&panel);
}

static void test_a_held_key_stops_at_the_end(void)
{
	struct panel panel;

	start(&panel, house(), SEVEN_KEYS, 2);
	hold(&panel, 'v', SECONDS(3));
	CHECK_STRING(panel.menu.selected->label, "Gate");
	press(&panel, "v!");
	hold(&panel, '~', SECONDS(3));
	CHECK(panel.menu.open == panel.menu.root);
	stop(&panel);
}

static void test_a_slider_reports_each_step(void)
{
	struct item *root = item_create(NULL, KIND_LIST, "");
	struct panel panel;

	add_number(root, 0, 25, 3)->live = true;
	root->first->min_label = xstrdup("lo");
	root->first->max_label = xstrdup("hi");
	start(&panel, root, PHONE_KEYS, 2);
	press(&panel, "#");
	CHECK_SHOWS(&panel, "Heat          20|lo█████████▋  hi");
	press(&panel, "2624");
	CHECK_LOG(&panel, "Heat=23 Heat=25 Heat=25 Heat=22 ");
	hold(&panel, '2', SECONDS(2));
	press(&panel, "*");
	CHECK_LOG(&panel, "Heat=25 ");
	CHECK_SHOWS(&panel, ">Heat         25|                ");
	stop(&panel);
}

static void test_live_items_cycle_in_place(void)
{
	struct item *root = item_create(NULL, KIND_LIST, "");

	add_choice(root)->live = true;
	add(root, KIND_TOGGLE, "Box")->range.max = TOGGLE_MIXED;
	check_answer(root, SEVEN_KEYS, "!><<<v!!!",
		     "Mode=Away Mode=Night Mode=Away Mode=Home Mode=Night Box=on Box=- Box=off ");
}

static void test_text_with_arrows_alone(void)
{
	check_answer(add(NULL, KIND_TEXT, "T"), SEVEN_KEYS, "^^>^>vv<^!", "T=BB9 chosen ");
	check_answer(add(NULL, KIND_TEXT, "T"), PHONE_KEYS, "22612#", "T=BA chosen ");
	check_answer(add(NULL, KIND_TEXT, "T"), FULL_KEYS, "28A^#", "T=28AA chosen ");
	check_answer(add(NULL, KIND_TEXT, "T"), "^v!", "^!^^!!", "T=AB chosen ");
	check_answer(add(NULL, KIND_TEXT, "T"), "^v<>", "^>^v>", "T=A chosen ");
	check_answer(add(NULL, KIND_TEXT, "T"), SEVEN_KEYS, "^>^^>^^^<~!", "T=AC chosen ");
}

static void test_a_code_is_masked(void)
{
	struct panel panel;

	start(&panel, add(NULL, KIND_CODE, "PIN"), FULL_KEYS, 2);
	panel.menu.root->range = (struct range){ .min = 4, .max = 5 };
	press(&panel, "128#");
	CHECK_SHOWS(&panel, "Too short: min 4|***_            ");
	hold(&panel, '2', SECONDS(2));
	press(&panel, "*^^");
	CHECK_SHOWS(&panel, "PIN             |***1            ");
	CHECK(panel.frame.cells[16 + 3].secret);
	press(&panel, ">789");
	CHECK_SHOWS(&panel, "PIN             |*****           ");
	press(&panel, "#");
	CHECK_LOG(&panel, "PIN=12817 chosen ");
	stop(&panel);
}

static void test_addresses(void)
{
	struct item *v6 = add(NULL, KIND_IPV6, "IP");
	struct panel panel;

	start(&panel, add(NULL, KIND_IPV4, "IP"), PHONE_KEYS, 2);
	press(&panel, "010300#");
	CHECK_SHOWS(&panel, "300 is over 255 |010.300.000.000 ");
	press(&panel, "***000002015#");
	CHECK_LOG(&panel, "IP=10.0.2.15 chosen ");
	stop(&panel);

	v6->text = xstrdup("fe80::1");
	start(&panel, v6, SEVEN_KEYS, 2);
	CHECK_SHOWS(&panel, "IP              |fe80:0000:0000:→");
	hold(&panel, '>', SECONDS(5));
	press(&panel, "vv");
	CHECK_SHOWS(&panel, "IP              |←:0000:0000:000f");
	press(&panel, "!");
	CHECK_LOG(&panel, "IP=fe80::f chosen ");
	stop(&panel);
}

static void test_the_timeout_counts_from_the_last_key(void)
{
	struct panel panel;

	start(&panel, house(), SEVEN_KEYS, 2);
	panel.now = SECONDS(20);
	press(&panel, "v");
	CHECK_INT(menu_deadline(&panel.menu), SECONDS(50));
	CHECK_INT(menu_advance(&panel.menu, SECONDS(50) - 1).end, MENU_OPEN);
	CHECK_INT(menu_advance(&panel.menu, SECONDS(50)).end, MENU_TIMED_OUT);
	stop(&panel);
}

static void test_next_and_back_lead_elsewhere(void)
{
	struct item *root = house();
	struct panel panel;

	item_find(root, "Porch")->next = xstrdup("Heat");
	item_find(root, "Heat")->back = xstrdup("All off");
	item_find(root, "All off")->next = xstrdup(TARGET_UP);
	item_find(root, "Gate")->next = xstrdup(TARGET_CLOSE);
	item_find(root, "Lights")->hidden = true;
	start(&panel, root, SEVEN_KEYS, 2);
	CHECK(menu_go_to(&panel.menu, "Lights", 0).entered);
	press(&panel, "!");
	CHECK_STRING(panel.menu.open->label, "Heat");
	press(&panel, "~!");
	CHECK_SHOWS(&panel, "House           |>Heat      20.0↓");
	press(&panel, "^!v!");
	CHECK_LOG(&panel, "Porch=on All off= Gate= chosen ");
	stop(&panel);
}

static void test_a_new_tree_keeps_the_place_and_the_entry(void)
{
	struct item *bare = item_create(NULL, KIND_LIST, "Bare");
	struct panel panel;

	start(&panel, house(), PHONE_KEYS, 2);
	press(&panel, "8#2");
	CHECK(!menu_replace(&panel.menu, house(), 0).entered);
	press(&panel, "3#2#8");
	CHECK_LOG(&panel, "Heat=23.0 ");
	menu_replace(&panel.menu, house(), 0);
	CHECK_STRING(panel.menu.selected->label, "All off");
	add(bare, KIND_ACTION, "Lights");
	CHECK(menu_replace(&panel.menu, bare, 0).entered);
	CHECK_SHOWS(&panel, "Bare            |>Lights         ");
	stop(&panel);
}

static void test_a_confirmation_does_not_pass_to_another_item(void)
{
	struct item *other = house();
	struct panel panel;

	item_find(other, "Gate")->hidden = true;
	start(&panel, house(), SEVEN_KEYS, 2);
	press(&panel, "^!");
	menu_replace(&panel.menu, other, 0);
	CHECK_INT(panel.menu.confirm, CONFIRM_NONE);
	stop(&panel);
}

static void test_ranges(void)
{
	struct range range;
	struct fault fault;

	CHECK(range_init(&range, 0.1, 0.1 + 0.2, 0.05, &fault));
	CHECK(range.min == 10 && range.max == 30 && range.step == 5 && range.decimals == 2);
	CHECK_INT(range_step(&range, 17, 1), 20);
	CHECK_INT(range_step(&range, 17, -1), 15);
	CHECK(!range_init(&range, 0, 1, 1e-7, &fault));
	CHECK(!range_init(&range, 0, 1, 1e-12, &fault));
	CHECK(!range_init(&range, 0, 1e11, 1, &fault));
	CHECK(!range_init(&range, 1, 0, 1, &fault));
}

int main(void)
{
	RUN(test_a_list_scrolls_under_its_title);
	RUN(test_on_two_rows_the_title_gives_way);
	RUN(test_only_the_selected_label_scrolls);
	RUN(test_left_and_right_move_but_never_act);
	RUN(test_four_arrows_are_enough);
	RUN(test_an_item_fires_once_when_confirmed);
	RUN(test_a_confirmation_names_the_value);
	RUN(test_yes_or_no);
	RUN(test_a_number_is_typed_without_a_point_or_a_minus);
	RUN(test_a_number_that_is_not_allowed_is_refused);
	RUN(test_a_held_key_speeds_up);
	RUN(test_a_held_key_stops_at_the_end);
	RUN(test_a_slider_reports_each_step);
	RUN(test_live_items_cycle_in_place);
	RUN(test_text_with_arrows_alone);
	RUN(test_a_code_is_masked);
	RUN(test_addresses);
	RUN(test_the_timeout_counts_from_the_last_key);
	RUN(test_next_and_back_lead_elsewhere);
	RUN(test_a_new_tree_keeps_the_place_and_the_entry);
	RUN(test_a_confirmation_does_not_pass_to_another_item);
	RUN(test_ranges);
	return 0;
}

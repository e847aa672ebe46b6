/* Random trees, keypads, sizes and keys. No sequence leaves a menu stuck or out of range. */

#include "lib/base/alloc.h"
#include "tests/unit/menu/invariants.h"
#include "tests/unit/menu/keys.h"

enum { SEEDS = 300, STROKES = 120, ID_COUNT = 40, DEPTH = 3 };

#define TIMEOUT SECONDS(30)

struct maker {
	uint64_t *seed;
	uint32_t made;
	bool has_detours; /* `back` may lead in a circle, which only the timeout ends */
};

#define PICK(seed, array) (array)[random_below(seed, ARRAY_SIZE(array))]

static char *random_target(uint64_t *seed)
{
	static const char *const places[] = { TARGET_TOP, TARGET_UP, TARGET_CLOSE };

	if (random_below(seed, 3) == 0)
		return xstrdup(PICK(seed, places));
	return xasprintf("%u", random_below(seed, ID_COUNT));
}

static void set_range(uint64_t *seed, struct item *item)
{
	static const double ends[] = { -1e10, -40, -0.5, 0, 0.25, 7, 100, 1e10 };
	static const double steps[] = { 0.000001, 0.5, 1, 3, 1e10 };
	const double a = PICK(seed, ends);
	const double b = PICK(seed, ends);
	struct fault fault;

	CHECK(range_init(&item->range, MIN(a, b), MAX(a, b), PICK(seed, steps), &fault));
	item->number = range_from_double(&item->range, PICK(seed, ends));
}

static struct item *random_item(struct maker *maker, struct item *parent, uint32_t depth)
{
	static const char *const labels[] = { "", "Fan", "Дверь\nзакрыта",
					      "A label that is longer than the widest display is" };
	uint64_t *seed = maker->seed;
	const bool is_list = !parent || random_below(seed, 5) == 0;
	struct item *item =
		item_create(parent, is_list ? KIND_LIST : 1 + random_below(seed, KIND_IPV6),
			    PICK(seed, labels));

	item->id = xasprintf("%u", maker->made++);
	item->hidden = random_below(seed, 6) == 0;
	item->confirm = random_below(seed, 4) == 0;
	item->live = random_below(seed, 3) == 0;
	item->next = random_below(seed, 5) == 0 ? random_target(seed) : NULL;
	item->back = maker->has_detours && random_below(seed, 3) == 0 ? random_target(seed) : NULL;
	if (item->kind == KIND_NUMBER)
		set_range(seed, item);
	if (item->kind == KIND_TEXT || item->kind == KIND_CODE)
		item->range.max = 1 + random_below(seed, 6);
	for (uint32_t i = 1 + random_below(seed, 5); item->kind == KIND_CHOICE && i > 0; i--)
		item_add_option(item, PICK(seed, labels));
	for (uint32_t i = random_below(seed, 7); is_list && depth < DEPTH && i > 0; i--)
		random_item(maker, item, depth + 1);
	return item;
}

static struct item *random_tree(struct maker maker)
{
	return random_item(&maker, NULL, 0);
}

/* Holds the key last pressed. Only a slider may be chosen again by that. */
static void hold(struct menu *menu, uint32_t repeats, usec_t *now)
{
	menu_hold(menu, *now);
	for (; repeats > 0 && menu->repeat.due != USEC_NEVER; repeats--) {
		*now = menu_deadline(menu);

		const struct menu_result result = menu_advance(menu, *now);

		CHECK(result.end == MENU_OPEN && !result.entered);
		CHECK(!result.chosen || (result.chosen->kind == KIND_NUMBER && result.step != 0));
	}
}

static void check_way_out(struct menu *menu, const char *pad, bool has_detours, usec_t now)
{
	const char *back = strpbrk(pad, "~*");

	CHECK(menu_deadline(menu) <= now + TIMEOUT);
	if (has_detours || (!back && !strchr(pad, '<'))) {
		CHECK_INT(menu_advance(menu, now + TIMEOUT).end, MENU_TIMED_OUT);
		return;
	}
	for (size_t presses = 0;; presses++) {
		const struct menu_result result =
			menu_press(menu, key_of(*(back ? back : "<")), now);

		CHECK(presses < 64 && !result.chosen);
		if (result.end == MENU_CANCELLED)
			break;
	}
}

static size_t play(uint64_t seed)
{
	static const char *const pads[] = { SEVEN_KEYS, PHONE_KEYS, FULL_KEYS, "^v<>", "^v!" };
	static const struct geometry sizes[] = {
		{ 16, 2, 8 }, { 20, 2, 8 }, { 20, 4, 8 }, { 40, 4, 7 }, { 8, 1, 8 }, { 1, 1, 8 },
	};
	const char *pad = PICK(&seed, pads);
	const struct geometry size = PICK(&seed, sizes);
	const struct maker maker = { &seed, 0, random_below(&seed, 4) == 0 };
	struct menu menu;
	usec_t now = 0;
	size_t choices = 0;

	menu_init(&menu, random_tree(maker), TIMEOUT, now);
	menu.pad = pad_of(pad);
	for (size_t i = 0; i < STROKES; i++) {
		const char key = pad[random_below(&seed, (uint32_t)strlen(pad))];
		const struct menu_result result = menu_press(&menu, key_of(key), now);

		if (result.chosen)
			check_choice(result.chosen);
		choices += result.chosen != NULL;
		if (result.end == MENU_OPEN && random_below(&seed, 6) == 0)
			hold(&menu, random_below(&seed, 130), &now);
		menu_release(&menu);
		if (result.end != MENU_OPEN)
			menu_discard(&menu);
		if (random_below(&seed, 40) == 0)
			menu_replace(&menu, random_tree(maker), now);
		now += MSEC(random_below(&seed, 3000));
		check_menu(&menu, size, now);
	}
	check_way_out(&menu, pad, maker.has_detours, now);
	menu_finish(&menu);
	return choices;
}

static void test_no_keys_leave_a_menu_stuck_or_out_of_range(void)
{
	size_t choices = 0;

	for (uint64_t seed = 0; seed < SEEDS; seed++)
		choices += play(seed);
	CHECK(choices > SEEDS);
}

int main(void)
{
	RUN(test_no_keys_leave_a_menu_stuck_or_out_of_range);
	return 0;
}

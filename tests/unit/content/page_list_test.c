#include "daemon/content/page_list.h"

#include "tests/unit/content.h"

#define CHECK_TURN(list, now, expected) CHECK_STRING(showing_at(list, now), expected)

static const char *showing_at(struct page_list *list, usec_t now)
{
	CHECK(page_list_advance(list, now) > now);
	return list->showing ? list->showing->name : "";
}

static struct page *write_page(struct page_list *list, const char *name, const char *text)
{
	struct field field = saying(text, (struct field){ .row = 1, .scroll = true });
	struct fault fault;
	struct page *page = page_list_ensure(list, name, &fault);

	CHECK(page);
	layer_put(&page->written, &field, SMALL, 0);
	return page;
}

static struct page *add(struct page_list *list, const char *name, int32_t priority)
{
	struct page *page = write_page(list, name, "text");

	page->options.priority = priority;
	return page;
}

/* The pages a, b and c, with a showing since 0. */
static struct page_list three_pages(void)
{
	struct page_list list;

	page_list_init(&list, SMALL);
	add(&list, "a", 0);
	add(&list, "b", 0);
	add(&list, "c", 0);
	CHECK_TURN(&list, 0, "a");
	return list;
}

static void one_page_or_none_needs_no_timer(void)
{
	struct page_list list;

	page_list_init(&list, SMALL);
	CHECK_INT(page_list_advance(&list, 0), USEC_NEVER);
	CHECK(!list.showing);
	add(&list, "low", -5);
	CHECK_INT(page_list_advance(&list, 0), USEC_NEVER);
	CHECK_TURN(&list, 0, "low"); /* an empty main does not outrank it */
	page_list_finish(&list);
}

static void pages_take_turns_by_their_durations(void)
{
	struct page_list list = three_pages();

	page_list_find(&list, "b")->options.duration = SECONDS(1);
	CHECK_INT(page_list_advance(&list, SECONDS(1)), SECONDS(5));
	CHECK_TURN(&list, SECONDS(5) - 1, "a");
	CHECK_TURN(&list, SECONDS(5), "b");
	CHECK_TURN(&list, SECONDS(6), "c");
	CHECK_TURN(&list, SECONDS(11), "a");
	page_list_finish(&list);
}

static void a_turn_lasts_until_its_text_has_been_read(void)
{
	struct page_list list = three_pages();
	struct page *page = write_page(&list, "a", "a text that takes a good while to scroll past");
	const usec_t time = layer_reading_time(&page->written, SMALL);

	CHECK(time > DEFAULT_DURATION);
	CHECK_INT(page_list_advance(&list, 0), time);
	page->options.duration = SECONDS(1);
	CHECK_INT(page_list_advance(&list, 0), SECONDS(1));
	page->options.duration = 0;
	page->written.fields[0].scroll = false;
	CHECK_TURN(&list, DEFAULT_DURATION, "b");
	page_list_finish(&list);
}

static void no_turn_is_over_as_soon_as_it_begins(void)
{
	struct page_list list = three_pages();

	page_list_find(&list, "a")->options.duration = 1;
	CHECK_INT(page_list_advance(&list, 0), MSEC(10));
	page_list_finish(&list);
}

static void the_successor_of_a_removed_page_keeps_its_own_time(void)
{
	struct page_list list = three_pages();

	page_list_find(&list, "b")->options.duration = SECONDS(600);
	CHECK_TURN(&list, SECONDS(5), "b");
	page_list_remove(&list, page_list_find(&list, "b"));
	page_list_remove(&list, page_list_find(&list, "a"));
	add(&list, "d", 0);
	CHECK_TURN(&list, SECONDS(7), "c");
	CHECK_INT(page_list_advance(&list, SECONDS(7)), SECONDS(12));
	page_list_finish(&list);
}

static void a_higher_priority_interrupts_for_its_lifetime(void)
{
	struct page_list list = three_pages();

	CHECK_TURN(&list, SECONDS(5), "b");
	add(&list, "alarm", 1)->options.expires_at = SECONDS(60);
	CHECK_TURN(&list, SECONDS(6), "alarm");
	CHECK_INT(page_list_advance(&list, SECONDS(30)), SECONDS(60));
	CHECK_TURN(&list, SECONDS(60), "b");
	CHECK(!page_list_find(&list, "alarm"));
	page_list_finish(&list);
}

static void each_interrupted_page_returns(void)
{
	struct page_list list = three_pages();

	list.rotate = false;
	page_list_show(&list, add(&list, "menu", -1), 0, 0);
	add(&list, "x", 5)->options.expires_at = SECONDS(20);
	add(&list, "y", 5)->options.expires_at = SECONDS(20);
	page_list_step(&list, 1, 0, 0);
	CHECK_TURN(&list, SECONDS(1), "y");
	add(&list, "alarm", 10)->options.expires_at = SECONDS(10);
	CHECK_TURN(&list, SECONDS(2), "alarm");
	CHECK_TURN(&list, SECONDS(10), "y");
	CHECK_TURN(&list, SECONDS(20), "menu");
	CHECK_TURN(&list, SECONDS(60), "menu");
	page_list_finish(&list);
}

static void a_page_that_main_interrupts_returns_too(void)
{
	struct page_list list = three_pages();

	CHECK_TURN(&list, SECONDS(5), "b");
	for (usec_t now = SECONDS(6); now < SECONDS(20); now += SECONDS(10)) {
		add(&list, MAIN_PAGE, 5);
		CHECK_TURN(&list, now, MAIN_PAGE);
		page_list_remove(&list, list.all[0]);
		CHECK_TURN(&list, now + SECONDS(1), "b");
		list.rotate = false;
	}
	page_list_finish(&list);
}

static void a_lifetime_ends_out_of_sight_too(void)
{
	struct page_list list = three_pages();

	page_list_find(&list, "c")->options.expires_at = SECONDS(2);
	CHECK_INT(page_list_advance(&list, 0), SECONDS(2));
	CHECK_TURN(&list, SECONDS(2), "a");
	CHECK(!page_list_find(&list, "c"));
	page_list_finish(&list);
}

static void main_shows_when_first_written(void)
{
	struct page_list list = three_pages();

	add(&list, MAIN_PAGE, 0);
	CHECK_TURN(&list, SECONDS(1), MAIN_PAGE);
	CHECK_TURN(&list, SECONDS(6), "a");
	add(&list, MAIN_PAGE, 0);
	CHECK_TURN(&list, SECONDS(7), "a");
	page_list_finish(&list);
}

static void clearing_main_before_each_write_wins_no_turn(void)
{
	struct page_list list = three_pages();
	char turns[21] = "";

	for (size_t second = 0; second < 20; second++) {
		page_list_remove(&list, list.all[0]);
		CHECK(strcmp(showing_at(&list, SECONDS(second)), MAIN_PAGE) != 0);
		add(&list, MAIN_PAGE, 0);
		turns[second] = showing_at(&list, SECONDS(second))[0];
	}
	CHECK_STRING(turns, "mmmmmaaaaabbbbbccccc");
	page_list_finish(&list);
}

static void without_rotation_main_returns_only_if_it_was_showing(void)
{
	struct page_list list = three_pages();

	add(&list, MAIN_PAGE, 0);
	CHECK_TURN(&list, 0, MAIN_PAGE);
	list.rotate = false;
	page_list_remove(&list, list.all[0]);
	CHECK_TURN(&list, SECONDS(1), "a");
	add(&list, MAIN_PAGE, 0);
	CHECK_TURN(&list, SECONDS(60), MAIN_PAGE);
	page_list_remove(&list, list.all[0]);
	page_list_step(&list, 1, 0, SECONDS(61));
	add(&list, MAIN_PAGE, 0);
	CHECK_TURN(&list, SECONDS(70), "b");
	page_list_finish(&list);
}

static void time_stands_still_under_a_notification(void)
{
	struct page_list list = three_pages();

	page_list_pause(&list, true, SECONDS(2));
	CHECK_INT(page_list_advance(&list, SECONDS(50)), USEC_NEVER);
	page_list_pause(&list, true, SECONDS(50));
	page_list_pause(&list, false, SECONDS(100));
	CHECK_INT(page_list_advance(&list, SECONDS(100)), SECONDS(103));
	CHECK_TURN(&list, SECONDS(100), "a");
	CHECK_INT(list.showing->written.fields[0].since, SECONDS(98));
	page_list_finish(&list);
}

static void steps_go_round_both_ways_without_rotation(void)
{
	struct page_list list = three_pages();

	list.rotate = false;
	add(&list, "low", -1);
	CHECK_INT(page_list_advance(&list, 0), USEC_NEVER);
	page_list_step(&list, -1, 0, 0);
	CHECK_TURN(&list, MINUTES(1), "c");
	page_list_step(&list, 1, 0, MINUTES(1));
	CHECK_TURN(&list, MINUTES(2), "a");
	page_list_finish(&list);
}

static void a_chosen_page_has_one_turn(void)
{
	struct page_list list = three_pages();

	page_list_show(&list, add(&list, "low", -1), 0, SECONDS(1));
	CHECK_TURN(&list, SECONDS(5), "low");
	CHECK_TURN(&list, SECONDS(6), "a");
	page_list_finish(&list);
}

static void a_chosen_page_yields_to_an_alarm_that_comes_again(void)
{
	struct page_list list = three_pages();

	list.rotate = false;
	add(&list, "alarm", 5)->options.expires_at = SECONDS(10);
	page_list_show(&list, page_list_find(&list, "b"), 0, 0);
	CHECK_TURN(&list, SECONDS(9), "b");
	CHECK_TURN(&list, SECONDS(10), "b");
	add(&list, "alarm", 5)->options.expires_at = SECONDS(30);
	CHECK_TURN(&list, SECONDS(20), "alarm");
	CHECK_TURN(&list, SECONDS(30), "b");
	page_list_finish(&list);
}

static void configured_pages_come_and_go(void)
{
	const struct page_config pages[] = { { .name = "x", .options.priority = 1 },
					     { .name = "a" } };
	struct page_list list = three_pages();

	page_list_configure(&list, pages, 2);
	CHECK_TURN(&list, 0, "x");
	page_list_remove(&list, page_list_find(&list, "x"));
	CHECK_TURN(&list, 0, "x");
	page_list_configure(&list, NULL, 0);
	CHECK(!page_list_find(&list, "x"));
	CHECK_TURN(&list, 0, "a"); /* a client wrote on it */
	page_list_finish(&list);
}

static void limits_refuse_and_add_nothing(void)
{
	const struct page_config extra = { .name = "extra" };
	struct page_list list = three_pages();
	struct fault fault;

	while (list.count < MAX_PAGES)
		add(&list, (const char[]){ 'p', (char)('0' + list.count), '\0' }, 0);
	CHECK(!page_list_ensure(&list, "d", &fault));
	CHECK_CONTAINS(fault.message, "64 pages");
	page_list_configure(&list, &extra, 1);
	CHECK(!page_list_find(&list, "extra"));
	CHECK(!page_list_make_room(&list));
	page_list_finish(&list);
}

static void a_picked_page_stays_for_its_shortest_turn(void)
{
	struct page_list list = three_pages();

	page_list_step(&list, 1, SECONDS(30), 0);
	CHECK_TURN(&list, SECONDS(29), "b");
	CHECK(!list.came_by_rotation);
	CHECK_TURN(&list, SECONDS(30), "c");
	CHECK(list.came_by_rotation);
	CHECK_TURN(&list, SECONDS(35), "a");
	page_list_finish(&list);
}

static void a_page_takes_turns_only_while_its_condition_holds(void)
{
	struct page_list list = three_pages();
	struct page *alarm = add(&list, "alarm", 5);

	page_list_set_condition(&list, alarm, false);
	page_list_find(&list, "b")->options.hidden = true;
	CHECK_TURN(&list, SECONDS(5), "c");
	page_list_set_condition(&list, alarm, true);
	CHECK_TURN(&list, SECONDS(6), "alarm");
	page_list_show(&list, alarm, MINUTES(1), SECONDS(7));
	page_list_set_condition(&list, alarm, false);
	CHECK_TURN(&list, SECONDS(8), "a");
	page_list_finish(&list);
}

int main(void)
{
	RUN(one_page_or_none_needs_no_timer);
	RUN(pages_take_turns_by_their_durations);
	RUN(a_turn_lasts_until_its_text_has_been_read);
	RUN(no_turn_is_over_as_soon_as_it_begins);
	RUN(the_successor_of_a_removed_page_keeps_its_own_time);
	RUN(a_higher_priority_interrupts_for_its_lifetime);
	RUN(each_interrupted_page_returns);
	RUN(a_page_that_main_interrupts_returns_too);
	RUN(a_lifetime_ends_out_of_sight_too);
	RUN(main_shows_when_first_written);
	RUN(clearing_main_before_each_write_wins_no_turn);
	RUN(without_rotation_main_returns_only_if_it_was_showing);
	RUN(time_stands_still_under_a_notification);
	RUN(steps_go_round_both_ways_without_rotation);
	RUN(a_chosen_page_has_one_turn);
	RUN(a_chosen_page_yields_to_an_alarm_that_comes_again);
	RUN(configured_pages_come_and_go);
	RUN(a_picked_page_stays_for_its_shortest_turn);
	RUN(a_page_takes_turns_only_while_its_condition_holds);
	RUN(limits_refuse_and_add_nothing);
}

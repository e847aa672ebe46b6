#include "daemon/homeassistant/announcement.h"

#include "lib/base/words.h"
#include "tests/unit/check.h"

static struct display hall;
static struct announcement announcement;
static cJSON *saved;

/* In place of the real one, which needs a running device. The system tests check that one. */
cJSON *discovery_describe(UNUSED const struct mqtt_config *config,
			  UNUSED const struct display *display, const cJSON *pages)
{
	cJSON *message = cJSON_CreateObject();

	json_replace(message, "options", cJSON_Duplicate(pages, true));
	return message;
}

static void start(void)
{
	hall = (struct display){ .device.config.name = "hall" };
	page_list_init(&hall.pages, (struct geometry){ .cols = 20, .rows = 4 });
	saved = cJSON_CreateObject();
	announcement_init(&announcement, &hall, saved);
}

static void finish(void)
{
	page_list_finish(&hall.pages);
	cJSON_Delete(saved);
}

static struct page *add_page(const char *name)
{
	struct fault fault;

	return page_list_ensure(&hall.pages, name, &fault);
}

static void check_options(usec_t now, bool confirm, const char *expected)
{
	static const struct mqtt_config config = { .base_topic = "b" };
	cJSON *message = announcement_build(&announcement, &config, SECONDS(1000) + now);
	struct buffer names = { 0 };

	json_for_each (option, json_get(message, "options"))
		buffer_printf(&names, "%s ", option->string);
	CHECK_STRING(word_trim(names.data), expected);
	if (confirm)
		announcement_confirm(&announcement, message);
	buffer_finish(&names);
	cJSON_Delete(message);
}

static void check_selected(const char *showing, const char *expected)
{
	WORD_COPY(hall.page, showing);
	announcement_select(&announcement);
	CHECK_STRING(announcement.selected, expected);
}

static void a_page_is_an_option_before_it_is_the_state(void)
{
	start();
	check_options(0, false, "main");

	struct page *page = add_page("a");

	check_selected("a", "main");
	check_options(SECONDS(3), false, "main a");
	check_selected("a", "main");
	check_options(SECONDS(6), true, "main a");
	check_selected("a", "a");
	hall.pages.came_by_rotation = true;
	check_selected("main", "a");
	page_list_remove(&hall.pages, page);
	check_selected("", "main");
	finish();
}

static void new_pages_are_announced_ever_more_slowly(void)
{
	start();
	check_options(0, true, "main");
	add_page("a");
	check_options(0, true, "main a");
	add_page("b");
	check_options(SECONDS(3), true, "main a b");
	add_page("c");
	check_options(SECONDS(6), true, "main a b c");

	struct page *brief = add_page("brief");

	add_page("d");
	check_options(SECONDS(9), true, "main a b c");
	CHECK_INT(announcement.add_at, SECONDS(1030));
	page_list_remove(&hall.pages, brief);
	check_options(SECONDS(30), true, "main a b c d");
	finish();
}

static void a_page_that_has_gone_stays_an_option_for_ten_minutes(void)
{
	start();
	add_page("a");
	check_options(0, true, "main a");
	page_list_remove(&hall.pages, page_list_find(&hall.pages, "a"));
	check_options(0, true, "main a");
	add_page("a");
	check_options(SECONDS(100), true, "main a");
	page_list_remove(&hall.pages, page_list_find(&hall.pages, "a"));
	check_options(SECONDS(200), true, "main a");
	check_options(SECONDS(799), true, "main a");
	check_options(SECONDS(800), true, "main");
	CHECK(announcement.prune_at == USEC_NEVER);
	finish();
}

int main(void)
{
	RUN(a_page_is_an_option_before_it_is_the_state);
	RUN(new_pages_are_announced_ever_more_slowly);
	RUN(a_page_that_has_gone_stays_an_option_for_ten_minutes);
	return 0;
}

#include "daemon/state/snapshot.h"

#include "lib/base/alloc.h"
#include "tests/unit/content.h"
#include "tests/unit/entry.h"

#define PLAIN "[display d]\ndevice = sim\nsize = 8x2\n"
#define SAVED_AT SECONDS(1700000000)
#define NOW SECONDS(50)

/* A display whose loop never runs while it lives, so that it stays as it was restored. */
struct subject {
	struct core core;
	struct sources sources;
	struct config *config;
	struct display display;
	struct budget budget;
	struct fault fault;
	bool whole;
};

/* JSON with ' for ". */
static cJSON *parse(const char *quoted)
{
	char *text = xstrdup(quoted);
	struct fault fault;

	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';

	cJSON *json = json_parse(text, strlen(text), &fault);

	free(text);
	CHECK(json);
	return json;
}

/* Takes `entry` over. */
static struct subject *restore(const char *config, cJSON *entry, usec_t away)
{
	struct subject *subject = xnew(struct subject);

	CHECK_INT(uv_loop_init(&subject->core.loop), 0);
	list_init(&subject->core.events.subscribers);
	subject->config = config_of(config);
	display_init(&subject->display, &subject->core, &subject->sources, &subject->budget,
		     &subject->config->displays[0]);
	subject->whole = entry_restore(&subject->display, entry,
				       (struct moment){ NOW, SAVED_AT + away }, &subject->fault);
	return subject;
}

/* Returns its last snapshot. */
static cJSON *retire(struct subject *subject)
{
	cJSON *entry = entry_take(&subject->display, (struct moment){ NOW, SAVED_AT });

	display_finish(&subject->display);
	uv_run(&subject->core.loop, UV_RUN_DEFAULT);
	CHECK_INT(uv_loop_close(&subject->core.loop), 0);
	config_destroy(subject->config);
	free(subject);
	return entry;
}

static void what_is_taken_is_restored(void)
{
	struct subject *subject = restore(
		PLAIN,
		parse("{'settings': {'backlight': false, 'cursor': 'block', 'rotate': false},"
		      "'outputs': [null, true, false], 'probes': ['28-0000075a3f1c'],"
		      "'glyphs': [{'char': 'x', 'pixels': [1, 2, 3, 4, 5, 6, 7, 8]}],"
		      "'pages': [{'page': 'p', 'priority': 3, 'duration': 2, 'lifetime': 9, 'fields': ["
		      "{'type': 'digits', 'text': '7'}, {'row': 1, 'col': 5, 'text': 'é', 'align': 'right'},"
		      "{'row': 2, 'col': 5, 'value': 50, 'direction': 'left'}]}]}"),
		0);
	cJSON *first = retire(subject);

	subject = restore(PLAIN, cJSON_Duplicate(first, true), 0);

	const struct display *display = &subject->display;
	const struct page *page = display->pages.showing;

	CHECK(subject->whole && page && !device_setting(&display->device, SETTING_LIGHT));
	CHECK_LOOK(&page->written, NOW, "▀▀█    é|  █   ██");
	CHECK(page->options.priority == 3 && page->options.duration == SECONDS(2));
	CHECK(device_output_is_on(&display->device, 1) &&
	      !device_output_is_on(&display->device, 2));
	CHECK(display->glyphs.count == 1 && device_probe_count(&display->device) == 1);

	cJSON *second = retire(subject);

	CHECK(cJSON_Compare(first, second, true));
	cJSON_Delete(first);
	cJSON_Delete(second);
}

static usec_t life_left_after(usec_t away)
{
	struct subject *subject =
		restore(PLAIN,
			parse("{'saved_at': 1700000000, 'pages': [{'page': 'p', 'lifetime': 60}]}"),
			away);
	const struct page *page = page_list_find(&subject->display.pages, "p");
	const usec_t left = page ? page->options.expires_at - NOW : 0;

	CHECK(subject->whole);
	cJSON_Delete(retire(subject));
	return left;
}

static void a_lifetime_runs_while_the_daemon_does_not(void)
{
	CHECK_INT(life_left_after(SECONDS(20)), SECONDS(40));
	CHECK_INT(life_left_after(SECONDS(61)), 0);
	CHECK_INT(life_left_after(-MINUTES(600)), SECONDS(60));
}

static void an_edit_of_the_configuration_wins(void)
{
	struct subject *subject = restore(
		PLAIN "brightness = 99\n[gpo d 1]\nstart = off\n[gpo d 2]\nstart = on\n",
		parse("{'settings': {'brightness': {'value': 7, 'configured': 255},"
		      "'contrast': {'value': 8, 'configured': 128}}, 'outputs': [true, false]}"),
		0);
	const struct device *device = &subject->display.device;

	CHECK_INT(device_setting(device, SETTING_BRIGHTNESS), 99);
	CHECK_INT(device_setting(device, SETTING_CONTRAST), 8);
	CHECK(!device_output_is_on(device, 0) && device_output_is_on(device, 1));
	cJSON_Delete(retire(subject));
}

static void what_is_wrong_costs_only_itself(void)
{
	struct subject *subject =
		restore(PLAIN,
			parse("{'settings': 5, 'hardware': [], 'probes': [1, 'x'], 'pages': ["
			      "{'page': 'bad', 'fields': [{'row': 99, 'text': 'x'}]}, 7,"
			      "{'page': 'good', 'fields': [{'row': 4, 'text': 'x'}]}]}"),
			0);

	CHECK(!subject->whole);
	CHECK_CONTAINS(subject->fault.message, "row must be");
	CHECK(!page_list_find(&subject->display.pages, "bad"));
	CHECK(page_list_find(&subject->display.pages, "good")); /* for a larger display */
	cJSON_Delete(retire(subject));
}

int main(void)
{
	RUN(what_is_taken_is_restored);
	RUN(a_lifetime_runs_while_the_daemon_does_not);
	RUN(an_edit_of_the_configuration_wins);
	RUN(what_is_wrong_costs_only_itself);
}

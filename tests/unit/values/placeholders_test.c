#include "daemon/values/placeholders.h"

#include "daemon/values/fill.h"
#include "lib/base/alloc.h"
#include "tests/unit/content.h"

#define NOW SECONDS(1000)
#define WALL (SECONDS(1711846770) + MSEC(250)) /* 2024-03-31 00:59:30.25 UTC */

static const struct sources no_sources;

static void receive(struct sources *sources, const char *topic, const char *payload, usec_t now)
{
	const struct value_message message = { topic, payload, strlen(payload), .now = now };
	struct input_set changed = { 0 };

	CHECK(values_receive(&sources->values, &message, &changed));
}

/* `lasts` is how long the text stays true. */
static void expect(const struct context *context, const char *template, const char *text,
		   usec_t lasts)
{
	struct buffer out = { 0 };
	const usec_t until = placeholders_expand(&out, template, context);

	CHECK_STRING(buffer_string(&out), text);
	CHECK_INT(until == USEC_NEVER ? until : until - context->now, lasts);
	buffer_finish(&out);
}

static void a_clock_is_due_when_it_would_look_different(void)
{
	const struct context context = { &no_sources, .now = NOW, .wall = WALL };

	setenv("TZ", "UTC0", 1);
	expect(&context, "{time:%H:%M:%S}", "00:59:30", MSEC(750));
	expect(&context, "{time:%a %H:%M}", "Sun 00:59", MSEC(29750));
	expect(&context, "{time:%M} {time:%S}", "59 30", MSEC(750));
	expect(&context, "{broker}, {time:%M}, {broker}{broker}", "off, 59, offoff", MSEC(29750));
	expect(&context, "{{time}} 100%", "{time} 100%", USEC_NEVER);
}

static void a_clock_follows_the_zone_and_summer_time(void)
{
	struct context context = { &no_sources, .now = NOW, .wall = WALL };

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	expect(&context, "{time:%H:%M}", "01:59", MSEC(29750));
	context.wall += MSEC(29750);
	expect(&context, "{time:%H:%M}", "03:00", MINUTES(1));
	setenv("TZ", "IST-5:30", 1);
	expect(&context, "{time:%H:%M}", "06:30", MINUTES(1));
}

static struct device *device_with_probe(double celsius)
{
	struct device *device = xnew(struct device);

	device->presence.state = PRESENCE_ONLINE;
	device->probes.all[device->probes.count++] =
		(struct probe){ .id = "28-000000000001", .celsius = celsius };
	return device;
}

static void a_probe_shows_only_good_readings(void)
{
	struct device *device = device_with_probe(-10.125);
	struct probe *probe = &device->probes.all[0];
	const struct context context = { &no_sources, .device = device };

	expect(&context, "{probe:28-000000000001} {probe:other}", "-10.1 --", USEC_NEVER);
	probe->celsius = -0.01;
	expect(&context, "{probe:28-000000000001}", "0.0", USEC_NEVER);
	probe->error = "lost";
	expect(&context, "{probe:28-000000000001}", "--", USEC_NEVER);
	free(device);
}

static usec_t refill(struct layer *layer, const struct page_config *page,
		     const struct context *context)
{
	struct layer fresh = { 0 };
	const usec_t until = fill_layer(&fresh, &page->layer, context);

	layer_replace(layer, &fresh, context->now);
	return until;
}

static void a_page_follows_its_values(void)
{
	struct config *config = config_of("[mqtt]\n[display d]\ndevice = sim\n"
					  "[value v]\ntopic = x\nstale_after = 60\n"
					  "[page d p]\nrow1 = {value:v} and more\n"
					  "bar2 = {value:v}\nbar2_max = 8\n");
	struct device *device = xnew(struct device);
	struct sources sources = { 0 };
	struct context context = { &sources, device, .wall = WALL };
	const struct page_config *page = &config->displays[0].pages[0];
	struct layer layer = { 0 };

	device->model.size = SMALL;
	values_configure(&sources.values, config->values, config->value_count);
	CHECK_INT(refill(&layer, page, &context), USEC_NEVER);
	CHECK_LOOK(&layer, 0, "-- and m|--      ");

	context.now = SCROLL_PAUSE;
	receive(&sources, "x", "3", context.now);
	CHECK_INT(refill(&layer, page, &context), context.now + MINUTES(1));
	CHECK_LOOK(&layer, context.now, " and mor|███     "); /* it scrolls on */

	receive(&sources, "x", "{host}", context.now);
	expect(&context, "{value:v}", "{host}", MINUTES(1));

	layer_finish(&layer);
	values_finish(&sources.values);
	free(device);
	config_destroy(config);
}

static void tall_digits_never_show_another_number(void)
{
	static const char *const cases[][2] = {
		{ "+7", "▀▀█     |  █     " },
		{ "7 °C", "▀▀█     |  █     " },
		{ "7,100", "▄▄ ▄▄   |        " },
	};
	struct config *config =
		config_of("[mqtt]\n[display d]\ndevice = sim\n"
			  "[value v]\ntopic = x\n[page d p]\ndigits1 = {value:v}\n");
	struct device *device = xnew(struct device);
	struct sources sources = { 0 };
	const struct context context = { &sources, device, .wall = WALL };
	const struct page_config *page = &config->displays[0].pages[0];
	struct layer layer = { 0 };

	device->model.size = SMALL;
	values_configure(&sources.values, config->values, config->value_count);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		receive(&sources, "x", cases[i][0], 0);
		refill(&layer, page, &context);
		CHECK_LOOK(&layer, 0, cases[i][1]);
	}
	layer_finish(&layer);
	values_finish(&sources.values);
	free(device);
	config_destroy(config);
}

static void temperatures_can_be_in_fahrenheit(void)
{
	const struct sources sources = { .temperature_unit = UNIT_FAHRENHEIT };
	struct device *device = device_with_probe(-17.8);
	const struct context context = { &sources, .device = device };

	expect(&context, "{probe:28-000000000001}", "0.0", USEC_NEVER);
	free(device);
}

static void a_bar_takes_the_number_and_not_its_text(void)
{
	struct config *config =
		config_of("[mqtt]\n[display d]\ndevice = sim\n"
			  "[value v]\ntopic = x\nscale = 0.1\nmap = >0: up\n"
			  "width = 4\nalign = right\nmissing = 7\n"
			  "[page d p]\nrow1 = {value:v}!\nbar2 = {value:v}\nbar2_max = 8\n");
	struct device *device = xnew(struct device);
	struct sources sources = { 0 };
	const struct context context = { &sources, device, .wall = WALL };
	struct layer layer = { 0 };

	device->model.size = SMALL;
	values_configure(&sources.values, config->values, config->value_count);
	refill(&layer, &config->displays[0].pages[0], &context);
	CHECK_LOOK(&layer, 0, "   7!   |--      ");
	receive(&sources, "x", "50,0 W", 0);
	refill(&layer, &config->displays[0].pages[0], &context);
	CHECK_LOOK(&layer, 0, "  up!   |█████   ");
	layer_finish(&layer);
	values_finish(&sources.values);
	free(device);
	config_destroy(config);
}

static void conditions(void)
{
	static const struct {
		const char *keys, *payload, *when;
		bool holds;
		usec_t lasts; /* 0 for ever */
	} cases[] = {
		{ "map = false: Open\nwidth = 9", "false", "{value:v} = open", true, 0 },
		{ "map = false: Open", "false", "{value:v} == false", true, 0 },
		{ "map = false: Open", "false", "{value:v} != Open", false, 0 },
		{ "map = false: Open", "true", "{value:v} != \"Open\"", true, 0 },
		{ "map = 1: On", "1", "{value:v} = On", true, 0 },
		{ "map = *: 🔋", "19", "{value:v} < 20", true, 0 },
		{ "decimals = 0", "19.6", "{value:v} >= 20", false, 0 },
		{ "decimals = 0", "19.6", "{value:v} = 20", false, 0 },
		{ "scale = 3", "0.1", "0.3 = {value:v}", true, 0 },
		{ "", "9,5 °C", "{value:v} <= {value:v}", true, 0 },
		{ "", "off", "{value:v} < 5", false, 0 },
		{ "missing = 1", "unknown", "{value:v} = 1", false, 0 },
		{ "", "unknown", "{value:v} != 1", false, 0 },
		{ "stale_after = 9", "1", "{value:v} > -1", true, SECONDS(9) },
		{ "format = duration", "61", "{value:v} > 60", true, 0 },
		{ "", "", "{time:%H:%M} < 1:00", true, MSEC(29750) },
		{ "", "", "{time:%k} > 0", false, MSEC(29750) },
		{ "", "", "{time:%a} = Sun", true, MINUTES(23 * 60) + MSEC(29750) },
		{ "format = time:%H:%M", "2024-03-31T06:10:00Z", "{time:%H:%M} < {value:v}", true,
		  MINUTES(310) + MSEC(29750) },
		{ "", "", "{broker} != ok", true, 0 },
	};

	setenv("TZ", "UTC0", 1);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *text =
			xasprintf("[mqtt]\n[display d]\ndevice = sim\n[value v]\ntopic = x\n%s\n"
				  "[page d p]\nwhen = %s\n",
				  cases[i].keys, cases[i].when);
		struct config *config = config_of(text);
		struct sources sources = { 0 };
		const struct context context = { &sources, .now = NOW, .wall = WALL };
		usec_t until = USEC_NEVER;

		values_configure(&sources.values, config->values, config->value_count);
		receive(&sources, "x", cases[i].payload, NOW);
		if (placeholders_test(config->displays[0].pages[0].when, &context, &until) !=
		    cases[i].holds)
			FAIL("wrong for %s:\n%s", cases[i].payload, text);
		CHECK_INT(until, usec_after(NOW, cases[i].lasts));
		values_finish(&sources.values);
		config_destroy(config);
		free(text);
	}
}

static void an_event_affects_only_what_shows_its_inputs(void)
{
	struct config *config =
		config_of("[display d]\ndevice = sim\n[value a]\n[value b]\n"
			  "[page d p]\nrow1 = {value:a} {broker}\nwhen = {value:b} = 1\n");
	const struct input_set *fields = &config->displays[0].pages[0].inputs;
	const struct input_set *schedule = &config->displays[0].schedule_inputs;
	const struct event source = { .kind = EVENT_SOURCE };
	const struct event broker = { .kind = EVENT_BROKER };
	struct sources sources = { 0 };

	input_set_add_value(&sources.change.changed, 1);
	CHECK(!sources_event_affects(&sources, &source, fields));
	CHECK(sources_event_affects(&sources, &source, schedule));
	CHECK(sources_event_affects(&sources, &broker, fields));
	CHECK(!sources_event_affects(&sources, &broker, schedule));
	config_destroy(config);
}

int main(void)
{
	RUN(a_clock_is_due_when_it_would_look_different);
	RUN(a_clock_follows_the_zone_and_summer_time);
	RUN(a_probe_shows_only_good_readings);
	RUN(a_page_follows_its_values);
	RUN(tall_digits_never_show_another_number);
	RUN(temperatures_can_be_in_fahrenheit);
	RUN(a_bar_takes_the_number_and_not_its_text);
	RUN(conditions);
	RUN(an_event_affects_only_what_shows_its_inputs);
}

#include "daemon/values/values.h"

#include "daemon/system/locale.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"
#include "tests/unit/content.h"

#define NONE "(none)"

/* A value "v" on the topic "x", unless its keys name another. */
struct subject {
	struct config *config;
	struct values values;
	struct buffer text;
};

static void configure(struct subject *subject, const char *keys)
{
	char *text = xasprintf("[mqtt]\n[display d]\ndevice = sim\n[value v]\n%s%s\n",
			       strstr(keys, "topic") ? "" : "topic = x\n", keys);
	struct config *config = config_of(text);

	values_configure(&subject->values, config->values, config->value_count);
	config_destroy(subject->config);
	subject->config = config;
	free(text);
}

static void finish(struct subject *subject)
{
	values_finish(&subject->values);
	config_destroy(subject->config);
	buffer_finish(&subject->text);
}

/* Returns whether the value has changed. */
static bool deliver(struct subject *subject, struct value_message message)
{
	struct input_set changed = { 0 };

	message.size = message.size > 0 ? message.size : strlen(message.payload);
	CHECK(values_receive(&subject->values, &message, &changed));
	return input_set_has_value(&changed, 0);
}

static bool send_at(struct subject *subject, const char *payload, usec_t now)
{
	return deliver(subject, (struct value_message){ "x", payload, .now = now });
}

static const char *text_at(struct subject *subject, usec_t now)
{
	const struct rendering rendering = { .region = &plain_region };
	usec_t until = USEC_NEVER;

	buffer_truncate(&subject->text, 0);
	return value_add(&subject->text, &subject->values.all[0], rendering, now, &until)
		       ? buffer_string(&subject->text)
		       : NONE;
}

static const char *problem_at(struct subject *subject, bool connected, usec_t now)
{
	CHECK_STRING(text_at(subject, now), NONE);
	value_add_problem(&subject->text, &subject->values.all[0], connected, now);
	return buffer_string(&subject->text);
}

static const struct {
	const char *keys, *payload, *text;
} readings[] = {
	{ "", " 21.50\r\n", "21.50" },
	{ "", "21\xB0", "21°" },
	{ "decimals = 1", "21.46", "21.5" },
	{ "decimals = 0", "-0.2", "0" },
	{ "decimals = 2", "open", "open" },
	{ "decimals = 1", "", NONE },
	{ "decimals = 1", "unavailable", NONE },
	{ "decimals = 1", "NaN", NONE },
	{ "decimals = 1", "-Infinity", NONE },
	{ "field = t", "{\"t\": 21.25}", "21.25" },
	{ "field = t\ndecimals = 1", "{\"t\": \"3\"}", "3.0" },
	{ "field = t\ndecimals = 1", "{\"t\": true}", "true" },
	{ "field = a.b\ndecimals = 1", "{\"a\": {\"b\": 4}}", "4.0" },
	{ "field = a.pm2.5", "{\"a\": {\"pm2.5\": 4}}", "4" },
	{ "field = a.1.b", "{\"a\": [0, {\"b\": 4}]}", "4" },
	{ "field = a.2", "{\"a\": [0, 1]}", NONE },
	{ "field = t", "{\"t\": null}", NONE },
	{ "field = t", "{\"t\": NaN}", NONE },
	{ "field = t", "{\"t\": {}}", NONE },
	{ "field = t", "{\"u\": 1}", NONE },
	{ "field = t", "offline", NONE },

	{ "", "\"Caf\\u00e9\"", "Café" },
	{ "", "\"unknown\"", NONE },
	{ "", "\"Heroes\" (live)", "\"Heroes\" (live)" },
	{ "decimals = 1", "\"48.26\"", "48.3" },
	{ "decimals = 1", "48,26", "48.3" },
	{ "decimals = 1", "21.46 °C", "21.5" },
	{ "field = v", "\xEF\xBB\xBF{\"v\":1}", "1" },
	{ "field = v", "{\"v\":21.46,\"h\":NaN}", "21.46" },
	{ "field = v", "{\"a\":[-inf,-nan,Infinity],\"v\":\"\\\"NaN inf\"}", "\"NaN inf" },
	{ "field = v", "{\"v\":12345678901234567890}", "12345678901234567890" },
	{ "field = v", "{\"v\":1,\"v\":2}", "1" },
	{ "field = v", "{ \"v\" :\t2.910e1 }", "29.1" },
	{ "field = v", "{\"v\":100.000}", "100" },
	{ "field = v", "{\"v\":-0.0}", "0" },
	{ "field = v", "{\"v\":1e999}", NONE },
	{ "field = v", "{\"v\":1eE2}", NONE },
	{ "field = v", "{\"v\":1.0e+}", NONE },
	{ "field = v", "{\"v\":1,\"w\":[0.1.2]}", NONE },
	{ "field = v", "{\"v\":1,\"w\":1+2}", NONE },
	{ "field = v", "{\"v\":1,\"w\":-.}", NONE },
	{ "field = v", "{\"v\":+05.5,\"w\":.5,\"x\":5.,\"y\":\"\t\",\"z\":True}", "+05.5" },
	{ "field = a[s=on].n", "{\"a\":[{\"s\":\"off\",\"n\":1},7,{\"s\":\"ON\",\"n\":2}]}", "2" },
	{ "field = [l.id>1, k=x].n",
	  "[{\"l\":{\"id\":2},\"n\":1},{\"l\":{\"id\":2},\"k\":\"x\",\"n\":2}]", "2" },
	{ "field = a[s=on].length", "{\"a\":[{\"s\":\"on\"},{},{\"s\":\"on\"}]}", "2" },
	{ "field = a[s=on].length", "{\"a\":[]}", "0" },
	{ "field = a.length", "{\"a\":[1,2,3]}", "3" },
	{ "field = a.length", "{\"a\":{\"length\":9}}", "9" },
	{ "field = a[s=on]", "{\"a[s=on]\":4,\"a\":[]}", "4" },
	{ "literal = yes", "Infinity", "Infinity" },
	{ "literal = yes\nfield = v", "{\"v\":\"None\"}", "None" },
	{ "literal = yes\nfield = v", "{\"v\":null}", NONE },
	{ "min = -55\nmax = 84", "85", NONE },
	{ "min = -55\nmax = 84\nscale = 0.1", "85", "8.5" },
	{ "zone = -01:00\nformat = time:%s", "1970-01-02 00:00", "90000" },
	{ "zone = UTC\nformat = time:%s", "1970-01-02", "86400" },
	{ "zone = UTC\nformat = time:%s", "1970-01-02T01:00+01:00", "86400" },
	{ "field = é", "{\"\\u00e9\":\"\\ud83d\\udd0b\\/\\ud83d\\u0000!\"}", "🔋/\uFFFD!" },
	{ "field = v", "{\"v\":1,\"w\":\"\\u12\"}", NONE },
	{ "field = v", "{\"v\":21.4,\"w\":5", NONE },
	{ "field = v", "{\"v\":21.4} x", NONE },
	{ "field = v", "{\"v\":21,4}", NONE },
	{ "field = weather[0].main", "{\"weather\":[{\"main\":\"Rain\"}]}", "Rain" },
	{ "field = $.a[-1]", "{\"a\":[1,2,3]}", "3" },
	{ "field = a[-3]", "{\"a\":[1,2,3]}", "1" },
	{ "field = a[-4]", "{\"a\":[1,2,3]}", NONE },
	{ "field = a[-2]", "{\"a\":[]}", NONE },
	{ "field = [1][0]", "[0,[5]]", "5" },
	{ "field = value_json.S[\"PM2.5\"].x", "{\"S\":{\"PM2.5\":{\"x\":7}}}", "7" },
	{ "field = P[1]", "{\"P[1]\":8,\"P\":[0,1]}", "8" },
	{ "field = Power [W]", "{\"Power [W]\":9}", "9" },
	{ "field = 1.x", "{\"1\":{\"x\":2}}", "2" },
	{ "field = switch:0.apower", "{\"switch:0\":{\"apower\":8.9}}", "8.9" },
	{ "field = a.b.c", "{\"a\":\"b\"}", NONE },
	{ "field = c\nmap = true: Closed, false: Open", "{\"c\":false}", "Open" },
	{ "where = a\u00a0=\u00a01\nfield = c\nmap = true:\u00a0a,\u00a0false\u200B:\tb",
	  "{\"a\":1,\"c\":false}", "b" },
	{ "map = {\"on\": \"An\", \"off\": \"Aus\"}", "OFF", "Aus" },
	{ "field = s\nsplit = \";\"\npart = 2", "{\"s\":\"19.5;55;1\"}", "55" },
	{ "split = \\n\npart = 2", "a\r\nb\r\n", "b" },
};

static void payloads_become_text(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(readings); i++) {
		struct subject subject = { 0 };

		configure(&subject, readings[i].keys);
		send_at(&subject, readings[i].payload, 0);
		CHECK_STRING(text_at(&subject, 0), readings[i].text);
		finish(&subject);
	}
}

static void a_trailing_nul_is_ignored(void)
{
	struct subject subject = { 0 };

	configure(&subject, "field = v");
	deliver(&subject, (struct value_message){ "x", "{\"v\":21.46}", .size = 12 });
	CHECK_STRING(text_at(&subject, 0), "21.46");
	finish(&subject);
}

static void a_message_without_the_field_leaves_the_value(void)
{
	static const char *const clearing[] = { "{\"a\":{\"t\":null}}", "{\"a\":null}", "",
						"{\"a\":{\"t\":[]}}" };
	struct subject subject = { 0 };

	configure(&subject, "field = a.t\nstale_after = 9");
	CHECK(send_at(&subject, "{\"a\":{\"t\":21.4}}", SECONDS(1)));
	CHECK(!send_at(&subject, "{\"batt\":77}", SECONDS(5)));
	CHECK(!send_at(&subject, "offline", SECONDS(6)));
	CHECK_STRING(text_at(&subject, SECONDS(10) - 1), "21.4");
	CHECK_STRING(text_at(&subject, SECONDS(10)), NONE);
	for (size_t i = 0; i < ARRAY_SIZE(clearing); i++) {
		CHECK(send_at(&subject, "{\"a\":{\"t\":1}}", SECONDS(20)));
		CHECK(send_at(&subject, clearing[i], SECONDS(20)));
		CHECK_STRING(text_at(&subject, SECONDS(20)), NONE);
	}
	finish(&subject);
}

static void where_picks_among_messages(void)
{
	static const struct {
		const char *where, *members;
		bool taken;
	} cases[] = {
		{ "idx=7", "\"idx\":7.0", true },
		{ "idx=7", "\"idx\":\"7\"", true },
		{ "idx=7", "\"idx\":70", false },
		{ "idx=7", "\"idx\":\"7ab\"", false },
		{ "idx=7", "\"id\":7", false },
		{ "idx != 7", "\"id\":7", false },
		{ "idx != a", "\"idx\":7", true },
		{ "on=true", "\"on\":true", true },
		{ "a.b>=2", "\"a\":{\"b\":2}", true },
		{ "m=\"a, b\"", "\"m\":\"A, B\"", true },
		{ "m=T, id=1", "\"m\":\"T\",\"id\":1", true },
		{ "m=T, id=1", "\"m\":\"T\",\"id\":2", false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct subject subject = { 0 };
		char text[128];

		snprintf(text, sizeof(text), "field = v\nwhere = %s", cases[i].where);
		configure(&subject, text);
		snprintf(text, sizeof(text), "{%s,\"v\":1}", cases[i].members);
		send_at(&subject, text, 0);
		CHECK_STRING(text_at(&subject, 0), cases[i].taken ? "1" : NONE);
		finish(&subject);
	}
}

static void wildcards_match_as_in_mqtt(void)
{
	static const struct {
		const char *keys, *topic;
		bool matches;
	} cases[] = {
		{ "topic = a/+/c", "a/b/c", true },   { "topic = a/+/c", "a/b/c/d", false },
		{ "topic = a/+/c", "ab/b/c", false }, { "topic = a/+/c", "a//c", true },
		{ "topic = +/b/#", "a/b", true },     { "topic = a/#", "a", true },
		{ "topic = a/#", "a/b/c", true },     { "topic = a/#", "ab", false },
		{ "topic = \"#\"", "a/b", true },     { "topic = \"#\"", "$SYS/x", false },
		{ "topic = /+", "/a", true },         { "topic = a", "ab", false },
		{ "topic = ab", "a", false },         { "; no topic", "a", false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct value_message message = { cases[i].topic, "1", .size = 1 };
		struct subject subject = { 0 };
		struct input_set changed = { 0 };

		configure(&subject, cases[i].keys);
		CHECK_INT(values_receive(&subject.values, &message, &changed), cases[i].matches);
		finish(&subject);
	}
}

static void a_value_goes_stale_on_time(void)
{
	struct subject subject = { 0 };
	struct input_set expired = { 0 };
	usec_t until = USEC_NEVER;

	configure(&subject, "stale_after = 9");
	CHECK_STRING(text_at(&subject, 0), NONE);
	CHECK(send_at(&subject, "1", 0));
	CHECK(!send_at(&subject, "1", SECONDS(1)));
	CHECK(value_add(&subject.text, values_find(&subject.values, "v"),
			(struct rendering){ .region = &plain_region }, SECONDS(10) - 1, &until));
	CHECK_INT(until, SECONDS(10));
	CHECK(!values_find(&subject.values, "V"));
	CHECK_STRING(text_at(&subject, until), NONE);
	CHECK_INT(values_expire(&subject.values, until - 1, &expired), until);
	CHECK(input_set_is_empty(&expired));
	CHECK_INT(values_expire(&subject.values, until, &expired), USEC_NEVER);
	CHECK(input_set_has_value(&expired, 0));

	deliver(&subject, (struct value_message){ "x", "1", .replayed = true, SECONDS(20) });
	CHECK_STRING(text_at(&subject, SECONDS(20)), NONE);
	deliver(&subject, (struct value_message){ "x", "2", .replayed = true, SECONDS(20) });
	CHECK_STRING(text_at(&subject, SECONDS(20)), "2");
	CHECK(send_at(&subject, "2", SECONDS(40))); /* the same text, but it was stale */
	finish(&subject);
}

static void a_reload_keeps_what_comes_from_the_same_place(void)
{
	static const char *const others[] = { "topic = y", "field = a", "where = a=1",
					      "split = ." };
	struct subject subject = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		configure(&subject, "decimals = 0");
		send_at(&subject, "1.26", 0);
		configure(&subject, "decimals = 1");
		CHECK_STRING(text_at(&subject, 0), "1.3");
		configure(&subject, others[i]);
		CHECK_STRING(text_at(&subject, 0), NONE);
	}
	finish(&subject);
}

static void every_missing_value_has_a_reason(void)
{
	static const struct {
		const char *keys, *payload, *problem;
	} cases[] = {
		{ "", "", "it is empty" },
		{ "", "unavailable", "it is unavailable; last payload: unavailable" },
		{ "field = a", "ON", "the payload is not JSON" },
		{ "field = a.t", "{\"a\":{\"tem\":1,\"hum\":2}}",
		  "has the members tem, hum; last" },
		{ "field = a.t", "{\"a\":[1]}", "the payload has a list" },
		{ "field = a.t", "{\"a\":1}", "the payload has a plain value" },
		{ "field = a", "{\"a\":{\"b\":1}}", "not a plain value: it has the members b" },
		{ "where = idx=7", "{\"idx\":8}", "had idx=7; last payload: {\"idx\":8}" },
		{ "split = ,\npart = 3", "1,2", "no part 3" },
		{ "scale = 2", "off", "need a number; last payload: off" },
		{ "scale = 2", "1,234", "set decimal_sign" },
		{ "format = ago", "yesterday", "ISO 8601" },
		{ "stale_after = 0.5", "1", "stale, after 0.5 s" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct subject subject = { 0 };

		configure(&subject, cases[i].keys);
		CHECK_STRING(problem_at(&subject, false, 0), "the broker is not connected");
		CHECK_STRING(problem_at(&subject, true, 0), "no message has come on x");
		values_set_refused(&subject.values, "x", true);
		CHECK_STRING(problem_at(&subject, true, 0),
			     "the broker refused the subscription to x");
		CHECK(send_at(&subject, cases[i].payload, 0));
		CHECK(!send_at(&subject, cases[i].payload, 0));
		CHECK_CONTAINS(problem_at(&subject, true, SECONDS(1)), cases[i].problem);
		finish(&subject);
	}
}

static void the_largest_payload_is_read_and_a_larger_one_is_not(void)
{
	struct subject subject = { 0 };
	struct buffer payload = { 0 };

	configure(&subject, "field = 9999");
	for (int i = 0; i < 10000; i++)
		buffer_printf(&payload, "%c%d", i == 0 ? '[' : ',', i);
	buffer_printf(&payload, "%*s", (int)(MAX_VALUE_PAYLOAD - payload.size), "]");
	send_at(&subject, payload.data, 0);
	CHECK_STRING(text_at(&subject, 0), "9999");
	buffer_add_string(&payload, " ");
	send_at(&subject, payload.data, 0);
	CHECK_CONTAINS(problem_at(&subject, true, 0), "larger than 64 KiB; last payload: [0,1,2,");
	CHECK(subject.text.size < 160);
	buffer_finish(&payload);
	finish(&subject);
}

static void readings_out_of_range_are_passed_over(void)
{
	struct subject subject = { 0 };

	configure(&subject, "min = -55\nmax = 84\nstale_after = 10");
	CHECK(send_at(&subject, "85", SECONDS(1)));
	CHECK_CONTAINS(problem_at(&subject, true, SECONDS(1)),
		       "the reading 85 is outside min and max");
	CHECK(send_at(&subject, "20", SECONDS(2)));
	CHECK(!send_at(&subject, "-127", SECONDS(3)));
	CHECK(!send_at(&subject, "85", SECONDS(4)));
	CHECK_STRING(text_at(&subject, SECONDS(11)), "20");
	CHECK_STRING(text_at(&subject, SECONDS(12)), NONE);

	/* The third in a row ends the last good one. */
	CHECK(send_at(&subject, "21", SECONDS(20)));
	CHECK(!send_at(&subject, "85", SECONDS(21)));
	CHECK(!send_at(&subject, "85", SECONDS(22)));
	CHECK(send_at(&subject, "85", SECONDS(23)));
	CHECK_STRING(text_at(&subject, SECONDS(23)), NONE);

	CHECK(send_at(&subject, "60", SECONDS(30)));
	configure(&subject, "max = 50");
	CHECK_STRING(text_at(&subject, SECONDS(30)), NONE);
	finish(&subject);
}

int main(void)
{
	RUN(readings_out_of_range_are_passed_over);
	RUN(payloads_become_text);
	RUN(a_trailing_nul_is_ignored);
	RUN(a_message_without_the_field_leaves_the_value);
	RUN(where_picks_among_messages);
	RUN(wildcards_match_as_in_mqtt);
	RUN(a_value_goes_stale_on_time);
	RUN(a_reload_keeps_what_comes_from_the_same_place);
	RUN(every_missing_value_has_a_reason);
	RUN(the_largest_payload_is_read_and_a_larger_one_is_not);
}

/* Expressions as a file has them: their results, how long those last, and the mistakes. */
#include "daemon/config/expressions.h"

#include "daemon/values/placeholders.h"
#include "lib/base/alloc.h"
#include "tests/unit/content.h"

#define NOW SECONDS(1000)
#define WALL (SECONDS(1711846770) + MSEC(250)) /* Sunday 2024-03-31 00:59:30.25 UTC */
#define TO_MINUTE MSEC(29750)
#define TO_MIDNIGHT (MINUTES(23 * 60) + TO_MINUTE)

static const char *const payloads[][2] = {
	{ "door", "false" },
	{ "n", "5" },
	{ "zero", "0" },
	{ "tenth", "0.1" },
	{ "title", "Rock and Roll (Live)" },
	{ "word", "error" },
	{ "due", "2024-03-31T03:00:00+02:00" },
	{ "limit", "2024-03-31 01:30:00" },
	{ "alarm", "07:00" },
	{ "eastern", "2024-03-31 03:00" },
};

static struct config *config;
static struct sources sources;
static struct context context = { &sources, .now = NOW, .wall = WALL };

static void set_up(void)
{
	config =
		config_of("[display d]\ndevice = sim\n[value door]\nmap = false: Open\n[value n]\n"
			  "[value zero]\n[value tenth]\n[value title]\n[value word]\n[value due]\n"
			  "[value limit]\n[value alarm]\n[value eastern]\nzone = +02:00\n"
			  "[value none]\n[value away]\nsetting = switch\n[value mode]\n"
			  "setting = choice\noptions = Eco, Boost\n[value named]\nliteral = yes\n");
	values_configure(&sources.values, config->values, config->value_count);
	for (size_t i = 0; i < ARRAY_SIZE(payloads); i++) {
		const struct input_set which = input_set_of_value(i);
		const struct value_message message = { .payload = payloads[i][1],
						       strlen(payloads[i][1]),
						       .now = NOW - MSEC(10400) };
		struct input_set changed = { 0 };

		CHECK_STRING(config->values[i].name, payloads[i][0]);
		values_set(&sources.values, &which, &message, &changed);
	}
	setenv("TZ", "UTC0", 1);
}

static struct expression *compile(const char *text)
{
	struct fault fault;
	struct expression *expression = compile_expression(&(struct scope){ .config = config },
							   text, EXPRESSION_ANY, &fault);

	if (!expression)
		FAIL("%s: %s", text, fault.message);
	return expression;
}

/* "" for what is missing or unknown. Returns how long that lasts. */
static usec_t expect(const char *text, const char *result)
{
	struct expression *expression = compile(text);
	struct reading reading;
	usec_t until = USEC_NEVER;

	placeholders_evaluate(&reading, expression, &context, &until);
	if (strcmp(reading.text, result) != 0)
		FAIL("%s is \"%s\", not \"%s\"", text, reading.text, result);
	expression_destroy(expression);
	return until == USEC_NEVER ? 0 : until - context.now;
}

static void results(void)
{
	static const char *const cases[][2] = {
		{ "{value:door} = Open and ({time:%H:%M} in 22:00-06:00 or {value:away} = on)",
		  "true" },
		{ "{value:n} = 1 and {value:n} = 2 or {value:n} = 5", "true" },
		{ "{value:n} = 5 OR {value:n} = 2 AND {value:n} = 1", "true" },
		{ "not {value:n} = 5 or {value:n} = 5", "true" },
		{ "not({value:n} = 5 or {value:n} = 6)", "false" },
		{ "not not {value:n} = 5", "true" },
		{ "{value:title} contains live and not {value:door} = Closed", "true" },
		{ "{value:door} contains ope", "true" },
		{ "{value:title} contains \"Roll and\"", "false" },
		{ "{value:title} = Rock and Roll (Live)", "true" },
		{ "{value:title} = Rock and Roll (Live) and {value:n} > 4", "true" },
		{ "{value:title} != \"a < b or {value:n} = 5\"", "true" },
		{ "{time:%a} in Sat, Sun", "true" },
		{ "{time:%a} not in Sat, Sun", "false" },
		{ "{time:%a} in Mon-Fri", "false" },
		{ "{time:%a} in fri-mon", "true" },
		{ "{time:%b} in Nov-Mar", "true" },
		{ "{value:n} in 1-5", "true" },
		{ "{value:n} in -9--1, 2, 6 - 9", "false" },
		{ "{value:n} + 1 in {value:n}-6", "true" },
		{ "{time:%H} in 22-6", "true" },
		{ "{time:%H:%M} in 00:59-01:00", "true" },
		{ "{time:%H:%M} in 00:00-00:59", "false" },
		{ "{value:alarm} in 06:00-08:00", "true" },
		{ "{value:door} in \"a, b\", Open", "true" },
		{ "{value:word} in a-b, error", "true" },
		{ "{value:none} is missing", "true" },
		{ "{value:word} is not missing", "true" },
		{ "{value:word} + 1 is missing", "true" },
		/* Unknown. */
		{ "{value:none} != 1", "" },
		{ "not {value:none} = 1", "" },
		{ "not {value:word} > 1", "" },
		{ "{value:none} in 1-2", "" },
		{ "{value:none} = 1 or {value:n} = 5", "true" },
		{ "{value:none} = 1 or {value:n} = 6", "" },
		{ "{value:none} = 1 and {value:n} = 6", "false" },
		{ "{value:n} = 5 and {value:none} = 1", "" },
		{ "{value:none} * 0", "" },
		{ "{value:n} / {value:zero}", "" },
		{ "{value:n} / {value:zero} != 1", "" },
		{ "{value:word} + 1", "" },
		{ "1e308 * {value:n}", "" },
		/* Arithmetic. */
		{ "1 + 2 * 3 - 4 / 8", "6.5" },
		{ "10 - 2 - 3", "5" },
		{ "({value:n} - -3) / 1000", "0.008" },
		{ "({value:n} > 1) + ({value:n} > 9) + {value:away}", "1" },
		{ "{value:tenth} + 0.2 = 0.3", "true" },
		{ "{value:n} = {value:zero} + 5", "true" },
		{ "{value:n} * 1h", "18000" },
		{ "{age:n} > 10s", "false" },
		/* Times. */
		{ "{value:due} < {value:limit}", "true" },
		{ "{value:due} = {value:eastern}", "true" },
		{ "{value:due} > 2024-03-31", "true" },
		{ "{value:due} > {now}", "true" },
		{ "{value:due} - {now}", "30" },
		{ "{time:%H:%M} < {value:alarm} - 30m", "true" },
		/* Text. */
		{ "{value:door}", "Open" },
		{ "heat", "heat" },
		{ "(\"{value:n} - {value:word}\")", "5 - error" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		expect(cases[i][0], cases[i][1]);
}

static void the_clock_wakes_nobody_before_the_result_can_change(void)
{
	CHECK_INT(expect("{time:%H:%M} in 22:00-06:00", "true"), MINUTES(5 * 60) + TO_MINUTE);
	CHECK_INT(expect("{time:%H:%M} in 06:30-09:00", "false"), MINUTES(330) + TO_MINUTE);
	CHECK_INT(expect("{time:%H:%M} > 00:30", "true"), TO_MIDNIGHT);
	CHECK_INT(expect("{time:%a} in Sat, Sun", "true"), TO_MIDNIGHT);
	CHECK_INT(expect("{time:%a} in Mon-Fri and {time:%H:%M} in 1:00-2:00", "false"),
		  TO_MIDNIGHT);
	CHECK_INT(expect("{value:n} = 6 and {time:%S} = 1", "false"), 0);
	CHECK_INT(expect("{age:n} >= 5m", "false"), MSEC(289600));
	CHECK_INT(expect("{age:n} > 5m", "false"), MSEC(290600));
	CHECK_INT(expect("{age:n} > 5", "true"), 0);
	CHECK_INT(expect("{value:due} - {now} < 10", "false"), MSEC(20750));
	CHECK_INT(expect("{value:n} + {age:n}", "15"), MSEC(600));
	CHECK_INT(expect("{value:n} + {age:n} * {value:zero}", "5"), 0);
}

/* Steps through two days around a change to summer time, in which no result may outlast itself. */
static void no_result_changes_before_it_is_due(void)
{
	static const char *const texts[] = {
		"{time:%H:%M} in 22:00-06:00",
		"{time:%H:%M} in 02:15-02:45",
		"{time:%H:%M} = 03:00",
		"{time:%H:%M:%S} <= 12:00:10",
		"{time:%a} = Mon and {time:%H} > 6",
		"{time:%p} = PM",
		"{age:n} / 7 > 1000.5",
		"{age:n} * -3 + 5000 in 10-900",
		"{age:n} * {age:n} > 1h",
		"1000 / {age:n} < 1",
		"{now} - {age:n} * 2 > {value:due} - 9h",
		"{time:%H:%M} > {value:alarm} - 45m",
	};

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct expression *expression = compile(texts[i]);
		struct context then = context;
		enum truth promised = TRUTH_UNKNOWN;
		usec_t due = 0;
		size_t changes = 0;
		uint64_t seed = i;

		while (then.now < NOW + MINUTES(48 * 60)) {
			usec_t until = USEC_NEVER;
			const enum truth truth = placeholders_decide(expression, &then, &until);
			usec_t step = MSEC(1 + random_below(&seed, 200000));

			if (then.now < due && truth != promised)
				FAIL("%s changed early, at %" PRId64, texts[i], then.now - NOW);
			CHECK(until > then.now);
			changes += truth != promised;
			promised = truth;
			due = until;
			if (until - then.now > SECONDS(2)) /* its last moment, and then the next */
				step = MIN(step, until - then.now - 1);
			else if (until - then.now == 1)
				step = 1;
			then.now += step;
			then.wall += step;
		}
		CHECK(changes >= 2);
		expression_destroy(expression);
	}
	setenv("TZ", "UTC0", 1);
}

static void explanations(void)
{
	static const char *const cases[][2] = {
		{ "{value:n} > 4", "true; {value:n} is 5" },
		{ "{value:n} > 4 and {value:door} = Closed",
		  "false, because {value:door} = Closed is false; {value:n} is 5, {value:door} is \"Open\"" },
		{ "{value:n} > {value:none} + 2",
		  "unknown, because {value:none} is missing; {value:n} is 5, {value:none} is missing" },
		{ "{value:n} / {value:zero}",
		  "missing, because {value:n} / {value:zero} divides by zero; {value:n} is 5, {value:zero} is 0" },
		{ "{value:word} * 2",
		  "missing, because {value:word} is not a number; {value:word} is \"error\"" },
		{ "{value:n} + 1 = 6", "true; {value:n} is 5" },
		{ "{time:%a} in Mon-Fri", "false; {time:%a} is \"Sun\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct expression *expression = compile(cases[i][0]);
		struct buffer text = { 0 };

		placeholders_explain(&text, expression, &context);
		CHECK_STRING(text.data, cases[i][1]);
		buffer_finish(&text);
		expression_destroy(expression);
	}
}

/* `said` is part of the mistake or the warning; NULL if there is to be neither. */
static void expect_verdict(const char *text, bool accepted, const char *said)
{
	struct buffer warning = { 0 };
	struct fault fault;
	struct expression *expression = expression_parse(text, EXPRESSION_CONDITION, &fault);
	const bool ok = expression && check_expression(&(struct scope){ .config = config },
						       expression, &warning, &fault);
	const char *message = ok ? buffer_string(&warning) : fault.message;

	if (ok != accepted || (said ? !strstr(message, said) : *message != '\0'))
		FAIL("%s is %s: %s", text, ok ? "accepted" : "refused", message);
	expression_destroy(expression);
	buffer_finish(&warning);
}

static void a_mistake_names_its_column(void)
{
	static const char *const cases[][2] = {
		{ "{value:away}",
		  "such as {value:door} = Open, or test one with in, contains or is missing (column 1)" },
		{ "{value:n} = 1 or ({value:n} = 2", "this ( has no partner" },
		{ "{value:n} = 1 or {value:n} = 2)", "(column 31)" },
		{ "{value:n} = é or {value:x} = 2",
		  "no [value] has the name \"x\"; did you mean n? (column 18)" },
		{ "{value:n} > 1 && {value:n} < 9", "join two with and or or (column 28)" },
		{ "{value:n} > 1 and < 9",
		  "needs something on each side of the comparison (column 19)" },
		{ "{value:n} > {value:zero}+2",
		  "an arithmetic sign has blanks around it (column 13)" },
		{ "{value:n} + x > 1 or {value:n} = 1", "\"x\" is not one" },
		{ "{host} * 2 > 1", "arithmetic needs a number" },
		{ "{value:n} in", "in needs a list or a range" },
		{ "{value:n} in 1,,2", "(column 16)" },
		{ "{time:%H} in 22:00-06:00", "compares a time of day with a number" },
		{ "{value:n} is missing now", "only and or or" },
		{ "{value:n} contains", "contains needs a text" },
		{ "{age:n} = long", "a number that has no unit" },
		{ "{min:n} > 1", "[value n] has no history" },
		{ "{probe:x} > 1", "say which with display" },
		{ "{chosen} > 1", "only for the actions of an [item]" },
		{ "{rx:../x} > 1", "cannot be a network interface" },
		{ "{disk:home} > 1", "needs a path from /" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		expect_verdict(cases[i][0], false, cases[i][1]);
}

static void what_can_never_hold_is_a_warning(void)
{
	static const char *const cases[][2] = {
		{ "{time:%a} = Thu or Fri", "write {time:%a} in Thu, Fri" },
		{ "{value:n} = --", "write {value:n} is missing" },
		{ "{value:n} = unavailable", "write {value:n} is missing" },
		{ "{time:%H:%M} = 00:00-23:59", "write {time:%H:%M} in 00:00-23:59" },
		{ "{time:%a} = Sunday", "it looks like Thu" },
		{ "{time:%a} in Sat, Son", "is never \"Son\"" },
		{ "{value:away} = true", "it is ON or OFF" },
		{ "{value:mode} = Off", "it is Eco or Boost" },
		{ "{value:n} = 1 and {value:away}", "join only conditions" },
		{ "{value:n}+1 = 5", "need blanks around them" },
		{ "({value:n} = 1", "parentheses a partner" },
		{ "{value:title} = Rock and Roll", NULL },
		{ "{value:title} = \"Now or Never\"", NULL },
		{ "{value:title} = :-)", NULL },
		{ "{value:named} = None", NULL },
		{ "{time:%A} = saturday or {time:%b} = Dec or {time:%p} = PM", NULL },
		{ "{time:%d} = 1", NULL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		expect_verdict(cases[i][0], true, cases[i][1]);
}

static void expect_limit(const char *before, const char *after, size_t most, const char *said)
{
	for (size_t count = most; count <= most + 1; count++) {
		struct buffer text = { 0 };

		for (size_t i = 0; i < count; i++)
			buffer_add_string(&text, before);
		buffer_add_string(&text, "{value:n} is missing");
		for (size_t i = 0; i < count; i++)
			buffer_add_string(&text, after);
		expect_verdict(text.data, count == most, count == most ? NULL : said);
		buffer_finish(&text);
	}
}

static void limits(void)
{
	expect_limit("(", ")", MAX_EXPRESSION_DEPTH, "at most 16 deep");
	expect_limit("", " or {value:n} is missing", (MAX_EXPRESSION_TERMS - 2) / 3, "at most 256");
}

int main(void)
{
	set_up();
	RUN(results);
	RUN(the_clock_wakes_nobody_before_the_result_can_change);
	RUN(no_result_changes_before_it_is_due);
	RUN(explanations);
	RUN(a_mistake_names_its_column);
	RUN(what_can_never_hold_is_a_warning);
	RUN(limits);
	values_finish(&sources.values);
	config_destroy(config);
}

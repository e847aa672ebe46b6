/*
 * A condition that 0.2.0 accepted is accepted still, and means what it did. The functions whose
 * names begin with released_ are that release's, and must stay as they are.
 */
#include <strings.h>

#include "daemon/config/expressions.h"
#include "daemon/config/readers.h"
#include "daemon/values/placeholders.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"
#include "tests/unit/content.h"

enum { CONDITIONS = 20000, TRIES = 6 };

struct released {
	char *sides[2];
	enum comparison comparison;
};

static struct config *config;
static struct sources sources;
static const struct context context = { &sources, .now = 1, .wall = SECONDS(1711846770) };

static char *released_operand(const char *start, size_t size)
{
	char *copy = xstrndup(start, size);
	const char *bare = criterion_unquote(copy);

	return memmove(copy, bare, strlen(bare) + 1);
}

static bool released_check(enum comparison comparison, const struct survey *side,
			   const struct survey *other)
{
	double value;
	const enum operand_kind kind = operand_read(buffer_string(&side->example), &value);
	const bool other_is_value = other->value && other->plain.size == 0;

	if (!comparison_is_ordered(comparison))
		return other->count > 0 || !has_decimal_comma(buffer_string(&other->plain));
	return kind == OPERAND_NUMBER ||
	       (kind == OPERAND_CLOCK &&
		(operand_read(buffer_string(&other->example), &value) == kind ||
		 (side->count > 0 && other_is_value && other->count == 1)));
}

static bool released_accepts(struct released *released, const char *text)
{
	const char *sign = comparison_find(text);
	const char *right = sign ? sign + comparison_read(sign, &released->comparison) : NULL;
	struct survey surveys[2] = { 0 };
	struct fault fault;

	if (!sign || comparison_find(right) || sign == text || *right == '\0')
		return false;
	released->sides[0] = released_operand(text, (size_t)(sign - text));
	released->sides[1] = released_operand(right, strlen(right));

	const struct scope scope = { .config = config };
	const bool ok = survey_template(&surveys[0], &scope, released->sides[0], &fault) &&
			survey_template(&surveys[1], &scope, released->sides[1], &fault) &&
			surveys[0].count + surveys[1].count > 0 &&
			surveys[0].count + surveys[1].count <= 8 &&
			released_check(released->comparison, &surveys[0], &surveys[1]) &&
			released_check(released->comparison, &surveys[1], &surveys[0]);

	survey_finish(&surveys[0]);
	survey_finish(&surveys[1]);
	return ok;
}

/* NULL if it is missing. */
static char *released_text(const char *template, enum value_form form)
{
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	const bool complete = placeholders_add(&text, template, form, &context, &until);
	char *trimmed = complete ? xstrdup(text.data ? word_trim(text.data) : "") : NULL;

	buffer_finish(&text);
	return trimmed;
}

static bool released_compare(enum comparison comparison, const char *left, const char *right)
{
	double a;
	double b;
	const enum operand_kind kind = operand_read(left, &a);

	if (kind != OPERAND_TEXT && kind == operand_read(right, &b))
		return comparison_holds(comparison, a, b);
	return comparison_holds_for_words(comparison, left, right);
}

static bool released_holds(const struct released *released)
{
	const enum comparison comparison = released->comparison;
	char *texts[] = { released_text(released->sides[0], FORM_RAW),
			  released_text(released->sides[1], FORM_RAW),
			  released_text(released->sides[0], FORM_SHOWN),
			  released_text(released->sides[1], FORM_SHOWN) };
	bool holds = texts[0] && texts[1];
	double left;
	double right;

	if (holds && word_to_number(texts[0], &left) && word_to_number(texts[1], &right)) {
		holds = comparison_holds(comparison, left, right);
	} else if (holds) {
		const bool raw = released_compare(comparison, texts[0], texts[1]);
		const bool shown = released_compare(comparison, texts[2], texts[3]);

		holds = comparison == COMPARE_UNEQUAL ? raw && shown : raw || shown;
	}
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		free(texts[i]);
	return holds;
}

#define PICK(seed, list) (list)[random_below(seed, ARRAY_SIZE(list))]

static void add_side(struct buffer *out, uint64_t *seed)
{
	static const char *const placeholders[] = { "{value:a}", "{value:b}", "{value:c}",
						    "{time:%H:%M}", "{time:%a}" };
	static const char *const words[] = {
		"Rock", "Open", "on",  "Sun", "5",   "-3", "0.5",      "07:00",
		"0:59", "5m",   "and", "or",  "not", "in", "contains", "is missing",
		"+",    "-",    "*",   "/",   "(",   ")",  "(live)",   "\"",
		"'",    ",",    "{{",  "}}",  "é",   "--", "1-5",
	};
	const char *quote = random_below(seed, 8) > 0 ? "" : random_below(seed, 2) ? "\"" : "'";

	if (random_below(seed, 8) == 0) {
		buffer_printf(out, "%s ", PICK(seed, placeholders));
		buffer_printf(out, "%c ", "+-*/"[random_below(seed, 4)]);
		buffer_add_string(out, random_below(seed, 2) ? PICK(seed, placeholders) : "2");
		return;
	}
	buffer_add_string(out, quote);
	for (uint32_t left = random_below(seed, 2) ? 1 : 1 + random_below(seed, 5); left-- > 0;) {
		buffer_add_string(out, random_below(seed, 5) < 2 ? PICK(seed, placeholders)
								 : PICK(seed, words));
		buffer_add_string(out, left > 0 && random_below(seed, 5) > 0 ? " " : "");
	}
	buffer_add_string(out, quote);
}

static void give(size_t index, const char *payload)
{
	const struct input_set which = input_set_of_value(index);
	struct input_set changed = { 0 };

	values_set(&sources.values, &which,
		   &(struct value_message){ .payload = payload, strlen(payload) }, &changed);
}

/* Chance alone would seldom make two sides equal, so `a` is often given the text of one. */
static void give_payloads(const struct released *released, uint64_t *seed)
{
	static const char *const payloads[] = { "",   "5",     "5.0",  "-3",  "0",    "2",     "50",
						"on", "false", "Rock", "sun", "7:00", "9,5 °C" };

	for (size_t i = 0; i < config->value_count; i++)
		give(i, PICK(seed, payloads));

	char *text = released_text(PICK(seed, released->sides), FORM_SHOWN);

	if (text && random_below(seed, 3) > 0)
		give(0, text);
	free(text);
}

/*
 * The spellings that are the language's own now, as docs/values.md lists them: `not` before a
 * placeholder, parentheses around the whole, and a word that tests a placeholder.
 */
static bool is_new_spelling(const char *text)
{
	const bool has_test =
		strstr(text, " in") || strstr(text, " contains") || strstr(text, " is missing");

	return has_test || (strncmp(text, "not", 3) == 0 && strpbrk(text, "{(")) ||
	       (text[0] == '(' && text[strlen(text) - 1] == ')');
}

/* As texts, "3 + 2" and "5" differ. As numbers, they are equal now, or unknown for a zero divisor.
 */
static bool has_only_numbers(const struct expression *expression)
{
	const struct term *written = expression->root->as_written;
	bool numbers = written != NULL;

	for (const struct term *term = expression->last; numbers && term; term = term->previous) {
		if (!term->template || term == written->left || term == written->right)
			continue;

		char *sum = xasprintf("\"%s\" + 0", term->template);
		struct fault fault;
		struct expression *test = expression_parse(sum, EXPRESSION_ANY, &fault);
		struct reading reading = { 0 };
		usec_t until = USEC_NEVER;

		if (test)
			placeholders_evaluate(&reading, test, &context, &until);
		numbers = reading.type == READING_NUMBER || strcmp(term->template, "on") == 0;
		expression_destroy(test);
		free(sum);
	}
	return numbers;
}

/* As the `when` of a [page] is. */
static struct expression *compile_page_condition(const char *text)
{
	struct mistakes mistakes = { 0 };
	struct parser parser = { config, .mistakes = &mistakes };
	struct fault fault = { 0 };
	struct expression *expression = expression_parse(text, EXPRESSION_CONDITION, &fault);

	check_expression_key(&parser, &(struct section){ .kind = "page" }, "when",
			     &(struct scope){ .config = config }, expression);
	if (!expression || mistakes.count > 0)
		FAIL("%s is refused. %s", text, fault.message);
	mistakes_finish(&mistakes, NULL);
	return expression;
}

static void released_conditions_keep_their_meaning(void)
{
	static const char *const signs[] = { " = ",  " = ", " = ", "=",    " == ", " != ",
					     " != ", "<>",  " < ", " >= ", "≤" };
	size_t compared = 0, held = 0, sums = 0;
	uint64_t seed = 22;

	for (size_t i = 0; i < CONDITIONS; i++) {
		struct released released = { 0 };
		struct expression *expression = NULL;
		struct buffer text = { 0 };

		add_side(&text, &seed);
		buffer_add_string(&text, PICK(&seed, signs));
		add_side(&text, &seed);
		if (released_accepts(&released, text.data)) {
			expression = compile_page_condition(text.data);
		}

		const bool is_respelt = expression && (expression->root->kind != TERM_COMPARE ||
						       expression->root->start != expression->text);

		if (is_respelt && !is_new_spelling(text.data))
			FAIL("%s is no longer one comparison", text.data);
		for (size_t j = 0; expression && !is_respelt && j < TRIES; j++) {
			usec_t until = USEC_NEVER;

			give_payloads(&released, &seed);

			const bool holds = released_holds(&released);
			const bool were_equal = holds && released.comparison == COMPARE_EQUAL;

			compared++;
			held += were_equal;
			if (placeholders_test(expression, &context, &until) == holds)
				continue;
			sums++;
			if (were_equal || !has_only_numbers(expression))
				FAIL("%s was %s for a = %s, b = %s, c = %s", text.data,
				     holds ? "true" : "false", sources.values.all[0].input,
				     sources.values.all[1].input, sources.values.all[2].input);
		}
		expression_destroy(expression);
		free(released.sides[0]);
		free(released.sides[1]);
		buffer_finish(&text);
	}
	printf("%zu compared, %zu of them equal, %zu sums of numbers\n", compared, held, sums);
	CHECK(compared > CONDITIONS * 2 && held > compared / 50 && sums > 0 &&
	      sums < compared / 100);
}

int main(void)
{
	setenv("TZ", "UTC0", 1);
	config = config_of(
		"[display d]\ndevice = sim\n[value a]\n[value b]\nwidth = 9\n"
		"map = false: Open, on: 5, <0: Rock\n[value c]\nscale = 0.1\ndecimals = 0\n");
	values_configure(&sources.values, config->values, config->value_count);
	RUN(released_conditions_keep_their_meaning);
	values_finish(&sources.values);
	config_destroy(config);
}

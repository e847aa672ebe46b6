/*
 * Text needs no quotes in this language, so it cannot be cut into tokens: whether "and" is a word
 * of the language depends on what stands beside it. The parser splits a stretch of text at its
 * loosest operator instead, and goes on with both halves.
 */
#include "lib/value/expression.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/words.h"
#include "lib/value/criterion.h"
#include "lib/value/number.h"
#include "lib/value/span.h"
#include "lib/value/times.h"

struct parse {
	struct expression *expression;
	struct fault *fault;
	size_t count, unfinished; /* of terms */
	size_t depth;             /* of parentheses */
};

/* For `return refuse(...)`. */
#define refuse(parse, at, ...)                                  \
	(fault_set((parse)->fault, FAULT_INVALID, __VA_ARGS__), \
	 expression_blame((parse)->expression, at, (parse)->fault), NULL)

bool expression_blame(const struct expression *expression, const char *at, struct fault *fault)
{
	const struct fault cause = *fault;
	size_t column = 1;

	for (const char *before = expression->text; before < at; before++)
		column += (*before & 0xC0) != 0x80;
	return fail(fault, cause.kind, "%.600s (column %zu)", cause.message, column);
}

/* parse_any() refuses to go on once there are too many. */
static struct term *add(struct parse *parse, struct span span, struct term model)
{
	struct term *term = xnew(struct term);

	*term = model;
	term->start = span.start;
	term->end = span.end;
	term->previous = parse->expression->last;
	parse->count++;
	return parse->expression->last = term;
}

/* NULL if either part is. */
static struct term *join(struct parse *parse, struct span span, struct term model)
{
	return model.left && model.right ? add(parse, span, model) : NULL;
}

static void drop_terms_after(struct expression *expression, const struct term *kept)
{
	while (expression->last != kept) {
		struct term *term = expression->last;

		expression->last = term->previous;
		free(term->template);
		free(term);
	}
}

static struct term *add_operand(struct parse *parse, struct span span)
{
	char *copy = xstrndup(span.start, (size_t)(span.end - span.start));
	const char *bare = criterion_unquote(copy);

	memmove(copy, bare, strlen(bare) + 1);
	return add(parse, span, (struct term){ TERM_OPERAND, .template = copy });
}

/* Where a number is wanted, 5m is 300. */
static struct term *as_number(struct term *term)
{
	char spelling[NUMBER_SIZE];
	double seconds;

	if (term && term->kind == TERM_OPERAND && !word_to_number(term->template, &seconds) &&
	    word_to_seconds(term->template, &seconds)) {
		number_spell(spelling, seconds);
		free(term->template);
		term->template = xstrdup(spelling);
	}
	return term;
}

/* Whether an operand is a constant that can take part in arithmetic, or may turn out to be one. */
static bool may_be_number(const struct term *term)
{
	struct timestamp timestamp;
	double number;

	return term->kind != TERM_OPERAND ||
	       span_has_placeholder((struct span){ term->start, term->end }) ||
	       operand_read(term->template, &number) != OPERAND_TEXT ||
	       timestamp_parse(term->template, &timestamp);
}

/* The tests that are words. Each comes before any that it ends with. */
enum keyword { IS_NOT_MISSING, IS_MISSING, CONTAINS, NOT_IN, IN };

static const char *const keywords[] = { "is not missing", "is missing", "contains", "not in",
					"in" };

/* The first of those words, if a placeholder stands before it: "Made in Japan" is just text. */
static const char *find_keyword(struct span span, enum keyword *keyword)
{
	const char *first = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++) {
		const char *at = span_find_word(span, keywords[i]);

		if (at && (!first || at < first)) {
			first = at;
			*keyword = (enum keyword)i;
		}
	}
	return first && span_has_placeholder(span_of(span.start, first)) ? first : NULL;
}

/* Moves past a `not` that negates. In "not home", it is text. */
static bool skip_not(struct span *span)
{
	const char *at = span->start;
	size_t count = 0;

	for (; span->end - at > 3 && word_skip(&at, "not"); count++)
		at = span_of(at, span->end).start;
	if (count == 0 || at == span->end || !(*at == '(' || (*at == '{' && at[-1] == ' ')))
		return false;
	*span = span_of(span->start + strlen("not"), span->end);
	return true;
}

static bool has_test(struct span span)
{
	enum keyword keyword;

	for (size_t depth = 0; depth <= MAX_EXPRESSION_DEPTH; depth++) {
		if (span_find_comparison(span) || find_keyword(span, &keyword))
			return true;
		if (skip_not(&span))
			continue;
		if (!span_is_enclosed(span, '('))
			return false;
		span = span_of(span.start + 1, span.end - 1);
	}
	return true; /* so that it is parsed, and refused as too deep */
}

/* Up to the first `and` or `or`. */
static struct span first_piece(struct span span)
{
	const char *and_at = span_find_word(span, "and");
	const char *or_at = span_find_word(span_of(span.start, and_at ? and_at : span.end), "or");

	return span_of(span.start, or_at ? or_at : and_at ? and_at : span.end);
}

/* The first `word` that stands between two conditions. In "Rock and Roll", it is text. */
static const char *find_joint(struct span span, const char *word)
{
	for (const char *at = span.start; (at = span_find_word(span_of(at, span.end), word));)
		if (has_test(first_piece(span_of(at + strlen(word), span.end))) &&
		    (has_test(first_piece(span)) || has_test(span_of(span.start, at))))
			return at;
	return NULL;
}

static struct term *parse_any(struct parse *parse, struct span span);

static struct term *parse_condition(struct parse *parse, struct span span)
{
	struct term *term = parse_any(parse, span);

	if (!term || term_is_condition(term))
		return term;
	return refuse(
		parse, span.start,
		"must compare two things with = != < <= > or >=, such as {value:door} = Open, "
		"or test one with in, contains or is missing");
}

static struct term *parse_number(struct parse *parse, struct span span)
{
	struct term *term = as_number(parse_any(parse, span));

	if (!term || may_be_number(term))
		return term;
	return refuse(
		parse, span.start,
		"arithmetic needs numbers with a point and no unit, and \"%.40s\" is not one; "
		"put double quotes around a text",
		term->template);
}

/* A side of = or !=. It is text unless it has a placeholder and makes sense as arithmetic. */
static struct term *parse_side(struct parse *parse, struct span span)
{
	const struct term *last = parse->expression->last;

	if (!span_has_placeholder(span))
		return add_operand(parse, span);

	struct term *term = parse_any(parse, span);
	const char *inner = comparison_find(span.start);

	/* A condition is a side only in parentheses. A mistake in one is still a mistake. */
	if (term ? !term_is_condition(term) || term->start != span.start
		 : parse->fault->kind == FAULT_LIMIT || (inner && inner < span.end))
		return term;
	drop_terms_after(parse->expression, last);
	return add_operand(parse, span);
}

static struct term *add_comparison(struct parse *parse, struct span span, const struct term *left,
				   enum comparison comparison, const struct term *right)
{
	return join(parse, span,
		    (struct term){ TERM_COMPARE, .left = left, .right = right,
				   .comparison = comparison });
}

/* With `plainly`, both sides are operands whatever they hold. */
static struct term *parse_comparison(struct parse *parse, struct span span, const char *sign,
				     bool plainly)
{
	enum comparison comparison;
	const struct span left = span_of(span.start, sign);
	const struct span right = span_of(sign + comparison_read(sign, &comparison), span.end);
	const char *second = plainly ? comparison_find(right.start) : span_find_comparison(right);

	if (second && second < span.end)
		return refuse(parse, second,
			      "can have only one of = != < <= > >= in a comparison; join two with "
			      "and or or");
	if (left.start == left.end || right.start == right.end)
		return refuse(parse, sign, "needs something on each side of the comparison");
	if (plainly) {
		const struct term *first = add_operand(parse, left);

		return add_comparison(parse, span, first, comparison, add_operand(parse, right));
	}

	const bool ordered = comparison_is_ordered(comparison);
	const struct term *a =
		ordered ? as_number(parse_any(parse, left)) : parse_side(parse, left);
	const struct term *b = !a        ? NULL
			       : ordered ? as_number(parse_any(parse, right))
					 : parse_side(parse, right);
	struct term *term = add_comparison(parse, span, a, comparison, b);

	if (b && !ordered &&
	    (!a->template || !b->template || a->start != left.start || b->start != right.start)) {
		const struct term *first = add_operand(parse, left);

		term->as_written =
			add_comparison(parse, span, first, comparison, add_operand(parse, right));
	}
	return term;
}

/* The index of a day or a month in `names`, or -1. */
static int32_t find_name(struct span span, const char *const *names)
{
	char name[4] = "";

	if (span.end - span.start == 3)
		memcpy(name, span.start, 3);
	return word_index(name, names);
}

/* Mon-Fri and Nov-Feb stand for lists. NULL if the two are not such names. */
static struct term *add_names(struct parse *parse, struct span span, const struct term *subject,
			      struct span from, struct span to)
{
	static const char *const cycles[][13] = {
		{ "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun" },
		{ "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov",
		  "Dec" },
	};
	const char *const *names = cycles[find_name(from, cycles[0]) < 0];
	const int32_t last = find_name(to, names);
	struct term *list = NULL;

	for (int32_t i = find_name(from, names); i >= 0 && last >= 0;
	     i = names[i + 1] ? i + 1 : 0) {
		const struct term *name =
			add(parse, span_of(from.start, to.end),
			    (struct term){ TERM_OPERAND, .template = xstrdup(names[i]) });
		struct term *test = add_comparison(parse, span, subject, COMPARE_EQUAL, name);

		list = list ? add(parse, span,
				  (struct term){ TERM_OR, .left = list, .right = test })
			    : test;
		if (i == last)
			break;
	}
	return list;
}

/* The test of `subject` against one entry of a list: a range, or else a single operand. */
static struct term *parse_entry(struct parse *parse, struct span span, const struct term *subject,
				struct span entry)
{
	if (entry.start == entry.end)
		return refuse(parse, entry.start,
			      "in needs a list or a range, such as in Sat, Sun or in 22:00-06:00");

	const char *second = span_skip(entry, entry.start); /* the first may be a minus sign */
	const char *dash = span_find_char((struct span){ second, entry.end }, "-");
	const struct term *last = parse->expression->last;

	if (dash) {
		const struct span from = span_of(entry.start, dash);
		const struct span to = span_of(dash + 1, entry.end);
		struct term *names = add_names(parse, span, subject, from, to);

		if (names)
			return names;

		const struct term *lower = as_number(add_operand(parse, from));
		const struct term *upper = as_number(add_operand(parse, to));

		if (may_be_number(lower) && may_be_number(upper))
			return add(parse, span,
				   (struct term){ TERM_RANGE, .left = subject, .right = lower,
						  .upper = upper });
		drop_terms_after(parse->expression, last);
	}
	return add_comparison(parse, span, subject, COMPARE_EQUAL, add_operand(parse, entry));
}

static struct term *parse_list(struct parse *parse, struct span span, const struct term *subject,
			       const char *at)
{
	const char *comma = span_find_char(span_of(at, span.end), ",");
	struct term *first =
		parse_entry(parse, span, subject, span_of(at, comma ? comma : span.end));

	if (!first || !comma || parse->count > MAX_EXPRESSION_TERMS)
		return first;
	return join(parse, span,
		    (struct term){ TERM_OR, .left = first,
				   .right = parse_list(parse, span, subject, comma + 1) });
}

static struct term *parse_keyword(struct parse *parse, struct span span, const char *at,
				  enum keyword keyword)
{
	const struct span rest = span_of(at + strlen(keywords[keyword]), span.end);
	const struct term *subject = parse_any(parse, span_of(span.start, at));
	struct term *test;

	if (!subject)
		return NULL;
	if (keyword == IN || keyword == NOT_IN)
		test = parse_list(parse, span, subject, rest.start);
	else if (keyword == CONTAINS && (rest.start == rest.end || !subject->template))
		return refuse(parse, at, "contains needs a text on each side");
	else if (keyword == CONTAINS)
		test = add(parse, span,
			   (struct term){ TERM_CONTAINS, .left = subject,
					  .right = add_operand(parse, rest) });
	else if (rest.start != rest.end)
		return refuse(parse, rest.start,
			      "only and or or, with another condition, can follow %s",
			      keywords[keyword]);
	else
		test = add(parse, span, (struct term){ TERM_MISSING, .left = subject });
	if (test && (keyword == NOT_IN || keyword == IS_NOT_MISSING))
		return add(parse, span, (struct term){ TERM_NOT, .left = test });
	return test;
}

/* Both halves of a span that has an operator of `size` bytes at `at`. */
static struct term *parse_halves(struct parse *parse, struct span span, const char *at, size_t size,
				 struct term model)
{
	struct term *(*parse_half)(struct parse *, struct span) =
		term_is_condition(&model) ? parse_condition : parse_number;

	model.left = parse_half(parse, span_of(span.start, at));
	model.right = model.left ? parse_half(parse, span_of(at + size, span.end)) : NULL;
	return join(parse, span, model);
}

static struct term *parse_loosest(struct parse *parse, struct span span)
{
	struct span negated = span;
	enum keyword keyword;
	const char *at;

	if ((at = find_joint(span, "or")))
		return parse_halves(parse, span, at, strlen("or"),
				    (struct term){ .kind = TERM_OR });
	if ((at = find_joint(span, "and")))
		return parse_halves(parse, span, at, strlen("and"),
				    (struct term){ .kind = TERM_AND });
	if (skip_not(&negated)) {
		const struct term *test = parse_condition(parse, negated);

		return test ? add(parse, span, (struct term){ TERM_NOT, .left = test }) : NULL;
	}
	if ((at = span_find_comparison(span)))
		return parse_comparison(parse, span, at, false);
	if ((at = find_keyword(span, &keyword)))
		return parse_keyword(parse, span, at, keyword);
	if ((at = span_find_sign(span, "+-")) || (at = span_find_sign(span, "*/")))
		return parse_halves(parse, span, at, 1,
				    (struct term){ TERM_ARITHMETIC, .sign = *at });
	if (span.start == span.end)
		return refuse(parse, span.start, "something is left out here");
	if (!span_is_enclosed(span, '('))
		return add_operand(parse, span);

	parse->depth++;

	struct term *inner = parse_any(parse, span_of(span.start + 1, span.end - 1));

	parse->depth--;
	return inner;
}

static bool is_within_limits(struct parse *parse, const char *at)
{
	if (parse->depth > MAX_EXPRESSION_DEPTH)
		fault_set(parse->fault, FAULT_LIMIT, "can have parentheses at most %d deep",
			  MAX_EXPRESSION_DEPTH);
	else if (parse->count + parse->unfinished > MAX_EXPRESSION_TERMS)
		fault_set(parse->fault, FAULT_LIMIT,
			  "can have at most %d operands and operations; make part of it a formula",
			  MAX_EXPRESSION_TERMS);
	else
		return true;
	return expression_blame(parse->expression, at, parse->fault);
}

static struct term *parse_any(struct parse *parse, struct span span)
{
	if (!is_within_limits(parse, span.start))
		return NULL;
	parse->unfinished++;

	struct term *term = parse_loosest(parse, span);

	parse->unfinished--;
	return term && is_within_limits(parse, span.start) ? term : NULL;
}

static const struct term *parse_whole(struct parse *parse, struct span span,
				      enum expression_kind kind)
{
	for (const char *at = span.start; at < span.end; at = span_skip(span, at))
		if (!span_skip(span, at))
			return refuse(
				parse, at,
				"this %c has no partner; put double quotes around a text that "
				"has a parenthesis",
				*at);
	return kind == EXPRESSION_CONDITION ? parse_condition(parse, span) : parse_any(parse, span);
}

bool expression_make_plain(struct expression *expression)
{
	const char *text = expression->text;
	const char *sign = comparison_find(text);
	struct fault ignored;

	drop_terms_after(expression, NULL);
	expression->root = sign ? parse_comparison(&(struct parse){ expression, .fault = &ignored },
						   span_of(text, strchr(text, '\0')), sign, true)
				: NULL;
	return expression->root != NULL;
}

struct expression *expression_parse(const char *text, enum expression_kind kind,
				    struct fault *fault)
{
	struct expression *expression = xnew(struct expression);

	text = expression->text = xstrdup(text);
	expression->root = parse_whole(&(struct parse){ expression, .fault = fault },
				       span_of(text, strchr(text, '\0')), kind);
	if (expression->root || (kind == EXPRESSION_CONDITION && expression_make_plain(expression)))
		return expression;
	expression_destroy(expression);
	return NULL;
}

void expression_destroy(struct expression *expression)
{
	if (!expression)
		return;
	drop_terms_after(expression, NULL);
	free(expression->text);
	free(expression);
}

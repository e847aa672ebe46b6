#include "lib/value/evaluate.h"

#include <math.h>
#include <string.h>

#include "lib/base/words.h"
#include "lib/value/span.h"

#define NOISE 1e-13     /* relative; so that 0.1 + 0.2 equals 0.3 */
#define MAX_STRIDES 1e9 /* a change that is further off is looked at again after so many */

/* What a term comes to. */
struct result {
	enum reading_type type; /* READING_TEXT only where a number was wanted */
	double number;
	struct outlook outlook;
	/* The term that has decided it, and what is so about that; NULL if no one term has. */
	const struct term *cause;
	const char *why;
};

/* An operand in one of its forms, without the blanks around it. */
struct filled {
	struct buffer storage;
	const char *text; /* NULL if it is missing */
	struct outlook outlook;
};

static struct filled fill(const struct operands *operands, const struct term *term,
			  enum value_form form)
{
	struct filled filled = { .outlook.until = USEC_NEVER };

	if (operands->add(operands, &filled.storage, term->template, form, &filled.outlook))
		filled.text = filled.storage.data ? word_trim(filled.storage.data) : "";
	return filled;
}

static struct result unknown(const struct term *cause, const char *why, usec_t until)
{
	return (struct result){ READING_MISSING, .outlook = { .until = until }, cause, why };
}

static struct result truth(const struct term *cause, bool holds, usec_t until)
{
	return (struct result){
		READING_TRUTH, holds, { .until = until }, cause, holds ? "is true" : "is false"
	};
}

static bool is_known(struct result result)
{
	return result.type == READING_NUMBER || result.type == READING_TRUTH;
}

static bool read_timestamp(const struct operands *operands, const char *text, double *seconds)
{
	struct timestamp timestamp;

	if (!timestamp_parse(text, &timestamp))
		return false;
	*seconds = (double)(timestamp.is_local ? operands->region->to_utc(timestamp.seconds)
					       : timestamp.seconds);
	return true;
}

/* A time counts in seconds, and ON and OFF as 1 and 0. */
static struct result operand_as_number(const struct operands *operands, const struct term *term,
				       enum value_form form)
{
	struct filled filled = fill(operands, term, form);
	struct result result = { READING_NUMBER, .outlook = filled.outlook };
	bool on;

	if (!filled.text) {
		result = unknown(term, "is missing", filled.outlook.until);
	} else if (operand_read(filled.text, &result.number) != OPERAND_TEXT ||
		   read_timestamp(operands, filled.text, &result.number)) {
		/* It is a number. */
	} else if (word_to_bool(filled.text, &on)) {
		result.number = on;
	} else if (form == FORM_RAW) { /* a map may make a number of it */
		result = operand_as_number(operands, term, FORM_SHOWN);
	} else {
		result = unknown(term, "is not a number", outlook_next_change(filled.outlook));
		result.type = READING_TEXT;
	}
	buffer_finish(&filled.storage);
	return result;
}

static struct result evaluate(const struct operands *operands, const struct term *term);

/* The result of an operation, one of whose sides is no number. Text outweighs what is missing. */
static struct result spoilt(struct result a, struct result b)
{
	struct result result = is_known(a) || (b.type == READING_TEXT && a.type != b.type) ? b : a;

	result.outlook = (struct outlook){ .until = MIN(a.outlook.until, b.outlook.until) };
	return result;
}

/* The outlook of an operation that is linear in each side, with these factors. */
static struct outlook combine(struct outlook a, double a_factor, struct outlook b, double b_factor)
{
	struct outlook outlook = a.stride != 0 ? a : b;

	if (a.stride != 0 && b.stride != 0)
		return (struct outlook){ .until = MIN(outlook_next_change(a),
						      outlook_next_change(b)) };
	outlook.stride *= a.stride != 0 ? a_factor : b_factor;
	outlook.until = MIN(a.until, b.until);
	return outlook;
}

static struct result calculate(const struct operands *operands, const struct term *term)
{
	const struct result a = evaluate(operands, term->left);
	const struct result b = evaluate(operands, term->right);
	const struct outlook divisor = { .until = outlook_next_change(b.outlook) };
	struct result result = { .type = READING_NUMBER };

	if (!is_known(a) || !is_known(b))
		return spoilt(a, b);
	if (term->sign == '*') {
		result.number = a.number * b.number;
		result.outlook = combine(a.outlook, b.number, b.outlook, a.number);
	} else if (term->sign != '/') {
		const double factor = term->sign == '+' ? 1 : -1;

		result.number = a.number + factor * b.number;
		result.outlook = combine(a.outlook, 1, b.outlook, factor);
	} else if (b.number != 0) {
		result.number = a.number / b.number;
		result.outlook = combine(a.outlook, 1 / b.number, divisor, 0);
	} else {
		return unknown(term, "divides by zero", divisor.until);
	}
	return isfinite(result.number)
		       ? result
		       : unknown(term, "is too large", outlook_next_change(result.outlook));
}

/* Looks ahead to the first stride at which a clock or an age makes the answer another. */
static struct result compare_numbers(const struct term *term, enum comparison comparison,
				     struct result a, struct result b, double noise)
{
	const struct outlook outlook = combine(a.outlook, 1, b.outlook, -1);
	const double exact = a.number - b.number;
	const double gap = fabs(exact) <= noise * fabs(a.number) ? 0 : exact;
	const bool holds = comparison_holds(comparison, gap, 0);
	const double strides = outlook.stride != 0 ? -gap / outlook.stride : -1;

	if (!(strides >= 0))
		return truth(term, holds, outlook.until);

	/* Rounding may misplace the crossing, and too early is the safe side. */
	int64_t count = (int64_t)MIN(strides, MAX_STRIDES);
	const bool whole = (double)count == strides;

	if (count == 0 || (whole && comparison_holds(comparison, 0, 0) == holds))
		count++;
	if (gap == 0 && comparison_holds(comparison, outlook.stride, 0) == holds)
		return truth(term, holds, outlook.until);
	return truth(term, holds, MIN(outlook.until, outlook.tick + (count - 1) * outlook.period));
}

/* Numbers, times of day and timestamps compare by value. Other texts are only equal or not. */
static struct result compare_texts(const struct operands *operands, const struct term *term,
				   enum comparison comparison, const struct filled sides[2],
				   bool *both_numbers)
{
	const usec_t until =
		MIN(outlook_next_change(sides[0].outlook), outlook_next_change(sides[1].outlook));
	struct result numbers[2] = { { .outlook = sides[0].outlook },
				     { .outlook = sides[1].outlook } };
	enum operand_kind kinds[2];
	bool is_time[2];

	for (size_t i = 0; i < 2; i++) {
		kinds[i] = operand_read(sides[i].text, &numbers[i].number);
		is_time[i] = kinds[i] == OPERAND_TEXT
				     ? read_timestamp(operands, sides[i].text, &numbers[i].number)
				     : kinds[i] == OPERAND_NUMBER && sides[i].outlook.stride != 0;
	}
	*both_numbers = kinds[0] == OPERAND_NUMBER && kinds[1] == OPERAND_NUMBER;
	if ((kinds[0] == kinds[1] && kinds[0] != OPERAND_TEXT) || (is_time[0] && is_time[1]))
		return compare_numbers(term, comparison, numbers[0], numbers[1], 0);
	if (comparison_is_ordered(comparison))
		return unknown(term, "does not compare two numbers or two times", until);
	return truth(term, comparison_holds_for_words(comparison, sides[0].text, sides[1].text),
		     until);
}

/* Joins two truths, of which either decides if it is `decisive`. */
static struct result join(struct result a, struct result b, bool decisive)
{
	if (is_known(a) && (a.number != 0) == decisive)
		return a;
	if (is_known(b) && (b.number != 0) == decisive)
		return b;

	struct result result = is_known(a) ? b : a;

	result.outlook.until = MIN(a.outlook.until, b.outlook.until);
	if (is_known(result))
		result.cause = NULL;
	return result;
}

/* A test of two operands in one form. `*settled` tells that the other form need not be tried. */
static struct result test_form(const struct operands *operands, const struct term *term,
			       enum value_form form, bool *settled)
{
	struct filled sides[2] = { fill(operands, term->left, form),
				   fill(operands, term->right, form) };
	const size_t absent = sides[0].text != NULL;
	struct result result;

	*settled = !sides[absent].text;
	if (*settled)
		result = unknown(absent == 0 ? term->left : term->right, "is missing",
				 sides[absent].outlook.until);
	else if (term->kind == TERM_COMPARE)
		result = compare_texts(operands, term, term->comparison, sides, settled);
	else
		result = truth(term, strcasestr(sides[0].text, sides[1].text) != NULL,
			       MIN(outlook_next_change(sides[0].outlook),
				   outlook_next_change(sides[1].outlook)));
	buffer_finish(&sides[0].storage);
	buffer_finish(&sides[1].storage);
	return result;
}

/* Two numbers decide by themselves. Otherwise, "Open" and "false" both equal a mapped door. */
static struct result test_operands(const struct operands *operands, const struct term *term)
{
	bool settled;
	const struct result raw = test_form(operands, term, FORM_RAW, &settled);

	if (settled)
		return raw;

	const struct result shown = test_form(operands, term, FORM_SHOWN, &settled);
	struct result result = join(raw, shown, term->comparison != COMPARE_UNEQUAL);

	if (!is_known(result) && is_known(raw) != is_known(shown))
		return truth(term, false, result.outlook.until);
	result.cause = term;
	return result;
}

static struct result compare(const struct operands *operands, const struct term *term)
{
	if (term->left->template && term->right->template && !term->as_written)
		return test_operands(operands, term);

	const struct result a = evaluate(operands, term->left);
	const struct result b = evaluate(operands, term->right);

	if (is_known(a) && is_known(b))
		return compare_numbers(term, term->comparison, a, b, NOISE);

	struct result result = spoilt(a, b);

	if (result.type == READING_TEXT && term->as_written)
		return test_operands(operands, term->as_written);
	result.type = READING_MISSING;
	return result;
}

static bool is_clock(const struct operands *operands, const struct term *term)
{
	struct filled filled = fill(operands, term, FORM_SHOWN);
	double seconds;
	const bool found = filled.text && operand_read(filled.text, &seconds) == OPERAND_CLOCK;

	buffer_finish(&filled.storage);
	return found;
}

/* A range whose ends are the other way round spans midnight. One of times excludes its end. */
static struct result test_range(const struct operands *operands, const struct term *term)
{
	const struct term ends[] = {
		{ TERM_COMPARE, .left = term->left, term->right, .comparison = COMPARE_AT_LEAST },
		{ TERM_COMPARE, .left = term->left, term->upper,
		  .comparison = is_clock(operands, term->upper) ? COMPARE_LESS : COMPARE_AT_MOST },
		{ TERM_COMPARE, .left = term->right, term->upper, .comparison = COMPARE_GREATER },
	};
	const struct result wraps = compare(operands, &ends[2]);
	struct result result = is_known(wraps)
				       ? join(compare(operands, &ends[0]),
					      compare(operands, &ends[1]), wraps.number != 0)
				       : wraps;

	result.outlook.until = MIN(result.outlook.until, wraps.outlook.until);
	if (!result.cause || result.cause->kind == TERM_COMPARE)
		result.cause = term;
	return result;
}

static struct result test_missing(const struct operands *operands, const struct term *term)
{
	const struct result subject = evaluate(operands, term->left);

	if (term->left->template)
		return truth(term, subject.type == READING_MISSING, subject.outlook.until);
	return truth(term, !is_known(subject), subject.outlook.until);
}

/* An operand comes as a number, where it can. */
static struct result evaluate(const struct operands *operands, const struct term *term)
{
	const bool decisive = term->kind == TERM_OR;
	struct result result;

	switch (term->kind) {
	case TERM_OPERAND:
		return operand_as_number(operands, term, FORM_RAW);
	case TERM_ARITHMETIC:
		return calculate(operands, term);
	case TERM_COMPARE:
		return compare(operands, term);
	case TERM_CONTAINS:
		return test_operands(operands, term);
	case TERM_RANGE:
		return test_range(operands, term);
	case TERM_MISSING:
		return test_missing(operands, term);
	case TERM_NOT:
		result = evaluate(operands, term->left);
		result.number = result.number == 0;
		return result;
	case TERM_AND:
	case TERM_OR:
		break;
	}
	result = evaluate(operands, term->left);
	if (is_known(result) && (result.number != 0) == decisive)
		return result;
	return join(result, evaluate(operands, term->right), decisive);
}

/* An operand by itself is its number if it has one, and otherwise the text that it shows. */
static struct result read_operand(struct reading *reading, const struct operands *operands,
				  const struct term *term)
{
	struct filled filled = fill(operands, term, FORM_RAW);

	reading->type = READING_NUMBER;
	if (filled.text && !word_to_number(filled.text, &reading->number)) {
		buffer_finish(&filled.storage);
		filled = fill(operands, term, FORM_SHOWN);
		reading->type = READING_TEXT;
	}
	if (filled.text)
		WORD_COPY(reading->text, filled.text);
	else
		reading->type = READING_MISSING;
	buffer_finish(&filled.storage);
	return (struct result){ .outlook = filled.outlook };
}

static struct result read_term(struct reading *reading, const struct operands *operands,
			       const struct term *term)
{
	reading->number = 0;
	reading->text[0] = '\0';
	if (term->kind == TERM_OPERAND)
		return read_operand(reading, operands, term);

	const struct result result = evaluate(operands, term);

	reading->type = is_known(result) ? result.type : READING_MISSING;
	if (is_known(result))
		reading->number = result.number;
	if (result.type == READING_TRUTH)
		WORD_COPY(reading->text, result.number != 0 ? "true" : "false");
	else if (result.type == READING_NUMBER)
		number_spell(reading->text, result.number);
	return result;
}

usec_t expression_evaluate(struct reading *reading, const struct expression *expression,
			   const struct operands *operands)
{
	return outlook_next_change(read_term(reading, operands, expression->root).outlook);
}

/* Adds each operand that has a placeholder and is not in the list yet, as in ", {cpu} is 5". */
static void list_operands(struct buffer *list, const struct operands *operands,
			  const struct term *term)
{
	struct reading reading = { 0 };

	if (!term)
		return;
	list_operands(list, operands, term->left);
	list_operands(list, operands, term->right);
	list_operands(list, operands, term->upper);
	if (!term->template || !span_has_placeholder((struct span){ term->start, term->end }))
		return;

	const size_t start = list->size;

	buffer_printf(list, ", %.*s is ", TERM_TEXT(term));
	if (strstr(list->data, list->data + start) < list->data + start) {
		buffer_truncate(list, start);
		return;
	}
	read_operand(&reading, operands, term);
	if (reading.type == READING_TEXT)
		buffer_printf(list, "\"%s\"", reading.text);
	else
		buffer_add_string(list, reading.type == READING_MISSING ? "missing" : reading.text);
}

void expression_explain(struct buffer *out, const struct expression *expression,
			const struct operands *operands)
{
	const struct term *root = expression->root;
	struct reading reading;
	const struct result result = read_term(&reading, operands, root);
	const struct term *cause = result.cause;
	struct buffer list = { 0 };

	if (reading.type != READING_MISSING)
		buffer_add_string(out, reading.text);
	else
		buffer_add_string(out, term_is_condition(root) ? "unknown" : "missing");
	if (cause && (!is_known(result) || cause->end - cause->start < root->end - root->start))
		buffer_printf(out, ", because %.*s %s", TERM_TEXT(cause), result.why);
	list_operands(&list, operands, root);
	if (list.size > 0)
		buffer_printf(out, ";%s", list.data + 1);
	buffer_finish(&list);
}

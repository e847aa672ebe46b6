#include "daemon/config/expressions.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "daemon/system/locale.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum { MAX_COMPARED_PARTS = 8 }; /* one message may have every page's condition tested */

/* The placeholders that are always a number. */
#define NUMBER_KINDS                                                                               \
	(INPUT_KIND(PART_PROBE) | INPUT_KIND(PART_LOAD) | INPUT_KIND(PART_CPU_TEMP) |              \
	 INPUT_KIND(PART_CPU) | INPUT_KIND(PART_MEMORY) | INPUT_KIND(PART_DISK) |                  \
	 INPUT_KIND(PART_RX) | INPUT_KIND(PART_TX) | INPUT_KIND(PART_NOW) | INPUT_KIND(PART_AGE) | \
	 INPUT_KIND(PART_MIN) | INPUT_KIND(PART_MAX))

struct check {
	struct scope scope;
	const struct expression *expression;
	struct buffer *warning;
	struct fault *fault;
	bool is_lenient; /* arithmetic that has a text in it is compared as it was written */
};

/* An operand, with what can be known of it. */
struct side {
	const struct term *term;
	struct survey survey;
	enum part_kind lone; /* that of its one placeholder, if it has nothing else; or PART_END */
	enum operand_kind kind; /* of its example */
	bool is_timestamp;
};

#define refuse(check, term, ...)                                \
	(fault_set((check)->fault, FAULT_INVALID, __VA_ARGS__), \
	 expression_blame((check)->expression, (term)->start, (check)->fault))

/* Only the first is kept. */
#define warn(check, ...) \
	((check)->warning->size == 0 ? buffer_printf((check)->warning, __VA_ARGS__) : (void)0)

static bool read_kind(const char *text, enum expression_kind kind, struct expression **to,
		      struct fault *fault)
{
	return check_length(text, fault) && (*to = expression_parse(text, kind, fault)) != NULL;
}

bool read_condition(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	return read_kind(text, EXPRESSION_CONDITION, (struct expression **)to, fault);
}

bool read_expression(UNUSED const struct param *key, const char *text, void *to,
		     struct fault *fault)
{
	return read_kind(text, EXPRESSION_ANY, (struct expression **)to, fault);
}

/* The caller finishes the survey, whatever the result. */
static bool survey_side(const struct check *check, struct side *side, const struct term *term)
{
	struct survey *survey = &side->survey;
	struct timestamp timestamp;
	double value;

	if (!survey_template(survey, &check->scope, term->template, check->fault))
		return expression_blame(check->expression, term->start, check->fault);
	side->term = term;
	side->lone = survey->count == 1 && survey->plain.size == 0 ? survey->last.kind : PART_END;
	side->kind = operand_read(buffer_string(&survey->example), &value);
	side->is_timestamp = timestamp_parse(buffer_string(&survey->example), &timestamp);
	return true;
}

static bool check_is_number(const struct check *check, const struct side *side, const char *need)
{
	const char *plain = buffer_string(&side->survey.plain);

	return side->kind != OPERAND_TEXT || side->is_timestamp ||
	       refuse(check, side->term,
		      "%s a number with a point and no unit on each side, or a time, as in "
		      "{time:%%H:%%M} < 07:00%s",
		      need,
		      strpbrk(plain, "+-*/") ? "; an arithmetic sign has blanks around it" : "");
}

/* A value can hold anything, so it fits a time of day too, unless that is one constant. */
static bool check_order(const struct check *check, const struct side *side,
			const struct side *other, bool in_range)
{
	if (!check_is_number(check, side, in_range ? "a range needs" : "< and > need"))
		return false;
	if (side->kind == OPERAND_CLOCK && other->kind != OPERAND_CLOCK &&
	    !(other->lone == PART_VALUE && (side->survey.count > 0 || in_range)))
		return refuse(
			check, side->term,
			"compares a time of day with a number; give a duration in seconds, or "
			"as 5m or 2h");
	return true;
}

/* Whether the format gives this text on some day. Every weekday meets every month here. */
static bool time_can_be(const char *format, const char *text)
{
	struct buffer shown = { 0 };
	bool found = false;

	for (int64_t day = 0; day < 366 && !found; day++) {
		buffer_truncate(&shown, 0);
		plain_region.add_time(&plain_region, &shown, format, day * 25 * 60 * 60);
		found = strcasecmp(buffer_string(&shown), text) == 0;
	}
	buffer_finish(&shown);
	return found;
}

static void warn_of_time(const struct check *check, const struct side *time,
			 const struct side *constant)
{
	const char *format = time->survey.last.text;
	const char *text = constant->term->template;
	const bool is_name = strlen(format) == 2 && strchr("aAbBp", format[1]);

	if (is_name ? time_can_be(format, text)
		    : time->kind == OPERAND_TEXT || time->kind == constant->kind)
		return;
	if (strpbrk(text, "-,"))
		warn(check, "%.*s is never \"%s\"; write %.*s in %s", TERM_TEXT(time->term), text,
		     TERM_TEXT(time->term), text);
	else
		warn(check, "%.*s is never \"%s\"; it looks like %s", TERM_TEXT(time->term), text,
		     buffer_string(&time->survey.example));
}

/* All that a placeholder can be, if that is known; or NULL. */
static const char *const *possible_words(const struct side *side)
{
	static const char *const switched[] = { "ON", "OFF", NULL };
	static const char *const truths[] = { "true", "false", NULL };
	const struct value_config *value = side->survey.value;

	if (side->lone != PART_VALUE || value->steps.map)
		return side->lone == PART_GPO ? switched : NULL;
	if (value->formula && term_is_condition(value->formula->root))
		return truths;
	return value->source == SOURCE_SETTING && value->setting == SETTING_SWITCH
		       ? switched
		       : (const char *const *)value->options;
}

static bool map_gives(const struct map *map, const char *text)
{
	for (size_t i = 0; i < map->count; i++)
		if (strcasecmp(map->entries[i].text, text) == 0)
			return true;
	return map_names(map, text) || (map->otherwise && strcasecmp(map->otherwise, text) == 0);
}

static bool stands_for_missing(const struct steps *steps, const char *text)
{
	return !(steps->map && map_gives(steps->map, text)) &&
	       (*text == '\0' || steps_mean_nothing(steps, text) ||
		(strcmp(text, MISSING_TEXT) == 0 && !steps->literal));
}

/* Whether `text` has the characters of `plain` in their order, but for those of a number. */
static bool has_in_order(const char *text, const char *plain)
{
	for (plain += strspn(plain, DECIMAL_DIGITS ".:- "); *plain != '\0' && *text != '\0'; text++)
		if (tolower((uint8_t)*text) == tolower((uint8_t)*plain))
			plain += 1 + strspn(plain + 1, DECIMAL_DIGITS ".:- ");
	return *plain == '\0';
}

static void warn_of_constant(const struct check *check, const struct side *side,
			     const struct side *constant)
{
	const char *text = constant->term->template;
	const char *const *words = possible_words(side);

	if (side->lone == PART_TIME) {
		warn_of_time(check, side, constant);
	} else if (words && word_index(text, words) < 0 && check->warning->size == 0) {
		warn(check, "%.*s is never \"%s\"; it is ", TERM_TEXT(side->term), text);
		word_add_choices(check->warning, words);
	} else if (side->lone == PART_VALUE ? stands_for_missing(&side->survey.value->steps, text)
					    : side->lone && strcmp(text, MISSING_TEXT) == 0) {
		warn(check,
		     "what is missing equals nothing, not even \"%s\"; write %.*s is missing", text,
		     TERM_TEXT(side->term));
	} else if (!has_in_order(text, buffer_string(&side->survey.plain))) {
		warn(check,
		     "the text \"%s\" is never \"%s\"; arithmetic signs, and and or need blanks around "
		     "them, and parentheses a partner",
		     side->term->template, text);
	}
}

/* `side` is what is tested, and `other` what it should equal. */
static bool check_equality(const struct check *check, const struct side *side,
			   const struct side *other)
{
	static const char *const states[] = { "ok", "away", "off", NULL };
	const char *text = other->term->template;
	const char *constant = buffer_string(&other->survey.plain);
	const char *or_at = strcasestr(text, " or ");
	const bool is_quoted = strchr("\"'", *other->term->start);
	double value;

	if (!is_quoted && (strcasestr(text, " or {") || strcasestr(text, " and {")))
		warn(check,
		     "\"%s\" is one text, because and and or join only conditions; write a "
		     "comparison on each side, as in {value:away} = ON",
		     text);
	else if (!is_quoted && or_at)
		warn(check,
		     "\"%s\" is one text; write %.*s in %.*s, %s for either, or put the text in "
		     "double quotes",
		     text, TERM_TEXT(side->term), (int)(or_at - text), text,
		     or_at + strlen(" or "));
	if (other->survey.count > 0)
		return true;
	if (side->lone == PART_BROKER && word_index(constant, states) < 0)
		return refuse(check, other->term, "{broker} is ok, away or off");
	if ((has_decimal_comma(constant) || INPUT_KIND(side->lone) & NUMBER_KINDS) &&
	    !text_to_number(constant, "a comparison with a number that has no unit", &value,
			    check->fault))
		return expression_blame(check->expression, other->term->start, check->fault);
	warn_of_constant(check, side, other);
	return true;
}

/* A comparison, or an end of a range, with an operand on each side. */
static bool check_operands(const struct check *check, const struct term *test,
			   const struct term *right)
{
	const bool in_range = test->kind == TERM_RANGE;
	struct side a = { 0 };
	struct side b = { 0 };
	bool ok = survey_side(check, &a, test->left) && survey_side(check, &b, right);
	const size_t count = a.survey.count + b.survey.count;

	if (ok && count == 0)
		ok = refuse(check, test, "needs a placeholder, as in {value:door} = Open");
	else if (ok && count > MAX_COMPARED_PARTS)
		ok = refuse(check, test, "can have at most %d placeholders in one comparison",
			    MAX_COMPARED_PARTS);
	else if (ok && (in_range || comparison_is_ordered(test->comparison)))
		ok = check_order(check, &a, &b, in_range) && check_order(check, &b, &a, in_range);
	else if (ok)
		ok = check_equality(check, &a, &b) && check_equality(check, &b, &a);
	survey_finish(&a.survey);
	survey_finish(&b.survey);
	return ok;
}

/* `need` begins the refusal of an operand that is no number; with NULL, any will do. */
static bool check_term(const struct check *check, const struct term *term, const char *need)
{
	const bool compares = term->kind == TERM_COMPARE || term->kind == TERM_RANGE;

	if (term->kind == TERM_OPERAND) {
		struct side side = { 0 };
		const bool ok = survey_side(check, &side, term) &&
				(!need || check_is_number(check, &side, need));
		const char *plain = buffer_string(&side.survey.plain);

		if (ok && side.survey.count > 0 && side.kind == OPERAND_TEXT &&
		    *term->start != '"' && strpbrk(plain, "+-*/") &&
		    plain[strspn(plain, DECIMAL_DIGITS "+-*/.() ")] == '\0')
			warn(check, "%.*s is a text; an arithmetic sign has blanks around it",
			     TERM_TEXT(term));
		survey_finish(&side.survey);
		return ok;
	}
	if (compares && term->left->template && term->right->template && !term->as_written)
		return check_operands(check, term, term->right) &&
		       (!term->upper || check_operands(check, term, term->upper));

	if (term->kind != TERM_ARITHMETIC)
		need = compares && !term->as_written ? "< and > need" : NULL;
	else if (!check->is_lenient)
		need = "arithmetic needs";

	struct check inner = *check;

	inner.is_lenient = term->as_written || (check->is_lenient && term->kind == TERM_ARITHMETIC);
	return check_term(&inner, term->left, need) &&
	       (!term->right || check_term(&inner, term->right, need)) &&
	       (!term->upper || check_term(&inner, term->upper, need));
}

bool check_expression(const struct scope *scope, struct expression *expression,
		      struct buffer *warning, struct fault *fault)
{
	struct check check = { *scope, expression, warning, .fault = fault };

	check.scope.inputs = &expression->inputs;
	if (!check_term(&check, expression->root, NULL))
		return false;
	if (scope->inputs)
		input_set_add(scope->inputs, &expression->inputs);
	return true;
}

struct expression *compile_expression(const struct scope *scope, const char *text,
				      enum expression_kind kind, struct fault *fault)
{
	struct expression *expression = NULL;
	struct buffer warning = { 0 };

	if (read_kind(text, kind, &expression, fault) &&
	    !check_expression(scope, expression, &warning, fault)) {
		expression_destroy(expression);
		expression = NULL;
	}
	buffer_finish(&warning);
	return expression;
}

void check_expression_key(struct parser *parser, const struct section *section, const char *key,
			  const struct scope *scope, struct expression *expression)
{
	struct buffer warning = { 0 };
	struct fault fault;
	struct fault ignored;
	bool ok = !expression || check_expression(scope, expression, &warning, &fault);

	/* A page's `when` was once always plain, and a file of that time must still be accepted. */
	if (!ok && strcasecmp(section->kind, "page") == 0 && expression_make_plain(expression)) {
		buffer_truncate(&warning, 0);
		buffer_printf(&warning, "is taken as one comparison of two texts; otherwise: %s",
			      fault.message);
		ok = check_expression(scope, expression, &warning, &ignored);
	}
	if (!ok)
		mistake_in_key(parser, section, key, fault.message);
	else if (warning.size > 0)
		warning_at(parser->mistakes, section_line(section, key), "%s: %s", key,
			   warning.data);
	buffer_finish(&warning);
}

void bind_expression(struct parser *parser, const struct section *section, const char *key,
		     const struct scope *scope, struct expression *expression)
{
	struct config *config = parser->config;
	struct placed_expression placed = { expression, .key = key };

	check_expression_key(parser, section, key, scope, expression);
	if (!expression || scope->has_chosen) /* only a choice gives that one a meaning */
		return;
	placed.heading = xasprintf("[%s %s%s%s]", section->kind, section->name,
				   *section->detail != '\0' ? " " : "", section->detail);
	WORD_COPY(placed.display, scope->device ? scope->device->name : "");
	config->expressions =
		xreallocarray(config->expressions, config->expression_count + 1, sizeof(placed));
	config->expressions[config->expression_count++] = placed;
}

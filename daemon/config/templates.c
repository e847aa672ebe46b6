#include "daemon/config/templates.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/defaults.h"
#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "daemon/system/locale.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

enum { MAX_CONDITION_PARTS = 8 }; /* one message may have every page's condition tested */

static bool check_length(const char *text, struct fault *fault)
{
	const char *end = text + strlen(text);
	size_t count = 0;

	for (const char *at = text; at < end; count++)
		utf8_next(&at, end);
	return count <= MAX_TEXT_CHARS ||
	       fail(fault, FAULT_LIMIT, "must be at most %d characters long", MAX_TEXT_CHARS);
}

bool read_template(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return check_length(text, fault) && read_string(key, text, to, fault);
}

static char *copy_operand(const char *start, size_t size)
{
	char *copy = xstrndup(start, size);
	const char *bare = criterion_unquote(copy);

	return memmove(copy, bare, strlen(bare) + 1);
}

bool read_condition(UNUSED const struct param *key, const char *text, void *to, struct fault *fault)
{
	struct condition *condition = to;
	const char *sign = comparison_find(text);

	if (!check_length(text, fault))
		return false;
	if (!sign)
		return fail(fault, FAULT_INVALID,
			    "must compare two things with = != < <= > or >=, such as "
			    "{value:door} = Open");

	const char *right = sign + comparison_read(sign, &condition->comparison);

	if (comparison_find(right))
		return fail(fault, FAULT_INVALID, "can have only one of = != < <= > >=");
	if (sign == text || *right == '\0')
		return fail(fault, FAULT_INVALID, "needs something on each side of the comparison");
	condition->left = copy_operand(text, (size_t)(sign - text));
	condition->right = copy_operand(right, strlen(right));
	return true;
}

static bool refuse_name(const char *kind, const struct suggestion *suggestion, struct fault *fault)
{
	if (suggestion->nearest)
		return fail(fault, FAULT_NOT_FOUND, "no [%s] has the name \"%s\"; did you mean %s?",
			    kind, suggestion->typed, suggestion->nearest);
	return fail(fault, FAULT_NOT_FOUND, "no [%s] has the name \"%s\"", kind, suggestion->typed);
}

static bool check_probe(const struct device_config *device, const char *name, struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };
	struct onewire_address address;

	/* A display without a name is one that the file lacks, which has been reported. */
	if (probe_is_named(device, name) || onewire_parse_id(name, &address) ||
	    device->name[0] == '\0')
		return true;
	for (size_t i = 0; i < device->probe_count; i++)
		if (device->probes[i].name[0] != '\0')
			suggestion_offer(&suggestion, device->probes[i].name);
	return refuse_name("probe", &suggestion, fault);
}

int32_t config_find_value(const struct config *config, const char *name, struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; i < config->value_count; i++)
		if (strcmp(config->values[i].name, name) == 0)
			return (int32_t)i;
	for (size_t i = 0; i < config->value_count; i++)
		suggestion_offer(&suggestion, config->values[i].name);
	refuse_name("value", &suggestion, fault);
	return -1;
}

static bool add_input(const struct scope *scope, const struct part *part, struct fault *fault)
{
	if (part->kind != PART_VALUE) {
		scope->inputs->kinds |= INPUT_KIND(part->kind);
		return part->kind != PART_PROBE || check_probe(scope->device, part->text, fault);
	}

	const int32_t index = config_find_value(scope->config, part->text, fault);

	if (index >= 0)
		input_set_add_value(scope->inputs, (size_t)index);
	return index >= 0;
}

/* What can be known of a template before it is filled in. */
struct survey {
	size_t count;          /* of its placeholders */
	uint32_t kinds;        /* of those; 0 for a constant */
	struct buffer plain;   /* its text without them */
	struct buffer example; /* its text with a typical value for each */
};

static void survey_finish(struct survey *survey)
{
	buffer_finish(&survey->plain);
	buffer_finish(&survey->example);
}

static void add_example(struct buffer *out, const struct part *part)
{
	if (part->kind == PART_TEXT)
		buffer_add_string(out, part->text);
	else if (part->kind == PART_TIME)
		plain_region.add_time(&plain_region, out, part->text, 0);
	else if (part->kind == PART_HOST || part->kind == PART_IP || part->kind == PART_BROKER ||
		 part->kind == PART_UPTIME)
		buffer_add_string(out, "text");
	else
		buffer_add_string(out, "1");
}

static bool survey_template(struct survey *survey, const struct scope *scope, const char *template,
			    struct fault *fault)
{
	struct part part;

	while (template_next(&template, &part, fault)) {
		if (part.kind == PART_END)
			return true;
		add_example(&survey->example, &part);
		if (part.kind == PART_TEXT) {
			buffer_add_string(&survey->plain, part.text);
			continue;
		}
		survey->count++;
		survey->kinds |= INPUT_KIND(part.kind);
		if (!add_input(scope, &part, fault))
			return false;
	}
	return false;
}

static bool is_lone(const struct survey *side, enum part_kind kind)
{
	return side->kinds == INPUT_KIND(kind) && side->plain.size == 0;
}

/* A value can hold anything, so it fits a time of day too, unless that is a constant. */
static bool check_order(const struct survey *side, const struct survey *other, struct fault *fault)
{
	double value;
	const enum operand_kind kind = operand_read(buffer_string(&side->example), &value);

	if (kind == OPERAND_TEXT)
		return fail(
			fault, FAULT_INVALID,
			"< and > need a number with a point and no unit on each side, or a time "
			"of day, as in {time:%%H:%%M} < 07:00");
	if (kind == OPERAND_CLOCK && operand_read(buffer_string(&other->example), &value) != kind &&
	    !(side->kinds != 0 && is_lone(other, PART_VALUE)))
		return fail(fault, FAULT_INVALID,
			    "compares a time of day with a number; give a duration in seconds");
	return true;
}

static bool check_equality(const struct survey *side, const struct survey *other,
			   struct fault *fault)
{
	static const char *const states[] = { "ok", "away", "off", NULL };
	const char *constant = buffer_string(&other->plain);
	double value;

	if (other->kinds != 0)
		return true;
	if (is_lone(side, PART_BROKER) && word_index(constant, states) < 0)
		return fail(fault, FAULT_INVALID, "{broker} is ok, away or off");
	if (has_decimal_comma(constant) || is_lone(side, PART_PROBE) || is_lone(side, PART_LOAD) ||
	    is_lone(side, PART_CPU_TEMP))
		return text_to_number(constant, "a comparison with a number that has no unit",
				      &value, fault);
	return true;
}

bool check_condition(const struct scope *scope, const struct condition *condition,
		     struct fault *fault)
{
	struct survey left = { 0 };
	struct survey right = { 0 };
	bool ok = survey_template(&left, scope, condition->left, fault) &&
		  survey_template(&right, scope, condition->right, fault);

	if (ok && left.kinds == 0 && right.kinds == 0)
		ok = fail(fault, FAULT_INVALID, "needs a placeholder, as in {value:door} = Open");
	else if (ok && left.count + right.count > MAX_CONDITION_PARTS)
		ok = fail(fault, FAULT_LIMIT, "can have at most %d placeholders",
			  MAX_CONDITION_PARTS);
	else if (ok && comparison_is_ordered(condition->comparison))
		ok = check_order(&left, &right, fault) && check_order(&right, &left, fault);
	else if (ok)
		ok = check_equality(&left, &right, fault) && check_equality(&right, &left, fault);
	survey_finish(&left);
	survey_finish(&right);
	return ok;
}

static bool check_digits(const struct text *text, struct fault *fault)
{
	for (size_t i = 0; i < text->count; i++)
		if (!digits_can_draw(text->chars[i]))
			return fail(fault, FAULT_INVALID,
				    "tall digits have only 0 to 9, colon, full stop, minus and "
				    "blank; put other text in a row beside them");
	return true;
}

static bool check_bar(const struct field_config *bar, const struct survey *survey,
		      struct fault *fault)
{
	const char *plain = buffer_string(&survey->plain);
	double value;

	if (bar->min == bar->max)
		return fail(fault, FAULT_INVALID, "its min and max must differ");
	if (survey->kinds == 0)
		return text_to_number(bar->template, "a number or a placeholder", &value, fault);
	return plain[strspn(plain, DECIMAL_DIGITS "+-.")] == '\0' ||
	       fail(fault, FAULT_INVALID, "must have no unit or other text beside its placeholder");
}

bool check_field(const struct scope *scope, const struct field_config *field, struct fault *fault)
{
	struct field sample = field->field;
	struct survey survey = { 0 };
	struct geometry size;
	bool ok = survey_template(&survey, scope, field->template, fault);

	if (sample.kind == FIELD_DIGITS)
		text_init(&sample.text, buffer_string(&survey.plain), survey.plain.size);
	ok = ok && check_digits(&sample.text, fault) &&
	     (sample.kind != FIELD_BAR || check_bar(field, &survey, fault)) &&
	     (!known_size(scope->device, &size) || field_check(&sample, size, fault));
	field_finish(&sample);
	survey_finish(&survey);
	return ok;
}

#include "daemon/config/setting.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config/checks.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"
#include "lib/menu/range.h"

const char *const setting_names[] = { "number", "switch", "choice", "text", NULL };

bool options_read(const char *text, char ***options, size_t *count, struct fault *fault)
{
	char *copy = xstrdup(text);
	char **list = *options = xcalloc(MAX_ITEM_OPTIONS + 1, sizeof(*list));
	bool ok = true;

	for (char *rest = copy; ok && rest;) {
		const char *option = word_trim(strsep(&rest, ","));

		if (*option == '\0' || strlen(option) >= NAME_SIZE)
			ok = fail(
				fault, FAULT_INVALID,
				"must be names of 1 to %d bytes with commas between them, such as "
				"Off, Eco, Comfort",
				NAME_SIZE - 1);
		else if (*count == MAX_ITEM_OPTIONS)
			ok = fail(fault, FAULT_LIMIT, "there can be at most %d", MAX_ITEM_OPTIONS);
		else if (word_index(option, (const char *const *)list) >= 0)
			ok = fail(fault, FAULT_INVALID, "%s is given twice", option);
		else
			list[(*count)++] = xstrdup(option);
	}
	free(copy);
	return ok;
}

static bool add_number(struct buffer *out, const struct value_config *setting, const char *text,
		       struct fault *fault)
{
	char spelling[NUMBER_SIZE];
	struct range range;
	double number;

	if (!range_init(&range, setting->min, setting->max, setting->step, fault))
		return false;
	if (!word_to_number(text, &number) || number < setting->min || number > setting->max)
		return fail(fault, FAULT_INVALID, "must be a number from %.15g to %.15g",
			    setting->min, setting->max);

	/* Rounding to the range's decimals first would round twice: 20.749, 20.7 or 20.8, 21. */
	const double steps =
		(double)(int64_t)((number - setting->min) / setting->step + 0.5 + 1e-9);
	const double nearest = setting->min + steps * setting->step;

	number = fabs(setting->max - number) < fabs(nearest - number) ? setting->max : nearest;
	number_round(spelling, range_to_double(&range, range_from_double(&range, number)),
		     range.decimals);
	buffer_add_string(out, spelling);
	return true;
}

static bool add_choice(struct buffer *out, const char *const *options, const char *text,
		       struct fault *fault)
{
	const int32_t index = word_index(text, options);

	if (index < 0) {
		word_add_choices(out, options);
		return fail(fault, FAULT_INVALID, "must be %.400s", buffer_string(out));
	}
	buffer_add_string(out, options[index]);
	return true;
}

static bool add_text(struct buffer *out, const char *text, struct fault *fault)
{
	const char *end = strchr(text, '\0');

	for (const char *at = text; at < end;)
		if (utf8_is_control(utf8_next(&at, end)))
			return fail(fault, FAULT_INVALID, "must be one line of text");
	buffer_add_string(out, text);
	return out->size < INPUT_SIZE ||
	       fail(fault, FAULT_INVALID, "must be at most %d bytes long", INPUT_SIZE - 1);
}

bool setting_accept(const struct value_config *setting, const char *text, char out[INPUT_SIZE],
		    struct fault *fault)
{
	char *copy = xstrdup(text);
	struct buffer plain = { 0 };
	bool ok;
	bool on;

	text = word_trim(copy);
	if (setting->setting == SETTING_NUMBER)
		ok = add_number(&plain, setting, text, fault);
	else if (setting->setting == SETTING_CHOICE)
		ok = add_choice(&plain, (const char *const *)setting->options, text, fault);
	else if (setting->setting == SETTING_TEXT)
		ok = add_text(&plain, text, fault);
	else if (word_to_bool(text, &on))
		ok = add_text(&plain, on ? "ON" : "OFF", fault);
	else
		ok = fail(fault, FAULT_INVALID, "must be ON or OFF");
	if (ok)
		word_copy(out, INPUT_SIZE, buffer_string(&plain));
	buffer_finish(&plain);
	free(copy);
	return ok;
}

static char *lowest(const struct value_config *setting)
{
	if (setting->setting == SETTING_NUMBER)
		return xasprintf("%.17g", setting->min);
	if (setting->setting == SETTING_CHOICE)
		return xstrdup(setting->options[0]);
	return xstrdup(setting->setting == SETTING_SWITCH ? "OFF" : "");
}

void check_setting(struct parser *parser, const struct section *section,
		   struct value_config *setting)
{
	char initial[INPUT_SIZE];
	struct range range;
	struct fault fault;

	setting->steps.literal = true;
	setting->min = isinf(setting->min) ? 0 : setting->min;
	setting->max = isinf(setting->max) ? 100 : setting->max;
	if (setting->setting == SETTING_CHOICE && setting->option_count == 0) {
		if (!section_find(section, "options"))
			mistake_in_key(parser, section, "setting",
				       "a choice needs options, such as options = Off, Eco");
	} else if (setting->min >= setting->max) {
		mistake_in_key(parser, section, section_find(section, "max") ? "max" : "min",
			       "min must be less than max");
	} else if (!range_init(&range, setting->min, setting->max, setting->step, &fault)) {
		mistake_at(parser->mistakes, section->line, "%s", fault.message);
	} else {
		char *given = setting->initial ? setting->initial : lowest(setting);
		const bool ok = setting_accept(setting, given, initial, &fault);
		/* A thermostat's keys are named after its settings, such as fridge.target. */
		const char *dot = setting->is_part ? strrchr(setting->name, '.') : NULL;

		if (!ok)
			mistake_in_key(parser, section, dot ? dot + 1 : "default", fault.message);
		setting->initial = xstrdup(ok ? initial : "");
		free(given);
	}
}

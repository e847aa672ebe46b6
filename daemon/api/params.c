#include "daemon/api/params.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/base/defaults.h"
#include "daemon/config/config.h"
#include "lib/base/words.h"

#define MAX_SECONDS (366.0 * 24 * 60 * 60)

bool params_check_int(const cJSON *item, int32_t min, int32_t max, struct fault *fault)
{
	const bool whole = json_is_int(item, INT32_MIN, INT32_MAX);

	return json_is_int(item, min, max) ||
	       fail(fault, FAULT_INVALID, "%s must be %sfrom %" PRId32 " to %" PRId32, item->string,
		    whole ? "" : "a whole number ", min, max);
}

static bool check_choice(const cJSON *item, const char *const *choices, struct fault *fault)
{
	struct buffer list = { 0 };

	if (cJSON_IsString(item) && word_index(item->valuestring, choices) >= 0)
		return true;
	word_add_choices(&list, choices);
	fault_set(fault, FAULT_INVALID, "%s must be %s", item->string, buffer_string(&list));
	buffer_finish(&list);
	return false;
}

static bool is_finite(const cJSON *item)
{
	return cJSON_IsNumber(item) && isfinite(item->valuedouble);
}

static bool must_be(bool is, const cJSON *item, const char *what, struct fault *fault)
{
	return is || fail(fault, FAULT_INVALID, "%s must be %s", item->string, what);
}

static bool check_item(const cJSON *item, const struct param *param, struct geometry size,
		       struct fault *fault)
{
	switch (param->type) {
	case PARAM_BOOL:
		return must_be(cJSON_IsBool(item), item, "true or false", fault);
	case PARAM_INT:
		return params_check_int(item, (int32_t)param->min, (int32_t)param->max, fault);
	case PARAM_LEVEL:
		return params_check_int(item, 0, UINT8_MAX, fault);
	case PARAM_ROWS:
		return params_check_int(item, 1, size.rows, fault);
	case PARAM_COLS:
		return params_check_int(item, 1, size.cols, fault);
	case PARAM_NUMBER:
		return must_be(is_finite(item), item, "a finite number", fault) &&
		       (param->min >= param->max ||
			(item->valuedouble >= param->min && item->valuedouble <= param->max) ||
			fail(fault, FAULT_INVALID, "%s must be from %.10g to %.10g", item->string,
			     param->min, param->max));
	case PARAM_SECONDS:
		return must_be(is_finite(item) && item->valuedouble > 0 &&
				       item->valuedouble <= MAX_SECONDS,
			       item, "a number of seconds, above 0 and up to a year", fault);
	case PARAM_STRING:
	case PARAM_CHAR:
		return must_be(cJSON_IsString(item), item, "a string", fault);
	case PARAM_TEXT:
		return must_be(cJSON_IsString(item) || is_finite(item), item,
			       "a string or a number", fault);
	case PARAM_CHOICE:
		return check_choice(item, param->choices, fault);
	case PARAM_PAGE:
		return must_be(cJSON_IsString(item), item, "a string", fault) &&
		       config_check_page_name(item->valuestring, fault);
	case PARAM_LIST:
	case PARAM_FIELDS:
	case PARAM_PIXELS:
		return must_be(cJSON_IsArray(item), item, "a list", fault);
	case PARAM_OBJECT:
		return must_be(cJSON_IsObject(item), item, "an object", fault);
	case PARAM_SCALAR:
	case PARAM_INCLUDE:
	case PARAM_ANY:
		break;
	}
	return true;
}

static const struct param *find(const struct param *table, const char *name)
{
	for (; table && table->name; table++)
		if (strcmp(table->name, name) == 0)
			return table;
	return NULL;
}

static void add_names(struct buffer *out, const struct param *table)
{
	for (; table && table->name; table++)
		buffer_printf(out, "%s%s", out->size > 0 ? ", " : "", table->name);
}

static bool refuse_unknown(const char *name, const struct param *table, const struct param *more,
			   struct fault *fault)
{
	struct buffer names = { 0 };

	add_names(&names, table);
	add_names(&names, more);
	fault_set(fault, FAULT_INVALID, "there is no parameter \"%.40s\"; it takes %s", name,
		  names.size > 0 ? buffer_string(&names) : "none");
	buffer_finish(&names);
	return false;
}

bool params_check(const cJSON *object, const struct param *table, const struct param *more,
		  struct geometry size, struct fault *fault)
{
	json_for_each (item, object) {
		const struct param *param = find(table, item->string);

		if (!param)
			param = find(more, item->string);
		if (!param)
			return refuse_unknown(item->string, table, more, fault);
		if (json_get(object, item->string) != item)
			return fail(fault, FAULT_INVALID, "%s is given twice", item->string);
		if (!cJSON_IsNull(item) && !check_item(item, param, size, fault))
			return false;
	}
	for (; table && table->name; table++)
		if (table->required && !params_get(object, table->name))
			return fail(fault, FAULT_INVALID, "%s is required", table->name);
	return true;
}

const cJSON *params_get(const cJSON *object, const char *name)
{
	const cJSON *item = json_get(object, name);

	return cJSON_IsNull(item) ? NULL : item;
}

uint8_t params_byte(const cJSON *object, const char *name, uint8_t otherwise)
{
	return (uint8_t)json_get_int(object, name, 0, UINT8_MAX, otherwise);
}

int32_t params_choice(const cJSON *object, const char *name, const char *const *choices,
		      int32_t otherwise)
{
	const char *word = json_get_string(object, name, NULL);
	const int32_t index = word ? word_index(word, choices) : -1;

	return index >= 0 ? index : otherwise;
}

usec_t params_time(const cJSON *object, const char *name, usec_t otherwise)
{
	const double seconds = json_get_number(object, name, 0);

	return seconds > 0 && seconds <= MAX_SECONDS ? usec_from_seconds(seconds) : otherwise;
}

bool params_text(const cJSON *item, struct text *text, struct fault *fault)
{
	struct buffer number = { 0 };

	if (cJSON_IsString(item)) {
		text_init(text, item->valuestring, strlen(item->valuestring));
	} else if (is_finite(item)) {
		json_add_as_text(&number, item);
		text_init(text, buffer_string(&number), number.size);
		buffer_finish(&number);
	} else {
		return fail(fault, FAULT_INVALID, "text must be a string or a number");
	}
	if (text_length(text) <= MAX_TEXT_CHARS)
		return true;
	fault_set(fault, FAULT_LIMIT, "text has %zu characters, and the limit is %d",
		  text_length(text), MAX_TEXT_CHARS);
	text_finish(text);
	return false;
}

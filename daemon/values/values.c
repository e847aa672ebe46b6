#include "daemon/values/values.h"

#include <math.h>
#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/system/locale.h"
#include "lib/base/alloc.h"
#include "lib/base/hash.h"
#include "lib/base/words.h"

enum {
	MAX_MATCHED_TOPIC = 1024, /* bytes; each wildcard filter would scan a longer topic */
	MAX_PASSED_OVER = 3,      /* readings in a row, at which the last good one is given up */
};

void values_finish(struct values *values)
{
	for (size_t i = 0; i < values->count; i++)
		free(values->all[i].history);
	free(values->all);
	*values = (struct values){ .log = values->log };
}

static const char *where_text(const struct value_config *config)
{
	return config->where ? config->where->text : "";
}

/* What tells one source of a kind from another. */
static const char *source_text(const struct value_config *config)
{
	if (config->source == SOURCE_TOPIC)
		return config->topic;
	if (config->source == SOURCE_FORMULA)
		return config->formula->text;
	return config->source == SOURCE_FILE ? config->file : config->name;
}

static bool same_source(const struct value_config *a, const struct value_config *b)
{
	return a->source == b->source && strcmp(source_text(a), source_text(b)) == 0 &&
	       strcmp(a->field, b->field) == 0 && a->steps.part == b->steps.part &&
	       strcmp(a->steps.split, b->steps.split) == 0 &&
	       strcmp(where_text(a), where_text(b)) == 0;
}

/* Prefers the value of the same name, because the method `value` sets only that one. */
static const struct value *find_predecessor(const struct values *values,
					    const struct value_config *config)
{
	const struct value *namesake = values_find(values, config->name);

	if (namesake && same_source(&namesake->config, config))
		return namesake;
	for (size_t i = 0; config->source != SOURCE_FORMULA && i < values->count; i++)
		if (same_source(&values->all[i].config, config))
			return &values->all[i];
	return NULL;
}

/* As value_number(), for any input. */
static double number_of(const struct steps *steps, const char *input)
{
	struct rendering rendering = { FORM_RAW, .region = &plain_region };
	struct buffer text = { 0 };
	struct fault fault;
	double number = NAN;
	bool on;

	if (steps_add(&text, steps, input, &rendering, &fault) &&
	    !word_to_number(text.data, &number))
		number = word_to_bool(text.data, &on) ? (double)on : NAN;
	buffer_finish(&text);
	return number;
}

static bool is_out_of_range(const struct value_config *config, const char *input)
{
	if (config->source == SOURCE_SETTING || (isinf(config->min) && isinf(config->max)))
		return false;

	const double number = number_of(&config->steps, input);

	return number < config->min || number > config->max;
}

/* Drops an input that the value's new configuration would not have taken. */
static void recheck(const struct values *values, struct value *value)
{
	const struct value_config *config = &value->config;
	char accepted[INPUT_SIZE];
	struct fault fault;

	if (config->source == SOURCE_SETTING) {
		if (value->chosen && !setting_accept(config, value->input, accepted, &fault)) {
			if (values->log)
				log_warning(values->log, "[value %s] is back at its default: it %s",
					    config->name, fault.message);
			value->chosen = false;
		}
		WORD_COPY(value->input, value->chosen ? accepted : config->initial);
		value->has_input = true;
	} else if (is_out_of_range(config, value->input)) {
		WORD_COPY(value->detail, value->input);
		value->miss = MISS_RANGE;
		value->input[0] = '\0';
	}
}

/* The numbers of a history mean the same only under the same scale. */
static struct history *inherit_history(const struct value *old, const struct value_config *config)
{
	if (!old || !old->history || old->config.history != config->history ||
	    old->config.steps.scale != config->steps.scale ||
	    old->config.steps.offset != config->steps.offset)
		return NULL;
	return memcpy(xnew(struct history), old->history, sizeof(struct history));
}

/* The place in `by_name` of the first of its `count` values whose name is not before this one. */
static size_t place_of(const struct values *values, size_t count, const char *name)
{
	size_t low = 0;

	for (size_t high = count; low < high;) {
		const size_t middle = (low + high) / 2;

		if (strcmp(values->all[values->by_name[middle]].config.name, name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void add_to_indexes(struct values *values, size_t index)
{
	const struct value_config *config = &values->all[index].config;
	const size_t place = place_of(values, index, config->name);
	uint16_t *first = &values->first_by_hash[hash_string(config->topic) % MAX_VALUES];

	memmove(&values->by_name[place + 1], &values->by_name[place], index - place);
	values->by_name[place] = (uint8_t)index;
	if (strpbrk(config->topic, "+#")) {
		input_set_add_value(&values->wildcards, index);
	} else if (config->topic[0] != '\0') {
		values->next_by_hash[index] = *first;
		*first = (uint16_t)(index + 1);
	}
}

void values_configure(struct values *values, const struct value_config *configs, size_t count)
{
	struct value *all = xcalloc(count, sizeof(*all));

	for (size_t i = 0; i < count; i++) {
		const struct value *old = find_predecessor(values, &configs[i]);

		if (old)
			all[i] = *old;
		all[i].config = configs[i];
		all[i].history = inherit_history(old, &configs[i]);
		all[i].expired = all[i].unavailable = false;
		all[i].due = 0;
		recheck(values, &all[i]);
	}
	values_finish(values);
	values->all = all;
	values->count = count;
	for (size_t i = 0; i < count; i++)
		add_to_indexes(values, i);
}

const struct value *values_find(const struct values *values, const char *name)
{
	const size_t place = place_of(values, values->count, name);

	if (place == values->count)
		return NULL;

	const struct value *value = &values->all[values->by_name[place]];

	return strcmp(value->config.name, name) == 0 ? value : NULL;
}

void values_set_refused(struct values *values, const char *filter, bool refused)
{
	for (size_t i = 0; i < values->count; i++)
		if (strcmp(values->all[i].config.topic, filter) == 0)
			values->all[i].refused = refused;
}

static void add_miss(struct buffer *out, const struct value *value)
{
	const struct value_config *config = &value->config;

	switch (value->miss) {
	case MISS_NONE:
		break;
	case MISS_WHERE:
		buffer_printf(out, "no message has had %s", where_text(config));
		break;
	case MISS_NOT_JSON:
		buffer_printf(out, "the payload is not JSON, so it has no field %s", config->field);
		break;
	case MISS_FIELD:
		buffer_printf(out,
			      "no message has had the field %s; in its place the payload has %s",
			      config->field, value->detail);
		break;
	case MISS_PART:
		buffer_printf(out, "the text has no part %d when it is split at \"%s\"",
			      config->steps.part, config->steps.split);
		break;
	case MISS_RANGE:
		buffer_printf(out, "the reading %s is outside min and max", value->detail);
		break;
	case MISS_NO_ENTRY:
		buffer_printf(out, "no entry of the list fits %s", config->field);
		break;
	case MISS_FILE:
		buffer_printf(out, "the file %s %s", config->file, value->detail);
		break;
	case MISS_TOO_LARGE:
		buffer_printf(out, "the %s is larger than %d KiB",
			      config->source == SOURCE_FILE ? "file" : "payload",
			      MAX_VALUE_PAYLOAD / 1024);
		break;
	case MISS_CONTAINER:
		buffer_printf(out, "the field %s is not a plain value: it has %s", config->field,
			      value->detail);
		break;
	}
}

/* Once for each value. The line names members, but quotes no payload. */
static void warn(const struct values *values, struct value *value)
{
	struct buffer text = { 0 };

	if (value->warned || !values->log)
		return;
	value->warned = true;
	add_miss(&text, value);
	log_warning(values->log, "[value %s]: %s", value->config.name, buffer_string(&text));
	buffer_finish(&text);
}

/* Returns whether the reason why the value is missing has changed. */
static bool note_miss(const struct values *values, struct value *value, enum miss miss,
		      const char *detail)
{
	if (miss == value->miss && strcmp(detail, value->detail) == 0)
		return false;
	value->miss = miss;
	WORD_COPY(value->detail, detail);
	/* The others are in the ordinary course of things. */
	if (miss > MISS_WHERE && miss != MISS_RANGE && miss != MISS_NO_ENTRY)
		warn(values, value);
	return true;
}

/* A sensor that fails for good must not leave its last reading standing. */
static bool pass_over(const struct values *values, struct value *value, const char *input,
		      bool counts)
{
	const bool had_reading = value->input[0] != '\0';

	if (had_reading && (!counts || ++value->passed_over < MAX_PASSED_OVER))
		return false;
	value->input[0] = '\0';
	return note_miss(values, value, MISS_RANGE, input) || had_reading;
}

/* Returns whether the value's text, or the reason why it has none, may have changed. */
static bool take(struct values *values, size_t index, struct payload *payload,
		 const struct value_message *message)
{
	struct value *value = &values->all[index];
	const struct value_config *config = &value->config;
	char detail[MEMBERS_SIZE] = "";
	char input[INPUT_SIZE] = "";
	enum miss miss = MISS_NONE;

	if (config->source == SOURCE_SETTING || config->source == SOURCE_FORMULA)
		WORD_COPY(input, payload->text);
	else
		miss = payload_extract(payload, config->where, config->field, &config->steps,
				       input);

	/* Another device's message says less about this value than the last one of its own. */
	if (miss == MISS_WHERE && (value->has_input || value->miss > MISS_WHERE))
		return false;

	const bool is_repeat = message->replayed && strcmp(value->excerpt, payload->excerpt) == 0;

	memcpy(value->excerpt, payload->excerpt, EXCERPT_SIZE);
	if ((miss == MISS_FIELD && !value->has_input) || miss == MISS_CONTAINER)
		payload_describe_end(payload, detail);
	if (miss != MISS_NONE && miss < MISS_TOO_LARGE)
		return !value->has_input && note_miss(values, value, miss, detail);
	if (is_out_of_range(config, input))
		return pass_over(values, value, input, !is_repeat);

	const bool differs = note_miss(values, value, miss, detail) || !value->has_input ||
			     strcmp(value->input, input) != 0;
	const bool was_stale = value_stale_at(value) <= message->now;

	if (message->replayed && !differs)
		return false;
	WORD_COPY(value->input, input);
	value->has_input = true;
	value->received_at = message->now;
	value->expired = false;
	value->passed_over = 0;
	input_set_add_value(&values->renewed, index);
	return differs || was_stale;
}

void values_set(struct values *values, const struct input_set *which,
		const struct value_message *message, struct input_set *changed)
{
	struct payload payload;

	payload_init(&payload, message->payload, message->size);
	for_each_value (i, which)
		if (take(values, i, &payload, message))
			input_set_add_value(changed, i);
	payload_finish(&payload);
}

bool values_receive(struct values *values, const struct value_message *message,
		    struct input_set *changed)
{
	const size_t size = strlen(message->topic);
	struct input_set takers = { 0 };

	for (size_t at = values->first_by_hash[hash_string(message->topic) % MAX_VALUES]; at > 0;
	     at = values->next_by_hash[at - 1])
		if (strcmp(values->all[at - 1].config.topic, message->topic) == 0)
			input_set_add_value(&takers, at - 1);
	for_each_value (i, &values->wildcards) {
		bool matches = false;

		if (size <= MAX_MATCHED_TOPIC)
			mosquitto_topic_matches_sub(values->all[i].config.topic, message->topic,
						    &matches);
		if (matches)
			input_set_add_value(&takers, i);
	}
	if (input_set_is_empty(&takers))
		return false;
	values_set(values, &takers, message, changed);
	return true;
}

void values_fail(struct values *values, size_t index, const char *why, struct input_set *changed)
{
	struct value *value = &values->all[index];

	value->input[0] = value->excerpt[0] = '\0';
	value->has_input = false;
	if (note_miss(values, value, MISS_FILE, why))
		input_set_add_value(changed, index);
}

usec_t value_stale_at(const struct value *value)
{
	return value->has_input ? usec_after(value->received_at, value->config.stale_after)
				: USEC_NEVER;
}

usec_t values_expire(struct values *values, usec_t now, struct input_set *changed)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < values->count; i++) {
		struct value *value = &values->all[i];
		const usec_t stale_at = value_stale_at(value);

		if (stale_at > now) {
			next = MIN(next, stale_at);
		} else if (!value->expired) {
			value->expired = true;
			input_set_add_value(changed, i);
		}
	}
	return next;
}

bool value_add(struct buffer *out, const struct value *value, struct rendering rendering,
	       usec_t now, usec_t *until)
{
	const usec_t stale_at = value_stale_at(value);
	struct fault fault;

	if (stale_at <= now || value->unavailable ||
	    !steps_add(out, &value->config.steps, value->input, &rendering, &fault))
		return false;
	*until = MIN(*until, stale_at);
	if (rendering.lasts != USEC_NEVER)
		*until = MIN(*until, now + rendering.lasts);
	return true;
}

double value_number(const struct value *value, usec_t now)
{
	return value_stale_at(value) <= now || value->unavailable
		       ? NAN
		       : number_of(&value->config.steps, value->input);
}

bool value_is_present(const struct value *value, usec_t now)
{
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	const bool present =
		value_add(&text, value, (struct rendering){ .region = &plain_region }, now, &until);

	buffer_finish(&text);
	return present;
}

void value_record(struct value *value, usec_t now)
{
	if (value->history)
		history_record(value->history, value_number(value, now), now);
}

static void add_silence(struct buffer *out, const struct value *value, bool connected)
{
	const char *topic = value->config.topic;

	if (value->config.source == SOURCE_FILE)
		buffer_printf(out, "the file %s has not been read yet", value->config.file);
	else if (value->config.source == SOURCE_HOOK)
		buffer_add_string(out, "no request has come to its hook");
	else if (*topic == '\0')
		buffer_add_string(out, "it has no topic, and the method value has not set it");
	else if (!connected)
		buffer_add_string(out, "the broker is not connected");
	else if (value->refused)
		buffer_printf(out, "the broker refused the subscription to %s", topic);
	else
		buffer_printf(out, "no message has come on %s", topic);
}

void value_add_problem(struct buffer *out, const struct value *value, bool connected, usec_t now)
{
	struct rendering rendering = { .region = &plain_region };
	struct fault fault;

	if (value->unavailable)
		buffer_add_string(out, "its available_when does not hold");
	else if (value->config.source == SOURCE_FORMULA && value->excerpt[0] == '\0')
		buffer_add_string(out, "it has no result");
	else if (value_stale_at(value) <= now)
		buffer_printf(out, "it is stale, after %g s without a reading%s",
			      usec_to_seconds(value->config.stale_after),
			      connected || value->config.topic[0] == '\0'
				      ? ""
				      : ", and the broker is not connected");
	else if (value->miss != MISS_NONE)
		add_miss(out, value);
	else if (!value->has_input)
		add_silence(out, value, connected);
	else if (!steps_add(out, &value->config.steps, value->input, &rendering, &fault))
		buffer_add_string(out, fault.message);
	if (value->excerpt[0] != '\0' && value->config.source != SOURCE_FORMULA)
		buffer_printf(out, "; last payload: %s", value->excerpt);
}

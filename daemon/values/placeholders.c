#include "daemon/values/placeholders.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "daemon/base/defaults.h"
#include "daemon/config/templates.h"
#include "lib/base/words.h"

const char *const broker_state_names[] = {
	[BROKER_NONE] = "off", [BROKER_AWAY] = "away", [BROKER_CONNECTED] = "ok"
};

/* One template's text in the making. */
struct expansion {
	const struct context *context;
	struct rendering rendering;
	struct buffer *out;
	struct outlook outlook;
	bool is_lone; /* the template is one placeholder, so a number that grows can say how */
	bool zone_read;
};

static struct expansion expansion_for(struct buffer *out, enum value_form form, bool localized,
				      const struct context *context)
{
	const struct region *region =
		localized ? glass_locale_region(&context->sources->locale) : &plain_region;

	return (struct expansion){
		.context = context,
		.rendering = { form, region, .wall = context->wall },
		.out = out,
		.outlook.until = USEC_NEVER,
	};
}

static void expire_after(struct expansion *expansion, usec_t span)
{
	expansion->outlook.until = MIN(expansion->outlook.until, expansion->context->now + span);
}

/* For a count of seconds that stands at `elapsed`, and that moves on every `period`. */
static void tick_every(struct expansion *expansion, usec_t period, usec_t elapsed)
{
	const usec_t left = period - elapsed % period;

	if (expansion->is_lone)
		expansion->outlook =
			(struct outlook){ expansion->outlook.until, usec_to_seconds(period), period,
					  expansion->context->now + left };
	else
		expire_after(expansion, left);
}

static void note_reading(const struct expansion *expansion, usec_t read_at)
{
	usec_t *newest = expansion->context->newest;

	if (newest)
		*newest = MAX(*newest, read_at);
}

static void add_time(struct expansion *expansion, const char *format)
{
	static const char *const times_of_day[] = { "%H:%M", "%-H:%M",   "%k:%M",
						    "%R",    "%H:%M:%S", "%T" };
	const struct region *region = expansion->rendering.region;
	const usec_t wall = expansion->context->wall;
	usec_t unit = times_finest_unit(format);

	if (!expansion->zone_read) /* this looks at the zone's file */
		tzset();
	expansion->zone_read = true;
	region->add_time(region, expansion->out, format, wall / SECONDS(1));
	for (size_t i = 0; i < ARRAY_SIZE(times_of_day); i++) {
		if (strcmp(format, times_of_day[i]) == 0) {
			tick_every(expansion, unit, wall);
			unit = MINUTES(24 * 60);
		}
	}
	expire_after(expansion, local_time_left(wall, unit));
}

/* NAN is no number. */
static bool add_number(struct expansion *expansion, double number, int32_t decimals)
{
	char spelling[NUMBER_SIZE];

	if (isnan(number))
		return false;
	if (expansion->rendering.form == FORM_RAW || decimals == AS_RECEIVED)
		number_spell(spelling, number);
	else
		number_round(spelling, number, decimals);
	region_add_number(expansion->rendering.region, expansion->out, spelling);
	return true;
}

static bool add_seconds(struct expansion *expansion, usec_t elapsed)
{
	const int64_t seconds = elapsed / SECONDS(1);

	tick_every(expansion, SECONDS(1), elapsed);
	return add_number(expansion, (double)seconds, 0);
}

static bool add_temperature(struct expansion *expansion, double celsius)
{
	const bool fahrenheit = expansion->context->sources->temperature_unit == UNIT_FAHRENHEIT;

	return add_number(expansion, fahrenheit ? celsius * 9 / 5 + 32 : celsius, 1);
}

static bool add_probe(struct expansion *expansion, const char *name)
{
	const struct device *device = expansion->context->device;
	const struct probe *probe = device ? device_find_probe(device, name) : NULL;

	if (!probe || probe->error || !device_is_online(device))
		return false;
	note_reading(expansion, probe->read_at);
	return add_temperature(expansion, probe->celsius);
}

static bool add_output(struct expansion *expansion, const char *name)
{
	const struct device *device = expansion->context->device;
	const int32_t index = device ? config_output_named(&device->config, name) : -1;

	if (index < 0 || !device_has_connected(device))
		return false;
	buffer_add_string(expansion->out,
			  device_output_is_on(device, (size_t)index) ? "ON" : "OFF");
	return true;
}

static bool add_meter(struct expansion *expansion, enum meter_kind kind, const char *interface)
{
	const struct context *context = expansion->context;
	struct samples *samples = context->sources->samples;

	return samples && add_number(expansion,
				     meters_read(&samples->meters, kind, interface, context->now,
						 &expansion->outlook.until),
				     kind >= METER_RX ? 1 : 0);
}

/* Unless the form is raw, it pads the text, and adds the `missing` text if there is none. */
static bool add_value(struct expansion *expansion, const struct value *value)
{
	const struct steps *steps = &value->config.steps;
	const char *missing = steps->missing ? steps->missing : MISSING_TEXT;
	const bool padded = expansion->rendering.form != FORM_RAW;
	struct buffer text = { 0 };
	const bool present = value_add(padded ? &text : expansion->out, value, expansion->rendering,
				       expansion->context->now, &expansion->outlook.until);

	if (padded)
		steps_add_padded(expansion->out, steps, present ? buffer_string(&text) : missing);
	note_reading(expansion, value->received_at);
	buffer_finish(&text);
	return present;
}

static bool add_extreme(struct expansion *expansion, const struct value *value, bool highest)
{
	const int32_t decimals = value->config.steps.decimals;
	struct history_point all;
	char spelling[NUMBER_SIZE];
	double number;

	if (!placeholders_history(expansion->context, value->config.name, &all, 1,
				  &expansion->outlook.until))
		return false;
	/* These digits are all that a float has. */
	snprintf(spelling, sizeof(spelling), "%.7g", highest ? all.high : all.low);
	return word_to_number(spelling, &number) && add_number(expansion, number, decimals);
}

/* The placeholders that name a [value]. */
static bool add_of_value(struct expansion *expansion, const struct part *part)
{
	const struct context *context = expansion->context;
	const struct value *value = values_find(&context->sources->values, part->text);

	if (!value)
		return false;
	if (part->kind == PART_VALUE)
		return add_value(expansion, value);
	if (part->kind == PART_AGE)
		return value->has_input &&
		       add_seconds(expansion, context->now - value->received_at);
	return add_extreme(expansion, value, part->kind == PART_MAX);
}

static bool add_text(struct expansion *expansion, const char *text)
{
	if (text)
		buffer_add_string(expansion->out, text);
	return text != NULL;
}

/* Returns false if the placeholder has no value. */
static bool add_part(struct expansion *expansion, const struct part *part)
{
	const struct context *context = expansion->context;
	struct samples *samples = context->sources->samples;
	const usec_t to_sample = SAMPLE_TIME - context->now % SAMPLE_TIME;
	double number;

	switch (part->kind) {
	case PART_END:
	case PART_TEXT:
		return add_text(expansion, part->text);
	case PART_CHOSEN:
		return add_text(expansion, context->chosen);
	case PART_BROKER:
		return add_text(expansion, broker_state_names[context->sources->broker]);
	case PART_TIME:
		add_time(expansion, part->text);
		break;
	case PART_NOW:
		return add_seconds(expansion, context->wall);
	case PART_HOST:
		return machine_add_host(expansion->out);
	case PART_IP:
		return machine_add_address(expansion->out, part->text);
	case PART_UPTIME:
		expire_after(expansion, machine_add_uptime(expansion->out));
		break;
	case PART_LOAD:
		expire_after(expansion, to_sample);
		return machine_load(&number) && add_number(expansion, number, 2);
	case PART_CPU_TEMP:
		expire_after(expansion, to_sample);
		return machine_cpu_celsius(&number) && add_temperature(expansion, number);
	case PART_CPU:
		return add_meter(expansion, METER_CPU, "");
	case PART_MEMORY:
		return add_meter(expansion, METER_MEMORY, "");
	case PART_RX:
		return add_meter(expansion, METER_RX, part->text);
	case PART_TX:
		return add_meter(expansion, METER_TX, part->text);
	case PART_DISK:
		return samples &&
		       add_number(expansion, pollers_read_disk(&samples->pollers, part->text), 0);
	case PART_PROBE:
		return add_probe(expansion, part->text);
	case PART_GPO:
		return add_output(expansion, part->text);
	case PART_VALUE:
	case PART_AGE:
	case PART_MIN:
	case PART_MAX:
		return add_of_value(expansion, part);
	}
	return true;
}

/* A [value] has its own text for when it is missing, unless a reload has removed it. */
static bool add_or_mark(struct expansion *expansion, const struct part *part)
{
	const bool present = add_part(expansion, part);

	if (!present && (part->kind != PART_VALUE ||
			 !values_find(&expansion->context->sources->values, part->text)))
		buffer_add_string(expansion->out, MISSING_TEXT);
	return present;
}

/* Returns false if one of the placeholders has no value. */
static bool expand(struct expansion *expansion, const char *template)
{
	size_t inserted = 0; /* bounded, because a template can name a long value 400 times */
	bool complete = true;
	struct fault fault;
	struct part part;

	for (const char *at = template, *start = at;
	     inserted < MAX_TEXT_CHARS && template_next(&at, &part, &fault) &&
	     part.kind != PART_END;
	     start = at) {
		const size_t before = expansion->out->size;

		expansion->is_lone = start == template && *at == '\0';
		complete &= add_or_mark(expansion, &part);
		if (part.kind != PART_TEXT)
			inserted += expansion->out->size - before;
	}
	return complete;
}

bool placeholders_add(struct buffer *out, const char *template, enum value_form form,
		      const struct context *context, usec_t *until)
{
	struct expansion expansion = expansion_for(out, form, form == FORM_SHOWN, context);
	const bool complete = expand(&expansion, template);

	*until = MIN(*until, outlook_next_change(expansion.outlook));
	return complete;
}

usec_t placeholders_expand(struct buffer *out, const char *template, const struct context *context)
{
	usec_t until = USEC_NEVER;

	placeholders_add(out, template, FORM_SHOWN, context, &until);
	return until;
}

bool placeholders_add_part(struct buffer *out, const struct part *part, enum value_form form,
			   const struct context *context, usec_t *until)
{
	struct expansion expansion = expansion_for(out, form, false, context);
	const bool present = add_or_mark(&expansion, part);

	*until = MIN(*until, expansion.outlook.until);
	return present;
}

bool placeholders_add_value(struct buffer *out, const char *name, enum value_form form,
			    const struct context *context, usec_t *until)
{
	struct expansion expansion = expansion_for(out, form, form == FORM_SHOWN, context);
	const struct value *value = values_find(&context->sources->values, name);
	const bool present = value && add_value(&expansion, value);

	*until = MIN(*until, expansion.outlook.until);
	return present;
}

bool placeholders_history(const struct context *context, const char *name,
			  struct history_point *points, size_t count, usec_t *until)
{
	const struct value *value = values_find(&context->sources->values, name);

	if (!value || !value->history)
		return false;
	*until = usec_earlier(*until, history_read(value->history, points, count, context->now));
	return true;
}

/* An expression's operands are templates, in English and with a decimal point. */
struct context_operands {
	struct operands operands;
	const struct context *context;
};

static bool add_operand(const struct operands *operands, struct buffer *out, const char *template,
			enum value_form form, struct outlook *outlook)
{
	const struct context *context = ((const struct context_operands *)operands)->context;
	struct expansion expansion = expansion_for(out, form, false, context);
	const bool complete = expand(&expansion, template);

	*outlook = expansion.outlook;
	return complete;
}

#define OPERANDS_OF(context) \
	(&(struct context_operands){ { add_operand, &plain_region }, context }.operands)

void placeholders_evaluate(struct reading *reading, const struct expression *expression,
			   const struct context *context, usec_t *until)
{
	*until = usec_earlier(*until,
			      expression_evaluate(reading, expression, OPERANDS_OF(context)));
}

enum truth placeholders_decide(const struct expression *condition, const struct context *context,
			       usec_t *until)
{
	struct reading reading;

	placeholders_evaluate(&reading, condition, context, until);
	if (reading.type == READING_MISSING)
		return TRUTH_UNKNOWN;
	return reading.number != 0 ? TRUTH_TRUE : TRUTH_FALSE;
}

bool placeholders_test(const struct expression *condition, const struct context *context,
		       usec_t *until)
{
	return !condition || placeholders_decide(condition, context, until) == TRUTH_TRUE;
}

void placeholders_explain(struct buffer *out, const struct expression *expression,
			  const struct context *context)
{
	expression_explain(out, expression, OPERANDS_OF(context));
}

#include "daemon/values/sources.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "daemon/base/clock.h"
#include "daemon/values/formulas.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

#define DEVICE_KINDS (INPUT_KIND(PART_PROBE) | INPUT_KIND(PART_GPO))

enum { MAX_ROUNDS = 64 }; /* at a time; rules are stopped long before */

static void emit(struct sources *sources, enum event_kind kind, size_t index)
{
	if (sources->core)
		events_emit(&sources->core->events, &(struct event){ .kind = kind,
								     .index = (uint8_t)index,
								     .sources = sources });
}

/* Lets the formulas follow what is pending, and makes the result the present change. */
static void complete_change(struct sources *sources, uint32_t round, usec_t now)
{
	struct values *values = &sources->values;
	struct change *change = &sources->change;
	struct input_set stirred = values->renewed;

	*change = sources->pending;
	change->round = round;
	input_set_add(&stirred, &change->changed);
	stirred.kinds |= sources->pending_kinds;
	for_each_value (i, &change->changed)
		value_record(&values->all[i], now);

	const usec_t due = formulas_update(sources, stirred, &change->changed, now);

	change->renewed = values->renewed;
	values->renewed = (struct input_set){ 0 };
	sources->pending = (struct change){ 0 };
	sources->pending_kinds = 0;
	for_each_value (i, &change->renewed)
		if (!change->replayed && value_is_present(&values->all[i], now))
			input_set_add_value(&change->read, i);
	if (!sources->core)
		return;
	timer_set(&sources->recompute, due);
	/* After a value has been renewed, the timer fires early, and is then set again. */
	for_each_value (i, &change->renewed)
		timer_set_by(&sources->expiry, value_stale_at(&values->all[i]));
}

static bool has_pending(const struct sources *sources)
{
	return !input_set_is_empty(&sources->pending.changed) ||
	       !input_set_is_empty(&sources->values.renewed) || sources->pending_kinds != 0;
}

/* Tells of what is pending. What the subscribers change in answer is told next, and not within. */
static void settle(struct sources *sources)
{
	const struct change *change = &sources->change;
	uint32_t round = 0;

	if (sources->settling || !sources->config)
		return;
	sources->settling = true;
	do {
		complete_change(sources, round, clock_now());
		if (!input_set_is_empty(&change->changed) || !input_set_is_empty(&change->renewed))
			emit(sources, EVENT_SOURCE, 0);
		for_each_value (i, &change->changed)
			emit(sources, EVENT_VALUE, i);
		sources->pending.replayed = change->replayed;
	} while (has_pending(sources) && ++round < MAX_ROUNDS);
	sources->pending.replayed = false;
	sources->settling = false;
}

static void settle_as(struct sources *sources, bool replayed)
{
	if (!has_pending(sources))
		return;
	sources->pending.replayed |= replayed;
	settle(sources);
}

static void deliver(struct sources *sources, struct input_set which, const char *payload,
		    size_t size, bool replayed)
{
	const struct value_message message = { .payload = payload,
					       .size = size,
					       .now = clock_now() };

	values_set(&sources->values, &which, &message, &sources->pending.changed);
	settle_as(sources, replayed);
}

/* Values count too, since their times and ages depend on the clock and the zone. */
static void on_system_changed(struct monitor *monitor)
{
	struct sources *sources = container_of(monitor, struct sources, monitor);
	const struct values *values = &sources->values;

	tzset();
	sources->pending.changed.kinds = UINT32_MAX;
	for (size_t i = 0; i < values->count; i++)
		if (values->all[i].config.steps.format >= FORMAT_AGO)
			input_set_add_value(&sources->pending.changed, i);
	settle(sources);
}

static void on_expiry(struct timer *timer, usec_t now)
{
	struct sources *sources = container_of(timer, struct sources, expiry);

	timer_set(timer, values_expire(&sources->values, now, &sources->pending.changed));
	settle_as(sources, false);
}

static void on_recompute(struct timer *timer, UNUSED usec_t now)
{
	settle(container_of(timer, struct sources, recompute));
}

static void on_polled(struct pollers *pollers, const struct poller *poller, const char *problem)
{
	struct sources *sources = container_of(pollers, struct samples, pollers)->sources;
	struct values *values = &sources->values;
	struct input_set which = { 0 };

	if (poller->is_disk)
		sources->pending.changed.kinds |= INPUT_KIND(PART_DISK);
	for (size_t i = 0; !poller->is_disk && i < values->count; i++) {
		const char *file = values->all[i].config.file;

		if (!file || strcmp(file, poller->path) != 0)
			continue;
		if (problem)
			values_fail(values, i, problem, &sources->pending.changed);
		else
			input_set_add_value(&which, i);
	}
	if (problem)
		settle_as(sources, false);
	else
		deliver(sources, which, buffer_string(&poller->contents), poller->contents.size,
			!poller->has_answered);
}

/* The kinds of placeholder that an event of a display or the broker may have changed. */
static uint32_t kinds_affected(const struct event *event)
{
	switch (event->kind) {
	case EVENT_BROKER:
		return INPUT_KIND(PART_BROKER);
	case EVENT_PROBE:
	case EVENT_PROBE_READ:
	case EVENT_PROBE_REMOVED:
		return INPUT_KIND(PART_PROBE);
	case EVENT_GPO:
		return INPUT_KIND(PART_GPO);
	case EVENT_ONLINE:
	case EVENT_RECONFIGURED:
	case EVENT_REMOVED:
		return DEVICE_KINDS;
	default:
		return 0;
	}
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct sources *sources = container_of(subscriber, struct sources, subscriber);

	if (event->kind == EVENT_ADDED)
		sources->devices[sources->device_count++] = event->device;
	for (size_t i = 0; event->kind == EVENT_REMOVED && i < sources->device_count; i++)
		if (sources->devices[i] == event->device)
			sources->devices[i] = sources->devices[--sources->device_count];
	if (kinds_affected(event) == 0)
		return;
	sources->pending_kinds |= kinds_affected(event);
	/* In the middle of a reload, the subscribers are not ready to hear of it. */
	if (event->kind == EVENT_RECONFIGURED || event->kind == EVENT_REMOVED) {
		sources->pending.replayed = true;
		timer_set(&sources->recompute, clock_now());
	} else {
		settle(sources);
	}
}

void sources_init(struct sources *sources, struct core *core)
{
	*sources = (struct sources){ .core = core, .samples = xnew(struct samples) };
	sources->samples->sources = sources;
	sources->samples->pollers =
		(struct pollers){ core ? &core->loop : NULL, .report = on_polled };
	list_init(&sources->samples->pollers.all);
	if (!core)
		return;
	sources->values.log = &core->log;
	timer_init(&sources->expiry, &core->loop, on_expiry);
	timer_init(&sources->recompute, &core->loop, on_recompute);
	monitor_init(&sources->monitor, &core->loop, on_system_changed);
	events_subscribe(&core->events, &sources->subscriber, on_event);
}

void sources_finish(struct sources *sources)
{
	if (sources->core) {
		list_remove(&sources->subscriber.link);
		monitor_finish(&sources->monitor);
		timer_finish(&sources->expiry);
		timer_finish(&sources->recompute);
	}
	pollers_finish(&sources->samples->pollers);
	free(sources->samples);
	glass_locale_finish(&sources->locale);
	values_finish(&sources->values);
}

void sources_configure(struct sources *sources, const struct config *config)
{
	struct pollers *pollers = &sources->samples->pollers;
	const usec_t now = clock_now();
	struct fault fault;

	sources->config = config;
	sources->temperature_unit = config->temperature_unit;
	glass_locale_finish(&sources->locale);
	if (!glass_locale_init(&sources->locale, config->locale, &fault) && sources->core)
		log_warning(&sources->core->log, "locale: %s", fault.message);
	values_configure(&sources->values, config->values, config->value_count);
	sources->pending = (struct change){ .replayed = true };
	for (size_t i = 0; i < config->value_count; i++) {
		struct value *value = &sources->values.all[i];

		if (value->config.history > 0 && !value->history)
			value->history = history_create(value->config.history, now);
		if (value->config.source == SOURCE_SETTING && value->received_at == 0)
			value->received_at = now;
		if (value->config.file)
			pollers_want_file(pollers, value->config.file, value->config.interval);
		input_set_add_value(&sources->pending.changed, i);
	}
	/* There is no event, because subscribers are told of the reload. */
	sources->settling = true; /* without a loop, a disk is reported at once */
	complete_change(sources, 0, now);
	sources->settling = false;
	if (sources->core)
		timer_set(&sources->expiry, now);
	pollers_commit(pollers);
}

bool sources_event_affects(const struct sources *sources, const struct event *event,
			   const struct input_set *inputs)
{
	const struct change *change = &sources->change;

	if (event->kind != EVENT_SOURCE)
		return inputs->kinds & kinds_affected(event);
	return input_sets_overlap(&change->changed, inputs) ||
	       (inputs->kinds & INPUT_KIND(PART_AGE) &&
		input_sets_overlap(&change->renewed, inputs));
}

void sources_set_broker(struct sources *sources, enum broker_state state)
{
	if (state == sources->broker)
		return;
	sources->broker = state;
	if (state != BROKER_AWAY)
		sources->broker_problem[0] = '\0';
	emit(sources, EVENT_BROKER, 0);
}

void sources_set_broker_problem(struct sources *sources, const char *problem)
{
	char cut[sizeof(sources->broker_problem)];

	WORD_COPY(cut, problem);
	if (strcmp(cut, sources->broker_problem) == 0)
		return;
	WORD_COPY(sources->broker_problem, cut);
	emit(sources, EVENT_BROKER, 0);
}

bool sources_receive(struct sources *sources, const char *topic, const char *payload, size_t size,
		     bool replayed)
{
	const struct value_message message = { topic, payload, size, replayed, clock_now() };
	const bool taken = values_receive(&sources->values, &message, &sources->pending.changed);

	settle_as(sources, replayed);
	return taken;
}

/* Its time depends on the two lengths, but not on where the two differ. */
static bool is_token(const char *guess, const char *token)
{
	const size_t guess_size = strlen(guess);
	const size_t size = strlen(token);
	volatile uint8_t difference = guess_size != size;

	for (size_t i = 0; i < size; i++)
		difference |= (uint8_t)(token[i] ^ guess[MIN(i, guess_size)]);
	return difference == 0;
}

size_t sources_receive_hook(struct sources *sources, const char *token, const char *payload,
			    size_t size)
{
	struct input_set which = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < sources->values.count; i++) {
		const char *hook = sources->values.all[i].config.hook;

		if (hook && is_token(token, hook)) {
			input_set_add_value(&which, i);
			count++;
		}
	}
	deliver(sources, which, payload, size, false);
	return count;
}

static bool choose(struct sources *sources, size_t index, const char *text, bool restored,
		   struct fault *fault)
{
	struct value *value = &sources->values.all[index];
	char accepted[INPUT_SIZE];

	if (!setting_accept(&value->config, text, accepted, fault)) {
		const struct fault cause = *fault;

		return fail(fault, cause.kind, "%s %.400s", value->config.name, cause.message);
	}

	const bool is_new = !value->chosen || strcmp(value->input, accepted) != 0;

	value->chosen = true;
	deliver(sources, input_set_of_value(index), accepted, strlen(accepted), restored);
	if (is_new && !restored)
		emit(sources, EVENT_SAVE_SOON, index);
	return true;
}

bool sources_set_value(struct sources *sources, size_t index, const char *payload, size_t size,
		       struct fault *fault)
{
	const struct value_config *config = &sources->values.all[index].config;

	if (config->source == SOURCE_FORMULA)
		return fail(fault, FAULT_DENIED, "%s is a formula, and cannot be set",
			    config->name);
	if (config->source != SOURCE_SETTING) {
		deliver(sources, input_set_of_value(index), payload, size, false);
		return true;
	}

	struct buffer text = { 0 };

	utf8_add_repaired(&text, payload, size);

	const bool ok = choose(sources, index, buffer_string(&text), false, fault);

	buffer_finish(&text);
	return ok;
}

void sources_restore_setting(struct sources *sources, const char *name, const char *text)
{
	const struct value *value = values_find(&sources->values, name);
	struct fault fault;

	if (value && value->config.source == SOURCE_SETTING &&
	    !choose(sources, (size_t)(value - sources->values.all), text, true, &fault))
		log_warning(&sources->core->log, "a saved setting is back at its default: %s",
			    fault.message);
}

bool sources_add_text(struct buffer *out, const struct sources *sources, size_t index)
{
	const struct value *value = &sources->values.all[index];
	const struct rendering rendering = { FORM_SHOWN, &plain_region, .wall = clock_wall() };
	usec_t until = USEC_NEVER;

	if (value->config.source != SOURCE_SETTING)
		return value_add(out, value, rendering, clock_now(), &until);
	buffer_add_string(out, value->input);
	return true;
}

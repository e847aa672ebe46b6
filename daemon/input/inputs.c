#include "daemon/input/inputs.h"

#include <linux/input.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "lib/base/words.h"

#define REOPEN_TIME MSEC(500)

enum { MAX_STEPS = 8 }; /* of a knob, in one event */

#define input_log(inputs, priority, format, ...)                                      \
	log_line(&(inputs)->core->log, &(inputs)->log_limit, priority, "%s: " format, \
		 (inputs)->name, __VA_ARGS__)

static const char *path_of(const struct input_device *input)
{
	return input->owner->config.paths[input - input->owner->all];
}

static void set_key(struct input_device *input, uint8_t index, bool down)
{
	if (down == (input->down >> index & 1))
		return;
	input->down ^= 1U << index;
	input->owner->key(input->owner, index, down);
}

static void release_all(struct input_device *input)
{
	for (size_t index = 0; index < KEY_COUNT; index++)
		set_key(input, (uint8_t)index, false);
}

static void take_key(struct input_device *input, uint16_t code, bool down)
{
	const struct input_config *config = &input->owner->config;

	for (size_t i = 0; i < config->binding_count; i++) {
		if (config->bindings[i].code == code) {
			set_key(input, config->bindings[i].index, down);
			return;
		}
	}
	if (down)
		input_log(input->owner, LOG_INFO, "no [key] has `code = %u`, which %s sent", code,
			  path_of(input));
}

static void take_steps(struct input_device *input, int32_t steps)
{
	for (int32_t left = abs(CLAMP(steps, -MAX_STEPS, MAX_STEPS)); left > 0; left--) {
		take_key(input, steps > 0 ? KEY_UP : KEY_DOWN, true);
		take_key(input, steps > 0 ? KEY_UP : KEY_DOWN, false);
	}
}

static void on_received(struct link_listener *listener, const uint8_t *bytes, size_t size)
{
	struct input_device *input = container_of(listener, struct input_device, listener);
	struct input_event event;

	for (size_t at = 0; at + sizeof(event) <= size; at += sizeof(event)) {
		memcpy(&event, &bytes[at], sizeof(event));
		if (event.type == EV_KEY && event.value <= 1) /* 2 is a repeat */
			take_key(input, event.code, event.value == 1);
		else if (event.type == EV_REL &&
			 (event.code == REL_X || event.code == REL_DIAL || event.code == REL_WHEEL))
			take_steps(input, event.value);
		else if (event.type == EV_SYN && event.code == SYN_DROPPED)
			release_all(input);
	}
}

static void on_opened(struct link_listener *listener)
{
	struct input_device *input = container_of(listener, struct input_device, listener);

	input->problem.message[0] = '\0';
	input->retried = false;
	input_log(input->owner, LOG_INFO, "reading keys from %s", path_of(input));
}

static void close_input(struct input_device *input)
{
	link_close(input->link);
	input->link = NULL;
	release_all(input);
}

/* The first failure is not logged: udev may not be done, or a reload may still be closing it. */
static void on_failed(struct link_listener *listener, const struct fault *fault)
{
	struct input_device *input = container_of(listener, struct input_device, listener);

	if (input->retried && strcmp(fault->message, input->problem.message) != 0) {
		input->problem = *fault;
		input_log(input->owner, LOG_WARNING, "%s", fault->message);
	}
	input->retried = true;
	close_input(input);
	timer_set_by(&input->owner->timer, clock_now() + REOPEN_TIME);
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct inputs *inputs = container_of(timer, struct inputs, timer);

	for (struct input_device *input = inputs->all; input < &inputs->all[MAX_INPUTS]; input++) {
		struct link_config config = { .kind = LINK_INPUT };

		if (input->link || path_of(input)[0] == '\0')
			continue;
		WORD_COPY(config.device, path_of(input));
		WORD_COPY(config.target, path_of(input));
		input->link = link_open(inputs->core, &config, &input->listener);
	}
}

void inputs_configure(struct inputs *inputs, const struct device_config *config)
{
	for (size_t i = 0; i < MAX_INPUTS; i++) {
		struct input_device *input = &inputs->all[i];

		release_all(input); /* the key that would release one may be bound anew */
		if (strcmp(inputs->config.paths[i], config->input.paths[i]) == 0)
			continue;
		close_input(input);
		*input = (struct input_device){ .owner = inputs,
						.listener = { on_opened, on_received, on_failed } };
		timer_set(&inputs->timer, 0);
	}
	inputs->config = config->input;
	WORD_COPY(inputs->name, config->name);
}

const char *inputs_problem(const struct inputs *inputs)
{
	for (size_t i = 0; i < MAX_INPUTS; i++)
		if (inputs->all[i].problem.message[0] != '\0')
			return inputs->all[i].problem.message;
	return NULL;
}

void inputs_init(struct inputs *inputs, struct core *core,
		 void (*key)(struct inputs *, uint8_t index, bool down))
{
	*inputs = (struct inputs){ .core = core, .key = key };
	for (size_t i = 0; i < MAX_INPUTS; i++)
		inputs->all[i].owner = inputs;
	timer_init(&inputs->timer, &core->loop, on_timer);
}

void inputs_finish(struct inputs *inputs)
{
	for (size_t i = 0; i < MAX_INPUTS; i++)
		link_close(inputs->all[i].link);
	timer_finish(&inputs->timer);
}

#include "daemon/control/action.h"

#include <stdio.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/broker/outbox.h"
#include "daemon/content/edit.h"
#include "daemon/control/payload.h"

struct run {
	struct display *display;
	const struct action_config *action;
	struct trigger trigger;
	struct context context;
	struct fault fault;         /* why the last part failed, for the log */
	char brief[NAME_SIZE + 32]; /* the same for the display, if it has room for less */
};

static bool switch_output(struct run *run)
{
	const struct action_config *action = run->action;
	const enum switch_to by_state[] = { [STATE_UNSAID] = run->trigger.to,
					    [STATE_OFF] = SWITCH_OFF,
					    [STATE_ON] = SWITCH_ON,
					    [STATE_TOGGLE] = SWITCH_TOGGLE };
	const struct switching switching = {
		.index = (uint8_t)(action->gpo - 1),
		.to = action->pulse > 0 ? SWITCH_ON : by_state[action->state],
		.pulse = action->pulse,
	};

	if (device_switch_output(&run->display->device, &switching, NULL, &run->fault))
		return true;
	fault_prefix(&run->fault, "cannot switch output %d", action->gpo);
	snprintf(run->brief, sizeof(run->brief), "Output %d was not switched", action->gpo);
	return false;
}

static bool set_setting(struct run *run)
{
	struct sources *sources = run->display->sources;
	const struct action_config *action = run->action;
	const struct value *setting = values_find(&sources->values, action->set);
	usec_t until = USEC_NEVER;
	struct reading reading;

	placeholders_evaluate(&reading, action->to, &run->context, &until);
	if (reading.type == READING_MISSING)
		fault_set(&run->fault, FAULT_INVALID, "%.100s is missing", action->to->text);
	else if (sources_set_value(sources, (size_t)(setting - sources->values.all), reading.text,
				   strlen(reading.text), &run->fault))
		return true;
	fault_prefix(&run->fault, "cannot set %s", action->set);
	snprintf(run->brief, sizeof(run->brief), "%s was not changed", action->set);
	return false;
}

static bool show_page(struct run *run, const char *name)
{
	if (display_show_page(run->display, name, CHOSEN_TURN, &run->fault))
		return true;
	fault_prefix(&run->fault, "cannot show the page %s", name);
	snprintf(run->brief, sizeof(run->brief), "Nothing on page %s", name);
	return false;
}

/* By its tag it replaces its own last text, so that a rule cannot fill the queue. */
static bool notify(struct run *run)
{
	struct notification notification = { .field = { .kind = FIELD_PARAGRAPH, .scroll = true } };
	struct buffer text = { 0 };

	snprintf(notification.tag, sizeof(notification.tag), "%s%s",
		 run->trigger.rule ? "rule " : "action",
		 run->trigger.rule ? run->trigger.rule : "");
	placeholders_expand(&text, run->action->notify, &run->context);
	text_init(&notification.field.text, buffer_string(&text), text.size);
	buffer_finish(&text);
	if (display_notify(run->display, &notification, &run->fault))
		return true;
	fault_prefix(&run->fault, "cannot notify");
	return false;
}

static bool send_message(struct run *run, struct outgoing message, const char *brief)
{
	struct outbox *outbox = run->display->device.core->outbox;

	message.device = &run->display->device;
	if (outbox->send(outbox, &message))
		return true;
	fault_set(&run->fault, FAULT_OFFLINE, "a message for %s was dropped: the broker is away",
		  message.topic);
	snprintf(run->brief, sizeof(run->brief), "%s:\nno broker", brief);
	return false;
}

static bool publish(struct run *run)
{
	const struct action_config *action = run->action;
	struct buffer payload = { 0 };

	if (action->payload_template)
		payload_add(&payload, action->payload_template, &run->context);
	else
		buffer_add_string(&payload,
				  action->payload ? action->payload : run->trigger.chosen);

	const bool sent = send_message(run,
				       (struct outgoing){ .topic = action->publish,
							  .payload = buffer_string(&payload),
							  .retain = action->retain },
				       "Not sent");

	buffer_finish(&payload);
	return sent;
}

static void report(struct run *run)
{
	struct device *device = &run->display->device;

	if (run->trigger.rule) {
		device_log(device, LOG_WARNING, "the rule %s: %s", run->trigger.rule,
			   run->fault.message);
		return;
	}
	device_log(device, LOG_WARNING, "the keypad: %s", run->fault.message);
	if (run->brief[0] != '\0')
		display_say(run->display, "%s", run->brief);
	run->brief[0] = '\0';
}

static bool run_part(struct run *run, enum action_part part)
{
	const struct action_config *action = run->action;

	switch (part) {
	case ACTION_GPO:
		return action->gpo == 0 || switch_output(run);
	case ACTION_SET:
		return !action->set || set_setting(run);
	case ACTION_PAGE:
		return !action->page || show_page(run, action->page);
	case ACTION_NOTIFY:
		return !action->notify || notify(run);
	case ACTION_PUBLISH:
		return !action->publish || publish(run);
	}
	return true;
}

uint8_t action_run(struct display *display, const struct action_config *action,
		   struct trigger trigger)
{
	struct run run = { .display = display,
			   .action = action,
			   .trigger = trigger,
			   .context = { .sources = display->sources,
					.device = &display->device,
					.now = clock_now(),
					.wall = clock_wall(),
					.chosen = trigger.chosen } };
	uint8_t failed = 0;

	for (uint8_t part = ACTION_GPO; part <= ACTION_PUBLISH; part *= 2) {
		if ((trigger.skipped & part) || run_part(&run, part))
			continue;
		report(&run);
		failed |= part;
	}
	return failed;
}

void action_show_page(struct display *display, const char *name)
{
	struct run run = { .display = display };

	if (!show_page(&run, name))
		report(&run);
}

void action_publish_code(struct display *display, const char *topic, const char *code)
{
	struct run run = { .display = display };

	if (!send_message(&run, (struct outgoing){ .topic = topic, .payload = code },
			  "Code not sent"))
		report(&run);
}

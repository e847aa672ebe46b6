#include "daemon/control/action.h"

#include <stdio.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/broker/outbox.h"
#include "daemon/content/edit.h"
#include "daemon/content/templates.h"
#include "daemon/control/payload.h"

/* Logs why an action has failed. Returns whether somebody at the keypad should be told too. */
static bool report(struct display *display, const char *rule, const char *why)
{
	device_log(&display->device, LOG_WARNING, "an action of %s failed: %s",
		   rule ? rule : "the keypad", why);
	return !rule;
}

static void switch_output(struct display *display, const struct action_config *action,
			  struct trigger trigger)
{
	const enum switch_to by_state[] = { [STATE_UNSAID] = trigger.to,
					    [STATE_OFF] = SWITCH_OFF,
					    [STATE_ON] = SWITCH_ON,
					    [STATE_TOGGLE] = SWITCH_TOGGLE };
	const struct switching switching = {
		.index = (uint8_t)(action->gpo - 1),
		.to = action->pulse > 0 ? SWITCH_ON : by_state[action->state],
		.pulse = action->pulse,
	};
	struct fault fault;

	if (!device_switch_output(&display->device, &switching, NULL, &fault) &&
	    report(display, trigger.rule, fault.message))
		display_say(display, "Output %d was not switched", action->gpo);
}

static void set_setting(struct display *display, const struct action_config *action,
			const char *rule, const struct context *context)
{
	struct sources *sources = display->sources;
	const struct value *setting = values_find(&sources->values, action->set);
	usec_t until = USEC_NEVER;
	struct reading reading;
	struct fault fault;

	placeholders_evaluate(&reading, action->to, context, &until);
	if (reading.type == READING_MISSING)
		fault_set(&fault, FAULT_INVALID, "%.100s is missing", action->to->text);
	else if (sources_set_value(sources, (size_t)(setting - sources->values.all), reading.text,
				   strlen(reading.text), &fault))
		return;
	if (report(display, rule, fault.message))
		display_say(display, "%s was not changed", action->set);
}

static void show_page(struct display *display, const char *name, const char *rule)
{
	struct fault fault;

	if (!display_show_page(display, name, CHOSEN_TURN, &fault) &&
	    report(display, rule, fault.message))
		display_say(display, "Nothing on page %s", name);
}

/* By its tag it replaces its own last text, so that a rule cannot fill the queue. */
static void notify(struct display *display, const char *template, const char *rule,
		   const struct context *context)
{
	struct notification notification = { .field = { .kind = FIELD_PARAGRAPH, .scroll = true } };
	struct buffer text = { 0 };
	usec_t until = USEC_NEVER;
	struct fault fault;

	snprintf(notification.tag, sizeof(notification.tag), "action %.120s", rule ? rule : "");
	placeholders_add(&text, template, FORM_SHOWN, context, &until);
	text_init(&notification.field.text, buffer_string(&text), text.size);
	buffer_finish(&text);
	if (!display_notify(display, &notification, &fault))
		report(display, rule, fault.message);
}

/* `brief` begins what the display says if the message is lost. */
static void publish(struct display *display, struct outgoing message, const char *rule,
		    const char *brief)
{
	struct outbox *outbox = display->device.core->outbox;
	char why[SETTING_SIZE + 64];

	message.device = &display->device;
	if (outbox->send(outbox, &message))
		return;
	snprintf(why, sizeof(why), "a message for %s was dropped: the broker is away",
		 message.topic);
	if (report(display, rule, why))
		display_say(display, "%s:\nno broker", brief);
}

void action_run(struct display *display, const struct action_config *action, struct trigger trigger)
{
	struct context context = display_context(display, clock_now());
	struct buffer payload = { 0 };

	context.chosen = trigger.chosen;
	if (action->gpo > 0 && !(trigger.skipped & ACTION_GPO))
		switch_output(display, action, trigger);
	if (action->set && !(trigger.skipped & ACTION_SET))
		set_setting(display, action, trigger.rule, &context);
	if (action->page && !(trigger.skipped & ACTION_PAGE))
		show_page(display, action->page, trigger.rule);
	if (action->notify && !(trigger.skipped & ACTION_NOTIFY))
		notify(display, action->notify, trigger.rule, &context);
	if (!action->publish || (trigger.skipped & ACTION_PUBLISH))
		return;
	if (action->payload_template)
		payload_add(&payload, action->payload_template, &context);
	else
		buffer_add_string(&payload, action->payload ? action->payload : trigger.chosen);
	publish(display,
		(struct outgoing){ .topic = action->publish,
				   .payload = buffer_string(&payload),
				   .retain = action->retain },
		trigger.rule, "Not sent");
	buffer_finish(&payload);
}

void action_show_page(struct display *display, const char *name)
{
	show_page(display, name, NULL);
}

void action_publish_code(struct display *display, const char *topic, const char *code)
{
	publish(display, (struct outgoing){ .topic = topic, .payload = code }, NULL,
		"Code not sent");
}

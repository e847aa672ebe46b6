#include "daemon/menu/menus.h"

#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/content/keys.h"
#include "daemon/control/action.h"
#include "daemon/menu/configured.h"
#include "lib/base/alloc.h"

#define CODE_TIMEOUT SECONDS(30) /* half a code is forgotten even where menus stay open */

/* What this module keeps for each display. */
struct display_menus {
	struct list link;
	struct dialog_queue queue;
	struct configured_menu configured;
	struct dialog code; /* the entry for `code_topic` */
};

static void report_code(struct dialog *dialog, const struct menu_result *result)
{
	if (result->chosen)
		action_publish_code(dialog->queue->display,
				    dialog->queue->display->config->code_topic,
				    result->chosen->text);
}

static void forget_code(struct dialog *dialog, UNUSED enum menu_end end)
{
	menu_finish(&dialog->menu);
}

/* A client may claim the menu's key. */
static bool is_menu_key(const struct display *display, uint8_t index)
{
	return display->device.config.keys[index].action == BOUND_MENU &&
	       display->keys[index].claimant == NO_OWNER;
}

static void run_key(struct display *display, uint8_t index)
{
	action_run(display, &display->config->key_actions[index],
		   (struct trigger){ SWITCH_TOGGLE,
				     .chosen = display->device.config.keys[index].name });
}

/*
 * A digit begins a code whatever else its key is configured to do, so that is done by holding it.
 */
static void hold_in_code(struct dialog *dialog, uint8_t index)
{
	struct display_menus *keypad = container_of(dialog, struct display_menus, code);
	struct dialog_queue *queue = &keypad->queue;
	struct display *display = queue->display;
	const bool is_configured = display->device.config.keys[index].action != BOUND_NOTHING ||
				   action_does_something(&display->config->key_actions[index]);

	if (dialog->menu.entry.count != 1 || !key_is_digit(dialogs_key(queue, index)) ||
	    !is_configured)
		return;
	dialog_close(dialog);
	if (is_menu_key(display, index) && !queue->showing)
		configured_menu_open(&keypad->configured, queue);
	display_run_binding(display, display->device.config.keys[index].action);
	run_key(display, index);
}

static void start_code(struct display_menus *keypad, struct menu_key first_digit)
{
	static const struct dialog_ops ops = {
		.report = report_code,
		.ended = forget_code,
		.held = hold_in_code,
	};
	const usec_t timeout = keypad->queue.display->config->menu_timeout;
	const usec_t now = clock_now();

	keypad->code.ops = &ops;
	menu_init(&keypad->code.menu, item_create(NULL, KIND_CODE, "Code"),
		  timeout > 0 ? timeout : CODE_TIMEOUT, now);
	menu_press(&keypad->code.menu, first_digit, now);
	dialogs_add(&keypad->queue, &keypad->code);
}

static bool start_dialog(struct dialog_queue *queue, uint8_t index)
{
	struct display_menus *keypad = container_of(queue, struct display_menus, queue);
	const struct display *display = queue->display;
	const struct menu_key key = dialogs_key(queue, index);

	if (key_is_digit(key) && display->config->code_topic[0] != '\0')
		start_code(keypad, key);
	else if (is_menu_key(display, index))
		configured_menu_open(&keypad->configured, queue);
	return queue->showing != NULL;
}

static void add_keypad(struct menus *menus, struct display *display)
{
	struct display_menus *keypad = xnew(struct display_menus);

	dialogs_init(&keypad->queue, display, start_dialog, menus->lost);
	list_append(&menus->keypads, &keypad->link);
}

static void remove_keypad(struct menus *menus, struct display_menus *keypad)
{
	list_remove(&keypad->link);
	dialogs_finish(&keypad->queue);
	if (keypad->queue.lost.until > menus->lost.until)
		menus->lost = keypad->queue.lost;
	menu_finish(&keypad->configured.dialog.menu);
	free(keypad);
}

static void handle_event(struct menus *menus, struct display_menus *keypad,
			 const struct event *event)
{
	struct dialog_queue *queue = &keypad->queue;
	const struct display *display = queue->display;

	configured_menu_handle_event(&keypad->configured, event);
	if (event->kind == EVENT_KEY && event->action == KEY_PRESS) {
		run_key(queue->display, event->index);
	} else if (event->kind == EVENT_ONLINE && !device_is_online(&display->device)) {
		dialog_close(&keypad->code);
		dialogs_discard(queue);
	} else if (event->kind == EVENT_RECONFIGURED && display->config->code_topic[0] == '\0') {
		dialog_close(&keypad->code);
	} else if (event->kind == EVENT_PUBLISH_FAILED) {
		display_say(queue->display, "Not sent:\nbroker failed");
	} else if (event->kind == EVENT_DISCONNECTED) {
		dialogs_close_owned(queue, event->owner);
	} else if (event->kind == EVENT_REMOVED) {
		remove_keypad(menus, keypad);
	}
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct menus *menus = container_of(subscriber, struct menus, subscriber);

	if (event->kind == EVENT_ADDED)
		add_keypad(menus, display_of(event->device));
	list_for_each_safe (struct display_menus, keypad, &menus->keypads, link)
		if (!event->device || event->device == &keypad->queue.display->device)
			handle_event(menus, keypad, event);
}

void menus_init(struct menus *menus, struct core *core)
{
	*menus = (struct menus){ 0 };
	list_init(&menus->keypads);
	events_subscribe(&core->events, &menus->subscriber, on_event);
}

void menus_finish(struct menus *menus)
{
	list_remove(&menus->subscriber.link);
	while (!list_empty(&menus->keypads))
		remove_keypad(menus,
			      container_of(list_pop(&menus->keypads), struct display_menus, link));
}

struct dialog_queue *menus_queue(const struct menus *menus, const struct display *display)
{
	list_for_each (struct display_menus, keypad, &menus->keypads, link)
		if (keypad->queue.display == display)
			return &keypad->queue;
	return NULL;
}

static bool check_room(const struct menus *menus, const struct dialog_queue *queue,
		       struct fault *fault)
{
	size_t total = 0;

	if (!queue)
		return fail(fault, FAULT_BUSY, "the daemon is stopping");
	list_for_each (struct display_menus, keypad, &menus->keypads, link)
		total += keypad->queue.count;
	if (queue->count >= MAX_DIALOGS)
		return fail(fault, FAULT_LIMIT,
			    "the display has its limit of %d questions and menus", MAX_DIALOGS);
	return total < MAX_TOTAL_DIALOGS ||
	       fail(fault, FAULT_LIMIT, "the daemon has its limit of %d questions and menus",
		    MAX_TOTAL_DIALOGS);
}

/* Refuses a question that no key could answer. A menu is still of use as something to read. */
static bool check_keys(const struct dialog_queue *queue, const struct item *root,
		       struct fault *fault)
{
	struct device *device = &queue->display->device;
	const struct pad pad = dialogs_pad(queue);
	const bool can_accept = pad.has[ROLE_ENTER] || pad.has[ROLE_RIGHT];
	const char *advice = "set `keypad` in [display], or `role` in [key] sections; "
			     "`orbitalctl keys` prints the lines";

	if (!device_has_keys(device))
		return fail(fault, FAULT_UNSUPPORTED, "the display has no keypad that can be read");
	if (root->kind == KIND_LIST && !can_accept)
		device_log(device, LOG_WARNING, "no key can choose from a menu; %s", advice);
	if (root->kind == KIND_LIST || root->kind == KIND_ACTION)
		return true;
	if (!can_accept)
		return fail(fault, FAULT_UNSUPPORTED, "no key has the role enter; %s", advice);
	return root->kind != KIND_CODE || pad.has_digits || pad.has_own_arrows ||
	       fail(fault, FAULT_UNSUPPORTED, "no key is a digit, up or down; %s", advice);
}

struct dialog_queue *menus_admit(struct menus *menus, struct display *display,
				 const struct item *root, struct fault *fault)
{
	struct dialog_queue *queue = menus_queue(menus, display);
	const bool admitted = check_room(menus, queue, fault) &&
			      (!display->device.model_known || check_keys(queue, root, fault));

	return admitted ? queue : NULL;
}

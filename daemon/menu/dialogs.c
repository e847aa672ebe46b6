#include "daemon/menu/dialogs.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/config/keypad.h"
#include "lib/menu/view.h"

#define LATE_KEY_TIME SECONDS(5) /* the longest pause within a code */

struct menu_key dialogs_key(const struct dialog_queue *queue, size_t index)
{
	const struct device *device = &queue->display->device;
	const struct key_meaning meaning = key_meaning(&device->config, &device->model, index);
	struct menu_key key = { .role = meaning.role };

	if (strlen(meaning.label) == 1)
		key.label = meaning.label[0];
	return key;
}

struct pad dialogs_pad(const struct dialog_queue *queue)
{
	struct pad pad = { 0 };

	for (size_t i = 0; i < KEY_COUNT; i++)
		pad_add(&pad, dialogs_key(queue, i));
	return pad;
}

void dialogs_emit(struct dialog_queue *queue, owner_t owner, cJSON *members)
{
	device_emit_event(&queue->display->device,
			  (struct event){ .kind = EVENT_MENU, .owner = owner, .choice = members });
	cJSON_Delete(members);
}

void dialog_describe_choice(cJSON *object, const struct item *item)
{
	json_replace(object, "id", cJSON_CreateString(item->id));
	json_replace(object, "value", dialog_describe_value(item));
}

cJSON *dialog_describe_value(const struct item *item)
{
	switch (item->kind) {
	case KIND_LIST:
	case KIND_ACTION:
		return cJSON_CreateNull();
	case KIND_TOGGLE:
		return item->number == TOGGLE_MIXED ? cJSON_CreateString("mixed")
						    : cJSON_CreateBool(item->number == TOGGLE_ON);
	case KIND_CHOICE:
		return cJSON_CreateString(item->options[item->number]);
	case KIND_NUMBER:
		return cJSON_CreateNumber(range_to_double(&item->range, item->number));
	default:
		return cJSON_CreateString(item->text);
	}
}

static bool is_secret(const struct dialog *dialog)
{
	return dialog && dialog->menu.open->masked;
}

static struct dialog *find_ended(const struct dialog_queue *queue)
{
	list_for_each (struct dialog, dialog, &queue->dialogs, link)
		if (dialog->end != MENU_OPEN)
			return dialog;
	return NULL;
}

/* If a masked entry was showing until now, the user has not finished it. */
static void lose_code(struct dialog_queue *queue, usec_t now)
{
	if (!queue->entering)
		return;
	queue->lost.begun = queue->has_typed || (queue->lost.begun && now < queue->lost.until);
	queue->lost.until = now + LATE_KEY_TIME;
	queue->entering = false;
}

static void remove_dialog(struct dialog_queue *queue, struct dialog *dialog)
{
	list_remove(&dialog->link);
	queue->count--;
	dialog->queue = NULL;
	if (dialog == queue->showing) {
		queue->showing = NULL;
		lose_code(queue, clock_now());
		queue->display->notifications.lowered = false;
	}
	if (dialog->ops->ended)
		dialog->ops->ended(dialog, dialog->end);
}

static void report(struct dialog *dialog, const struct menu_result *result)
{
	if (dialog->ops->report && (result->chosen || result->entered))
		dialog->ops->report(dialog, result);
}

static void show_first(struct dialog_queue *queue)
{
	struct dialog *dialog = container_of(queue->dialogs.next, struct dialog, link);

	queue->showing = dialog;
	menu_restart(&dialog->menu, clock_now());
	device_note_write(&queue->display->device);
	report(dialog, &(struct menu_result){ .entered = true });
}

static void hide_keys(struct dialog_queue *queue, bool hide)
{
	if (hide != queue->hides_keys)
		device_hide_keys(&queue->display->device, hide);
	queue->hides_keys = hide;
}

/* Notes whether a masked entry shows. Returns when keys may appear in the trace again. */
static usec_t track_secret(struct dialog_queue *queue, usec_t now)
{
	const struct dialog *secret = is_secret(queue->showing) ? queue->showing : NULL;

	if (!secret)
		lose_code(queue, now);
	queue->entering = secret != NULL;
	queue->has_typed = secret && secret->menu.entry.count > 0;
	hide_keys(queue, queue->entering || now < queue->lost.until);
	return now < queue->lost.until ? queue->lost.until : USEC_NEVER;
}

/*
 * Removes the dialogs that have ended, and shows the next. A callback may add or close dialogs in
 * its turn, say by dropping a client: that is only noted, and is dealt with by the outermost call.
 */
static void settle(struct dialog_queue *queue)
{
	if (queue->busy)
		return;
	queue->busy = true;
	for (;;) {
		struct dialog *ended = find_ended(queue);

		if (ended)
			remove_dialog(queue, ended);
		else if (!queue->showing && queue->count > 0)
			show_first(queue);
		else
			break;
	}
	queue->busy = false;

	const usec_t deadline = queue->showing ? menu_deadline(&queue->showing->menu) : USEC_NEVER;

	timer_set(&queue->timer, usec_earlier(deadline, track_secret(queue, clock_now())));
	display_invalidate(queue->display);
}

void dialogs_add(struct dialog_queue *queue, struct dialog *dialog)
{
	dialog->queue = queue;
	dialog->end = MENU_OPEN;
	dialog->last_key = KEY_COUNT;
	list_append(&queue->dialogs, &dialog->link);
	queue->count++;
	settle(queue);
}

void dialog_apply(struct dialog *dialog, struct menu_result result)
{
	struct dialog_queue *queue = dialog->queue;
	const bool was_busy = queue->busy;

	if (dialog->end == MENU_OPEN)
		dialog->end = result.end;
	queue->busy = true;
	if (dialog == queue->showing)
		report(dialog, &result);
	queue->busy = was_busy;
	settle(queue);
}

void dialog_close(struct dialog *dialog)
{
	if (dialog->queue)
		dialog_apply(dialog, (struct menu_result){ .end = MENU_CLOSED });
}

void dialogs_close_owned(struct dialog_queue *queue, owner_t owner)
{
	const struct dialog *showing = queue->showing;

	if (is_secret(showing) && showing->owner == owner && showing->end == MENU_OPEN &&
	    showing->menu.entry.count > 0)
		display_say(queue->display, "Code not sent");
	list_for_each (struct dialog, dialog, &queue->dialogs, link)
		if (dialog->owner == owner && dialog->end == MENU_OPEN)
			dialog->end = MENU_CLOSED;
	if (find_ended(queue))
		settle(queue);
}

void dialogs_discard(struct dialog_queue *queue)
{
	queue->lost.begun &= device_is_online(&queue->display->device);
	if (!queue->showing)
		return;
	menu_discard(&queue->showing->menu);
	settle(queue);
}

/* Whether a notification or a command's drawing keeps the user from seeing the dialog. */
static bool is_out_of_sight(const struct dialog_queue *queue)
{
	return notifications_are_visible(&queue->display->notifications) ||
	       !device_shows_frame(&queue->display->device);
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct dialog_queue *queue = container_of(timer, struct dialog_queue, timer);
	struct dialog *dialog = queue->showing;

	if (dialog && is_out_of_sight(queue))
		menu_release(&dialog->menu); /* a held key stops repeating */
	if (dialog)
		dialog_apply(dialog, menu_advance(&dialog->menu, now));
	else
		settle(queue);
}

/*
 * Gives a press to the showing dialog, and returns whether it keeps the key. If the dialog is out
 * of sight, the key only brings it to the front; but a digit of a code is typed too.
 */
static bool press(struct dialog_queue *queue, uint8_t index, usec_t now)
{
	const enum key_binding binding = queue->display->device.config.keys[index].action;
	const struct menu_key meaning = dialogs_key(queue, index);
	struct dialog *dialog = queue->showing;
	const bool is_digit_of_code = is_secret(dialog) && key_is_digit(meaning);

	if (is_out_of_sight(queue)) {
		if (binding == BOUND_DISMISS && queue->display->notifications.count > 0 &&
		    !is_digit_of_code)
			return false;
		display_raise_menu(queue->display);
		if (!is_digit_of_code)
			return true;
	}
	dialog->last_key = index;
	dialog->menu.pad = dialogs_pad(queue);

	const bool closes = binding == BOUND_MENU && meaning.role == ROLE_NONE &&
			    !key_is_digit(meaning) && dialog->menu.open->kind != KIND_ACTION;
	const struct menu_result result = closes ? (struct menu_result){ .end = MENU_CANCELLED }
						 : menu_press(&dialog->menu, meaning, now);

	/* Whoever cancels by mistake, with one rub-out too many, goes on to type the code. */
	queue->entering &= result.end == MENU_CANCELLED;
	queue->has_typed = false;
	queue->lost.until = 0;
	dialog_apply(dialog, result);
	return true;
}

/* Whether a key is taken for the rest of the lost code. */
static bool is_late(const struct dialog_queue *queue, struct menu_key key, usec_t now)
{
	const bool would_be_masked = queue->showing ? is_secret(queue->showing)
						    : queue->display->config->code_topic[0] != '\0';

	return now < queue->lost.until &&
	       (queue->lost.begun || (key_is_digit(key) && !would_be_masked));
}

static void drop_late_key(struct dialog_queue *queue, struct menu_key key, usec_t now)
{
	queue->lost = (struct lost_code){ key.role == ROLE_ENTER ? 0 : now + LATE_KEY_TIME, true };
	display_say(queue->display, "Code not sent");
	settle(queue);
}

static void hold(struct dialog *dialog, uint8_t index, usec_t now)
{
	menu_hold(&dialog->menu, now);
	if (dialog->ops->held) {
		dialog->queue->entering = false; /* if this ends the entry, the user meant it to */
		dialog->ops->held(dialog, index);
	}
}

static bool on_key(struct overlay *overlay, uint8_t index, enum key_action action, usec_t now)
{
	struct dialog_queue *queue = container_of(overlay, struct dialog_queue, overlay);
	const struct menu_key meaning = dialogs_key(queue, index);

	if (action != KEY_PRESS) {
		if (!queue->showing || index != queue->showing->last_key)
			return true;
		if (action == KEY_HOLD)
			hold(queue->showing, index, now);
		else
			menu_release(&queue->showing->menu);
		settle(queue);
	} else if (is_late(queue, meaning, now)) {
		drop_late_key(queue, meaning, now);
	} else if (queue->showing) {
		return press(queue, index, now);
	} else if (queue->start(queue, index)) {
		queue->showing->last_key = index;
		queue->lost.until = 0;
		display_raise_menu(queue->display);
	} else {
		return false;
	}
	return true;
}

static usec_t advance(struct overlay *overlay, usec_t now)
{
	struct dialog_queue *queue = container_of(overlay, struct dialog_queue, overlay);
	struct dialog *dialog = queue->showing;

	overlay->visible = dialog != NULL;
	return dialog && dialog->ops->refresh && !queue->busy ? dialog->ops->refresh(dialog, now)
							      : USEC_NEVER;
}

static usec_t draw(struct overlay *overlay, struct frame *frame, usec_t now)
{
	struct dialog_queue *queue = container_of(overlay, struct dialog_queue, overlay);

	if (!queue->showing) /* an event since advance() has dropped its client */
		return now;
	return menu_draw(&queue->showing->menu, frame, queue->display->config->scroll_step, now);
}

void dialogs_init(struct dialog_queue *queue, struct display *display,
		  bool (*start)(struct dialog_queue *queue, uint8_t key), struct lost_code lost)
{
	*queue = (struct dialog_queue){
		.display = display,
		.start = start,
		.lost = lost,
		.overlay = { .advance = advance, .draw = draw, .key = on_key },
	};
	list_init(&queue->dialogs);
	timer_init(&queue->timer, &display->device.core->loop, on_timer);
	display->menu = &queue->overlay;
	timer_set(&queue->timer, track_secret(queue, clock_now()));
}

void dialogs_finish(struct dialog_queue *queue)
{
	list_for_each (struct dialog, dialog, &queue->dialogs, link)
		dialog->end = MENU_CLOSED;
	if (queue->count > 0)
		settle(queue);
	hide_keys(queue, false);
	queue->display->menu = NULL;
	timer_finish(&queue->timer);
}

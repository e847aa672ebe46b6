#include "daemon/menu/panel.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/config/keypad.h"
#include "lib/menu/view.h"

#define LATE_KEY_TIME SECONDS(5) /* the longest pause within a code */

struct menu_key panel_key(const struct panel *panel, size_t index)
{
	const struct device *device = &panel->display->device;
	const struct key_meaning meaning = key_meaning(&device->config, &device->model, index);
	struct menu_key key = { .role = meaning.role };

	if (strlen(meaning.label) == 1)
		key.label = meaning.label[0];
	return key;
}

struct pad panel_pad(const struct panel *panel)
{
	struct pad pad = { 0 };

	for (size_t i = 0; i < KEY_COUNT; i++)
		pad_add(&pad, panel_key(panel, i));
	return pad;
}

void panel_emit(struct panel *panel, owner_t owner, cJSON *members)
{
	device_emit_event(&panel->display->device,
			  (struct event){ .kind = EVENT_MENU, .owner = owner, .choice = members });
	cJSON_Delete(members);
}

void panel_describe_choice(cJSON *object, const struct item *item)
{
	json_replace(object, "id", cJSON_CreateString(item->id));
	json_replace(object, "value", panel_describe_value(item));
}

cJSON *panel_describe_value(const struct item *item)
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

static struct dialog *find_ended(const struct panel *panel)
{
	list_for_each (struct dialog, dialog, &panel->dialogs, link)
		if (dialog->end != MENU_OPEN)
			return dialog;
	return NULL;
}

static void remove_dialog(struct panel *panel, struct dialog *dialog)
{
	list_remove(&dialog->link);
	panel->count--;
	dialog->panel = NULL;
	if (dialog == panel->showing) {
		panel->showing = NULL;
		display_lower_menu(panel->display);
	}
	if (dialog->ops->ended)
		dialog->ops->ended(dialog, dialog->end);
}

static void report(struct dialog *dialog, const struct menu_result *result)
{
	if (dialog->ops->report && (result->chosen || result->entered))
		dialog->ops->report(dialog, result);
}

static void show_first(struct panel *panel)
{
	struct dialog *dialog = container_of(panel->dialogs.next, struct dialog, link);

	panel->showing = dialog;
	menu_restart(&dialog->menu, clock_now());
	device_note_write(&panel->display->device);
	report(dialog, &(struct menu_result){ .entered = true });
}

/* Brings `secret_until` up to date with what is showing. Returns when to call it again. */
static usec_t track_secret(struct panel *panel, usec_t now)
{
	if (panel->showing && is_secret(panel->showing)) {
		panel->secret_until = USEC_NEVER;
		panel->secret_begun = panel->showing->menu.entry.count > 0;
	} else if (panel->secret_until == USEC_NEVER) {
		panel->secret_until = now + LATE_KEY_TIME;
	}
	if (panel->hides_keys != (now < panel->secret_until)) {
		panel->hides_keys = !panel->hides_keys;
		device_hide_keys(&panel->display->device, panel->hides_keys);
	}
	return panel->hides_keys ? panel->secret_until : USEC_NEVER;
}

/*
 * Removes the dialogs that have ended, and shows the next. A callback may add or close dialogs in
 * its turn, say by dropping a client: that is only noted, and is dealt with by the outermost call.
 */
static void settle(struct panel *panel)
{
	if (panel->busy)
		return;
	panel->busy = true;
	for (;;) {
		struct dialog *ended = find_ended(panel);

		if (ended)
			remove_dialog(panel, ended);
		else if (!panel->showing && panel->count > 0)
			show_first(panel);
		else
			break;
	}
	panel->busy = false;

	const usec_t deadline = panel->showing ? menu_deadline(&panel->showing->menu) : USEC_NEVER;

	timer_set(&panel->timer, usec_earlier(deadline, track_secret(panel, clock_now())));
	display_invalidate(panel->display);
}

void panel_add(struct panel *panel, struct dialog *dialog)
{
	dialog->panel = panel;
	dialog->end = MENU_OPEN;
	dialog->last_key = KEY_COUNT;
	list_append(&panel->dialogs, &dialog->link);
	panel->count++;
	settle(panel);
}

void panel_apply(struct dialog *dialog, struct menu_result result)
{
	struct panel *panel = dialog->panel;
	const bool was_busy = panel->busy;

	if (dialog->end == MENU_OPEN)
		dialog->end = result.end;
	panel->busy = true;
	if (dialog == panel->showing)
		report(dialog, &result);
	panel->busy = was_busy;
	settle(panel);
}

void panel_close(struct dialog *dialog)
{
	if (dialog->panel)
		panel_apply(dialog, (struct menu_result){ .end = MENU_CLOSED });
}

void panel_close_owned(struct panel *panel, owner_t owner)
{
	const struct dialog *showing = panel->showing;

	if (is_secret(showing) && showing->owner == owner && showing->end == MENU_OPEN &&
	    showing->menu.entry.count > 0)
		display_say(panel->display, "Code not sent");
	list_for_each (struct dialog, dialog, &panel->dialogs, link)
		if (dialog->owner == owner && dialog->end == MENU_OPEN)
			dialog->end = MENU_CLOSED;
	if (find_ended(panel))
		settle(panel);
}

void panel_discard(struct panel *panel)
{
	if (!panel->showing)
		return;
	menu_discard(&panel->showing->menu);
	settle(panel);
}

/* Whether a notification or a command's drawing keeps the user from seeing the dialog. */
static bool is_out_of_sight(const struct panel *panel, bool covered)
{
	return covered || panel->display->device.painter.state == PAINTER_YIELDED;
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct panel *panel = container_of(timer, struct panel, timer);
	struct dialog *dialog = panel->showing;

	if (dialog &&
	    is_out_of_sight(panel, overlay_stack_top(&panel->display->overlays) != &panel->overlay))
		menu_release(&dialog->menu); /* a held key stops repeating */
	if (dialog)
		panel_apply(dialog, menu_advance(&dialog->menu, now));
	else
		settle(panel);
}

/*
 * Gives a press to the showing dialog, and returns whether it keeps the key. If the dialog is out
 * of sight, the key only brings it to the front; but a digit of a code is typed too.
 */
static bool press(struct panel *panel, struct overlay_key key, usec_t now)
{
	const enum key_binding binding = panel->display->device.config.keys[key.index].action;
	const struct menu_key meaning = panel_key(panel, key.index);
	struct dialog *dialog = panel->showing;
	const bool was_secret = is_secret(dialog);
	const bool is_digit_of_code = was_secret && key_is_digit(meaning);

	if (is_out_of_sight(panel, key.covered)) {
		if (key.covered && binding == BOUND_DISMISS && !is_digit_of_code)
			return false;
		display_raise_menu(panel->display);
		if (!is_digit_of_code)
			return true;
	}
	dialog->last_key = key.index;
	menu_set_pad(&dialog->menu, panel_pad(panel));

	const bool closes = binding == BOUND_MENU && meaning.role == ROLE_NONE &&
			    !key_is_digit(meaning) && dialog->menu.open->kind != KIND_ACTION;
	const struct menu_result result = closes ? (struct menu_result){ .end = MENU_CANCELLED }
						 : menu_press(&dialog->menu, meaning, now);

	/* Whoever cancels by mistake, with one rub-out too many, goes on to type the code. */
	if (was_secret && result.end != MENU_CANCELLED)
		panel->secret_until = now;
	panel_apply(dialog, result);
	return true;
}

/*
 * Whether a key seems to be the rest of a code whose entry has ended, and so must be dropped. A
 * digit that would go into another masked entry is safe there.
 */
static bool is_late(const struct panel *panel, struct menu_key key, usec_t now)
{
	if (now >= panel->secret_until || is_secret(panel->showing))
		return false;
	if (key_is_digit(key))
		return panel->showing || panel->display->config->code_topic[0] == '\0';
	return panel->secret_begun;
}

static void drop_late_key(struct panel *panel, struct menu_key key, usec_t now)
{
	panel->secret_until = key.role == ROLE_ENTER ? now : now + LATE_KEY_TIME;
	panel->secret_begun = true;
	display_say(panel->display, "Code not sent");
	settle(panel);
}

static void hold(struct dialog *dialog, uint8_t index, usec_t now)
{
	menu_hold(&dialog->menu, now);
	if (dialog->ops->held) {
		dialog->panel->secret_until = now;
		dialog->ops->held(dialog, index);
	}
}

static bool on_key(struct overlay *overlay, struct overlay_key key, usec_t now)
{
	struct panel *panel = container_of(overlay, struct panel, overlay);
	const struct menu_key meaning = panel_key(panel, key.index);

	if (key.action != KEY_PRESS) {
		if (!panel->showing || key.index != panel->showing->last_key)
			return true;
		if (key.action == KEY_HOLD)
			hold(panel->showing, key.index, now);
		else
			menu_release(&panel->showing->menu);
		settle(panel);
	} else if (is_late(panel, meaning, now)) {
		drop_late_key(panel, meaning, now);
	} else if (panel->showing) {
		return press(panel, key, now);
	} else if (panel->start(panel, key.index)) {
		panel->showing->last_key = key.index;
		if (!is_secret(panel->showing))
			panel->secret_until = MIN(panel->secret_until, now);
		display_raise_menu(panel->display);
	} else {
		return false;
	}
	return true;
}

static usec_t advance(struct overlay *overlay, bool covered, usec_t now)
{
	struct panel *panel = container_of(overlay, struct panel, overlay);
	struct dialog *dialog = panel->showing;

	overlay->visible = dialog != NULL;
	if (!dialog)
		return USEC_NEVER;
	if (is_out_of_sight(panel, covered))
		menu_release(&dialog->menu);
	return dialog->ops->refresh && !panel->busy ? dialog->ops->refresh(dialog, now)
						    : USEC_NEVER;
}

static usec_t draw(struct overlay *overlay, struct frame *frame, usec_t now)
{
	struct panel *panel = container_of(overlay, struct panel, overlay);

	return menu_draw(&panel->showing->menu, frame, panel->display->config->scroll_step, now);
}

void panel_init(struct panel *panel, struct display *display,
		bool (*start)(struct panel *panel, uint8_t key))
{
	static const struct overlay_ops ops = { advance, draw, on_key };

	*panel = (struct panel){
		.display = display,
		.start = start,
		.overlay = { .ops = &ops, .level = OVERLAY_MENU },
	};
	list_init(&panel->dialogs);
	timer_init(&panel->timer, &display->device.core->loop, on_timer);
	overlay_stack_add(&display->overlays, &panel->overlay);
}

void panel_finish(struct panel *panel)
{
	list_for_each (struct dialog, dialog, &panel->dialogs, link)
		dialog->end = MENU_CLOSED;
	panel->secret_until = 0;
	if (panel->count > 0 || panel->hides_keys)
		settle(panel);
	list_remove(&panel->overlay.link);
	timer_finish(&panel->timer);
}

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

/* If a masked entry was showing until now, the user has not finished it. */
static void lose_code(struct panel *panel, usec_t now)
{
	if (!panel->entering)
		return;
	panel->lost.begun = panel->has_typed || (panel->lost.begun && now < panel->lost.until);
	panel->lost.until = now + LATE_KEY_TIME;
	panel->entering = false;
}

static void remove_dialog(struct panel *panel, struct dialog *dialog)
{
	list_remove(&dialog->link);
	panel->count--;
	dialog->panel = NULL;
	if (dialog == panel->showing) {
		panel->showing = NULL;
		lose_code(panel, clock_now());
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

static void hide_keys(struct panel *panel, bool hide)
{
	if (hide != panel->hides_keys)
		device_hide_keys(&panel->display->device, hide);
	panel->hides_keys = hide;
}

/* Notes whether a masked entry shows. Returns when keys may appear in the trace again. */
static usec_t track_secret(struct panel *panel, usec_t now)
{
	const struct dialog *secret = is_secret(panel->showing) ? panel->showing : NULL;

	if (!secret)
		lose_code(panel, now);
	panel->entering = secret != NULL;
	panel->has_typed = secret && secret->menu.entry.count > 0;
	hide_keys(panel, panel->entering || now < panel->lost.until);
	return now < panel->lost.until ? panel->lost.until : USEC_NEVER;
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
	panel->lost.begun &= device_is_online(&panel->display->device);
	if (!panel->showing)
		return;
	menu_discard(&panel->showing->menu);
	settle(panel);
}

/* Whether a notification or a command's drawing keeps the user from seeing the dialog. */
static bool is_out_of_sight(const struct panel *panel, bool covered)
{
	return covered || !device_shows_frame(&panel->display->device);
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
	const bool is_digit_of_code = is_secret(dialog) && key_is_digit(meaning);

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
	panel->entering &= result.end == MENU_CANCELLED;
	panel->has_typed = false;
	panel->lost.until = 0;
	panel_apply(dialog, result);
	return true;
}

/* Whether a key is taken for the rest of the lost code. */
static bool is_late(const struct panel *panel, struct menu_key key, usec_t now)
{
	const bool would_be_masked = panel->showing ? is_secret(panel->showing)
						    : panel->display->config->code_topic[0] != '\0';

	return now < panel->lost.until &&
	       (panel->lost.begun || (key_is_digit(key) && !would_be_masked));
}

static void drop_late_key(struct panel *panel, struct menu_key key, usec_t now)
{
	panel->lost = (struct lost_code){ key.role == ROLE_ENTER ? 0 : now + LATE_KEY_TIME, true };
	display_say(panel->display, "Code not sent");
	settle(panel);
}

static void hold(struct dialog *dialog, uint8_t index, usec_t now)
{
	menu_hold(&dialog->menu, now);
	if (dialog->ops->held) {
		dialog->panel->entering = false; /* if this ends the entry, the user meant it to */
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
		panel->lost.until = 0;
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
		bool (*start)(struct panel *panel, uint8_t key), struct lost_code lost)
{
	static const struct overlay_ops ops = { advance, draw, on_key };

	*panel = (struct panel){
		.display = display,
		.start = start,
		.lost = lost,
		.overlay = { .ops = &ops, .level = OVERLAY_MENU },
	};
	list_init(&panel->dialogs);
	timer_init(&panel->timer, &display->device.core->loop, on_timer);
	overlay_stack_add(&display->overlays, &panel->overlay);
	timer_set(&panel->timer, track_secret(panel, clock_now()));
}

void panel_finish(struct panel *panel)
{
	list_for_each (struct dialog, dialog, &panel->dialogs, link)
		dialog->end = MENU_CLOSED;
	if (panel->count > 0)
		settle(panel);
	hide_keys(panel, false);
	list_remove(&panel->overlay.link);
	timer_finish(&panel->timer);
}

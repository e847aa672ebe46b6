#include "daemon/content/keys.h"

#include "daemon/base/clock.h"
#include "daemon/content/edit.h"

void display_release_keys(struct display *display, owner_t client)
{
	for (size_t i = 0; i < KEY_COUNT; i++)
		if (display->keys[i].claimant == client)
			display->keys[i].claimant = NO_OWNER;
}

bool display_claim_keys(struct display *display, owner_t client, uint32_t mask, struct fault *fault)
{
	for (size_t i = 0; i < KEY_COUNT; i++) {
		const owner_t claimant = display->keys[i].claimant;

		if ((mask >> i & 1) && claimant != NO_OWNER && claimant != client)
			return fail(fault, FAULT_DENIED, "another client has claimed the key %c",
				    (int)('A' + i));
	}
	display_release_keys(display, client);
	for (size_t i = 0; i < KEY_COUNT; i++)
		if (mask >> i & 1)
			display->keys[i].claimant = client;
	return true;
}

static bool offer_to_menu(struct display *display, uint8_t index, enum key_action action)
{
	const bool kept =
		display->menu && display->menu->key(display->menu, index, action, clock_now());

	if (kept || action != KEY_PRESS)
		display_invalidate(display);
	return kept;
}

void display_run_binding(struct display *display, enum key_binding action)
{
	struct device *device = &display->device;

	if (action == BOUND_NEXT_PAGE || action == BOUND_PREVIOUS_PAGE)
		display_step_page(display, action == BOUND_NEXT_PAGE ? 1 : -1, 0);
	else if (action == BOUND_DISMISS)
		display_dismiss(display, NULL);
	else if (action == BOUND_BACKLIGHT) /* a light that has timed out counts as off */
		device_set(device, SETTING_LIGHT,
			   !device_setting(device, SETTING_LIGHT) || display_is_asleep(display));
}

static enum key_route route_press(struct display *display, uint8_t index)
{
	if (display->config->wake_only && device_setting(&display->device, SETTING_LIGHT) &&
	    display_is_asleep(display))
		return ROUTE_NOWHERE;
	if (offer_to_menu(display, index, KEY_PRESS))
		return ROUTE_MENU;
	if (display->keys[index].claimant != NO_OWNER)
		return ROUTE_CLAIMANT;
	display_run_binding(display, display->device.config.keys[index].action);
	return ROUTE_BROADCAST;
}

void display_route_key(struct display *display, uint8_t index, enum key_action action)
{
	struct key_state *key = &display->keys[index];
	struct event event = { .kind = EVENT_KEY, .index = index, .action = action };

	display_refresh(display);
	if (action == KEY_PRESS) {
		key->route = route_press(display, index);
		key->recipient = key->claimant;
		display_wake(display);
	} else if (key->route == ROUTE_MENU) {
		offer_to_menu(display, index, action);
	}
	if (key->route == ROUTE_CLAIMANT) {
		event.kind = EVENT_CLAIMED_KEY;
		event.owner = key->recipient;
	}
	if (key->route == ROUTE_CLAIMANT || key->route == ROUTE_BROADCAST)
		device_emit_event(&display->device, event);
}

/*
 * Where a key goes. A press is offered in this order, and the first taker keeps it:
 *
 *   1. the light, if `wake_only` is set and the display is asleep
 *   2. the menus and questions
 *   3. a client that has claimed the key
 *   4. everybody: the key's configured action is done, and EVENT_KEY is emitted
 */
#pragma once

#include "daemon/content/display.h"

void display_route_key(struct display *display, uint8_t index, enum key_action action);

/* Does a key's `action`, except `menu`. That and the rest of a [key] are left to daemon/menu. */
void display_run_binding(struct display *display, enum key_binding action);

/* Gives `client` the keys in `mask`, a bit for each, in place of the keys that it had. */
bool display_claim_keys(struct display *display, owner_t client, uint32_t mask,
			struct fault *fault);

void display_release_keys(struct display *display, owner_t client);

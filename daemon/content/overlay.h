/* How the menus and questions, which lie in a higher layer, cover a display's pages. */
#pragma once

#include "daemon/base/events.h"
#include "lib/base/usec.h"
#include "lib/render/frame.h"

/* Embedded in its owner, who calls display_invalidate() after any change that no key has caused. */
struct overlay {
	bool visible; /* the pages are hidden and paused, and the light is on */

	/* Brings itself up to date. Returns when it must be called again, or USEC_NEVER. */
	usec_t (*advance)(struct overlay *overlay, usec_t now);

	/* Draws on a blank frame. Returns when it will next look different, or USEC_NEVER. */
	usec_t (*draw)(struct overlay *overlay, struct frame *frame, usec_t now);

	/*
	 * Returns whether it keeps a press, which then reaches nothing else. The hold and release
	 * of a kept press come here too. It is also asked while it is not visible.
	 */
	bool (*key)(struct overlay *overlay, uint8_t index, enum key_action action, usec_t now);
};

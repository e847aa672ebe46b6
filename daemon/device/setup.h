/*
 * Putting the display into the state that we rely on, whatever an earlier program saved in it.
 * Like the screen this is state: a chore is a flag, and its bytes are made when its turn comes, at
 * the head of a frame.
 */
#pragma once

#include "daemon/device/job.h"
#include "daemon/device/settings.h"

/* In the order in which they are done. */
enum chore {
	CHORE_FORGET, /* "remember" off, or each of the others would be a save */
	CHORE_PROTOCOL,
	CHORE_FLOW_CONTROL,
	CHORE_OUTPUT,
	CHORE_SCROLL = CHORE_OUTPUT + MAX_OUTPUTS,
	CHORE_WRAP,
	CHORE_CURSOR,
	CHORE_KEYS,
	CHORE_CLEAR,
	CHORE_CONTRAST,
	CHORE_LIGHT,
	CHORE_BRIGHTNESS,
	CHORE_COUNT,
};

enum {
	CHORES_OF_TEXT = 1 << CHORE_SCROLL | 1 << CHORE_WRAP,
	CHORES_OF_REPAINT = ((1 << CHORE_COUNT) - 1) & ~(1 << CHORE_CLEAR),
};

/* How far a client has lifted the data lock since it was last set, or the display came online. */
enum lifted { LIFTED_NOT, LIFTED_FOR_NOW, LIFTED_FOR_GOOD };

struct setup {
	uint32_t chores;
	bool complete; /* they have all been done once since the display came online */

	/* What the display has been told, or will be by the chores that are flagged. */
	bool lit;
	struct levels levels;
	enum cursor cursor;

	/* What it is to be told. A client's commands can change these. */
	bool flow_control;
	uint8_t flow_marks[2];
	bool scroll_is_off; /* we have seen to it, on a display that saves this each time */
	enum lifted lifted;
};

/* Flags every chore, for a display that has just come online. */
void setup_begin(struct device *device);

/* Flags a set of chores, and asks for a frame. */
void setup_repeat(struct device *device, uint32_t chores);

/* Flags what has changed in the settings since the last frame. */
void setup_follow_settings(struct device *device);

/* As painter_write(). Returns whether no chore is left. */
bool setup_write(struct device *device, struct message *out, size_t limit, usec_t *extra);

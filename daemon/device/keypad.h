/* From key codes to press, hold and release. */
#pragma once

#include "daemon/base/events.h"
#include "daemon/base/timer.h"
#include "daemon/device/job.h"

/* The arguments of FE 7E, and FE 60. Only in the second does the display tell of a release. */
enum repeat { REPEAT_RESEND, REPEAT_UP_DOWN, REPEAT_OFF };

/* By enum key_action, as clients are told them. */
extern const char *const key_action_names[KEY_RELEASE + 1];

struct keypad {
	/* What the display is to be told. A client's commands can change these. */
	enum repeat repeat;
	bool held_back; /* it sends no key unless it is polled */
	uint8_t debounce;

	bool down[KEY_COUNT];
	usec_t hold_at[KEY_COUNT]; /* 0 if it is up, or has been held */
	struct timer hold;
	struct timer poll;
	struct job job;

	/* Bytes that came before we knew that there is a display, and that the rate is right. */
	uint8_t early[16];
	size_t early_count;
};

void keypad_init(struct device *device);
void keypad_finish(struct device *device);

/* The display has come online, or gone. Keys that are down when it goes are released. */
void keypad_begin(struct device *device, usec_t now);
void keypad_end(struct device *device);

/* Whether it has keys, and a wire on which to tell of them. */
bool keypad_is_heard(const struct device *device);

/* Whether a key may arrive at any moment, so that a query for a bare reply must be fenced. */
bool keypad_is_live(const struct device *device);

/* Follows a change of `held_back`. */
void keypad_schedule(struct device *device, usec_t now);

/* Polls at once, for keys that the display has kept although it sends new ones. */
void keypad_collect(struct device *device);

void keypad_add_setup(const struct device *device, struct message *out);

/* Takes a key code, polled or not. What is no key's code is ignored. */
void keypad_receive(struct device *device, uint8_t code, usec_t now);

/*
 * Turns the display's key codes, and the keys of its input devices, into press, hold and release
 * events. Polls a display that buffers its keys.
 */
#pragma once

#include "daemon/device/channel.h"
#include "daemon/input/inputs.h"

/* The arguments of FE 7E, and FE 60. The display reports releases only with REPEAT_UP_DOWN. */
enum repeat { REPEAT_RESEND, REPEAT_UP_DOWN, REPEAT_OFF };

/* By enum key_action, as clients see them. */
extern const char *const key_action_names[KEY_RELEASE + 1];

struct keypad_mode {
	enum repeat repeat;
	bool buffered; /* the display sends a key only when polled */
	uint8_t debounce;
};

struct keypad {
	/* While it is starting the display has not been sent `mode`, and may report no release. */
	enum { KEYPAD_STOPPED, KEYPAD_STARTING, KEYPAD_READY } state;
	struct keypad_mode mode;
	bool down[KEY_COUNT];
	usec_t hold_at[KEY_COUNT]; /* 0 for a key that is up, or whose hold has been emitted */
	uint64_t presses;

	int32_t secret_entries; /* that are under way */
	bool secret;            /* an entry is under way, or has left a key down */

	struct timer hold_timer, poll_timer;
	struct job poll;
	struct inputs inputs;
};

void keypad_init(struct device *device);

void keypad_start(struct device *device);
/* Releases the keys that are down. */
void keypad_stop(struct device *device);

/* Adds the commands that give the display the mode. */
void keypad_add_setup(const struct device *device, struct message *out);
void keypad_setup_sent(struct device *device);

/* Notes a mode that the display has been sent, or will be by the next setup. */
void keypad_set_mode(struct device *device, struct keypad_mode mode);
void keypad_release_all(struct device *device);

/* Takes a key code, polled or not, and ignores any other byte. With `more`, it polls at once. */
void keypad_receive(struct device *device, uint8_t code, bool more);

/* Clears `secret` if the last entry has ended and all keys are up. */
void keypad_expire_secret(struct device *device);

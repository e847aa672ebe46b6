/* What a test can do to a simulated display, beyond what a host can. */
#pragma once

#include "lib/sim/state.h"

/* How one unit differs from another of its model. Traits may be changed at any time. */
struct sim_traits {
	size_t buffer_size;
	usec_t byte_time;    /* that the firmware spends on each byte */
	usec_t latency;      /* delays all that the display sends, also into its I2C reply buffer */
	usec_t boot_time;    /* if not 0, opening the port causes a reset that lasts this long */
	bool any_baud;       /* a USB device that ignores the rate */
	bool on_i2c;         /* the protocol jumpers */
	bool acks_when_busy; /* an I2C read succeeds even if the reply is not ready */
	bool mute;           /* no query is answered, but keys are still sent */
	bool withholds_empty;     /* flow control's FF is never sent */
	bool no_bridge;           /* 1-Wire commands are taken and never answered */
	bool strict_polls;        /* FE 26 is answered only while keys are held back */
	bool light_mutes_type;    /* after a backlight command, FE 37 is ignored until a clear */
	bool light_mutes_version; /* the same for FE 36 */
	bool never_wraps;         /* row 1 runs on into row 3, whatever FE 43 says */
	bool saves_settings;      /* every FE 50 and FE 52 writes the non-volatile memory */
	bool swallows;            /* the byte after a command that it lacks is dropped */
	const char *lacks;        /* opcodes, beyond those that its abilities leave out; or NULL */
	bool ignores_gpo_number;  /* FE 56 and FE 57 wait for one, and always mean output 1 */
	bool swaps_gpo_commands;  /* FE 56 is "on" and FE 57 "off" */
};

struct sim_traits *sim_traits(struct sim *sim);

enum sim_event_kind {
	SIM_CELL,    /* index: row * MAX_COLS + col; value: its new code */
	SIM_SLOT,    /* index: the slot whose pattern changed; value: whether a cell shows it */
	SIM_OUTPUT,  /* index: from 0; value: its new state */
	SIM_LIGHT,   /* index: the brightness; value: whether the light is on */
	SIM_KEY,     /* value: the code, which has crossed the wire at `at` */
	SIM_COMMAND, /* index: enum command_id; value: the first argument */
	SIM_LACKED,  /* value: the byte after FE */
};

struct sim_event {
	usec_t at;
	enum sim_event_kind kind;
	uint8_t index, value;
};

struct sim_observer {
	void (*saw)(struct sim_observer *observer, struct sim_event event);
};

void sim_observe(struct sim *sim, struct sim_observer *observer);

/* Moves time on. What the display sends meanwhile waits for sim_read(). */
void sim_advance(struct sim *sim, usec_t now);

/* Has the firmware act on these bytes at once: no wire, no buffer and no time. */
void sim_feed(struct sim *sim, const uint8_t *bytes, size_t size);

/* Bytes that the host has written and the firmware has yet to take. */
size_t sim_backlog(const struct sim *sim);

/*
 * Reports that the process which runs the simulator was held up for `delay`, so that the host's
 * bytes will come in a burst, or have missed a request to stop. The buffer grows by what the wire
 * carries in that time, until the backlog has cleared.
 */
void sim_forgive(struct sim *sim, usec_t delay, usec_t now);

void sim_power(struct sim *sim, bool on, usec_t now);
/* The host has opened the port, which resets a display that has a `boot_time`. */
void sim_host_opened(struct sim *sim, usec_t now);

void sim_reset_counters(struct sim *sim);

/* Both set and saved. */
void sim_set_baud(struct sim *sim, uint32_t baud);
void sim_set_i2c_address(struct sim *sim, uint8_t address);

/* Holds a key down for `duration`. A press shorter than the debounce time goes unseen. */
void sim_tap(struct sim *sim, char letter, usec_t duration, usec_t now);

/* The key registers just before the next reply to `command`; with COMMAND_COUNT, to any. */
void sim_key_ahead(struct sim *sim, char letter, enum command_id command);

bool sim_any_key_down(const struct sim *sim);

void sim_remove_probe(struct sim *sim, const struct onewire_address *address);

/* The probe reads as these bytes until the next sim_set_probe(). */
void sim_set_scratchpad(struct sim *sim, const struct onewire_address *address,
			const uint8_t scratchpad[SCRATCHPAD_SIZE]);

/* One byte each way on the I2C bus. False is a NAK: another address, a full buffer, or busy. */
bool sim_i2c_write(struct sim *sim, uint8_t address, uint8_t byte, usec_t now);
bool sim_i2c_read(struct sim *sim, uint8_t address, uint8_t *byte, usec_t now);

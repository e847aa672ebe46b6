/* What a test can do to a simulated display, beyond what a host can. */
#pragma once

#include "lib/sim/state.h"

/* How one unit differs from another of its model. They may be changed at any time. */
struct sim_traits {
	size_t buffer_size;
	usec_t byte_time;     /* that the firmware spends on each byte */
	usec_t latency;       /* that an adapter or a network adds to what the display sends */
	bool on_i2c;          /* the protocol jumpers */
	bool mute;            /* it answers no query, but still sends keys */
	bool withholds_empty; /* flow control's FF is never sent */
	bool no_bridge;       /* 1-Wire commands are taken and never answered */
	bool strict_polls;    /* FE 26 is answered only while keys are held back */
	bool light_quirk;     /* after a backlight command, FE 37 is ignored until a clear */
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
 * Tells it that its keeper was held up for `delay`, so that the host's bytes will come bunched, or
 * have missed a request to stop. The buffer stretches by what the wire carries in that time, until
 * the backlog has cleared.
 */
void sim_forgive(struct sim *sim, usec_t delay, usec_t now);

void sim_power(struct sim *sim, bool on, usec_t now);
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

/*
 * What the simulator's own files share. Calls go down: sim.c, firmware.c, then the parts (bridge,
 * keypad, figures, settings), then glass.c and port.c.
 */
#pragma once

#include "lib/base/buffer.h"
#include "lib/sim/control.h"
#include "lib/sim/wire.h"

enum { SIM_KEY_BUFFER_SIZE = 10 };

enum sim_bank { BANK_STARTUP, BANK_HORIZONTAL, BANK_VERTICAL, BANK_MEDIUM, BANK_LARGE };

/* The command that is being read. */
struct sim_parser {
	bool in_command, drops_next;
	enum command_id id;     /* COMMAND_COUNT while `pending` holds the opcode */
	struct message pending; /* the opcode so far, and then the arguments so far */
};

struct sim_switch {
	bool closed, registered;
	usec_t acts_at;  /* the debounce time ends or the key repeats; 0 for never */
	usec_t opens_at; /* 0 for never */
};

struct sim_keypad {
	struct sim_switch keys[KEY_COUNT];
	usec_t due; /* the earliest of their times */
	uint8_t buffer[SIM_KEY_BUFFER_SIZE];
	uint8_t buffered;
	char ahead; /* of the next reply to `ahead_of`, or 0 */
	enum command_id ahead_of;
};

struct sim_probe {
	struct onewire_address address;
	double celsius;
	usec_t converted_at; /* USEC_NEVER unless a conversion is to be taken up */
	uint8_t scratchpad[SCRATCHPAD_SIZE];
	uint8_t forced[SCRATCHPAD_SIZE];
	bool is_forced, selected;
};

enum sim_bus_phase {
	BUS_IDLE,
	BUS_ROM,
	BUS_MATCH,
	BUS_READ_ROM,
	BUS_FUNCTION,
	BUS_READ,
	BUS_WRITE
};

struct sim_bridge {
	struct sim_probe probes[MAX_PROBES];
	size_t count;
	enum sim_bus_phase phase;
	size_t position;       /* bytes into the phase */
	struct buffer packets; /* to be sent, each when the bus has done its part */
};

struct sim {
	struct sim_state state;
	struct sim_traits traits;
	struct sim_observer *observer;
	usec_t now;

	uint32_t host_baud;
	struct sim_wire from_host, to_host;
	struct sim_wire to_i2c; /* replies on their way into `i2c_replies` */
	struct buffer input, i2c_replies;
	bool signalled_full;
	size_t stretch; /* of the buffer, by sim_forgive() */
	usec_t stretched_until;

	struct sim_parser parser;
	usec_t busy_until;
	usec_t dark_at;     /* the backlight's timer, or USEC_NEVER */
	usec_t booted_at;   /* bytes that arrive before this time are lost */
	bool light_changed; /* since the last clear */
	struct sim_keypad keypad;
	struct sim_bridge bridge;
};

static inline bool sim_is_adafruit(const struct sim *sim)
{
	return sim->state.model.dialect == DIALECT_ADAFRUIT;
}

static inline void sim_emit(struct sim *sim, enum sim_event_kind kind, size_t index, uint8_t value)
{
	if (sim->observer)
		sim->observer->saw(sim->observer,
				   (struct sim_event){ sim->now, kind, (uint8_t)index, value });
}

/* Keeps the firmware from reading its buffer for that much longer. */
static inline void sim_spend(struct sim *sim, usec_t time)
{
	sim->busy_until = MAX(sim->busy_until, sim->now) + time;
}

/* firmware.c */
void sim_firmware_take(struct sim *sim, uint8_t byte);
/* Sends the bridge's next packet. */
void sim_firmware_send_packet(struct sim *sim);

/* port.c */
/* Takes the next byte off the wire from the host, and signals if the buffer is almost full. */
void sim_port_receive(struct sim *sim);
/* Puts a byte in the input buffer, unless the buffer is full. */
bool sim_port_accept(struct sim *sim, uint8_t byte);
/* Takes the oldest byte from the input buffer, and signals if the buffer is almost empty. */
uint8_t sim_port_take(struct sim *sim);
/* Sends on the selected protocol. Returns when the host can have the byte. */
usec_t sim_port_send(struct sim *sim, uint8_t byte);

/* settings.c */
struct sim_settings sim_settings_factory(const struct model *model);
/* Does nothing for a command that is no setting. */
void sim_settings_apply(struct sim_settings *settings, const struct model *model,
			enum command_id id, const uint8_t *args);
/* Whether the command would only store the arguments that are there already. */
bool sim_settings_hold(const struct sim_settings *settings, enum command_id id,
		       const uint8_t *args);
/* Puts settings into effect. */
void sim_settings_activate(struct sim *sim, const struct sim_settings *settings);
void sim_settings_start_timer(struct sim *sim);

/* glass.c: places count from 0, and those off the screen are ignored */
void sim_glass_put(struct sim *sim, int32_t col, int32_t row, uint8_t code);
void sim_glass_define(struct sim *sim, uint8_t slot, struct pattern pattern);
void sim_glass_load(struct sim *sim, const struct pattern bank[SIM_SLOTS]);
void sim_glass_clear(struct sim *sim);
void sim_glass_back(struct sim *sim);
void sim_glass_forward(struct sim *sim);
void sim_glass_print(struct sim *sim, uint8_t byte);

/* figures.c: the firmware's bars and digits */
void sim_figures_factory(struct pattern bank[SIM_SLOTS], enum sim_bank which, bool narrow);
void sim_figures_run(struct sim *sim, enum command_id id, const uint8_t *args);

/* keypad.c */
void sim_keypad_reset(struct sim *sim);
void sim_keypad_step(struct sim *sim);
void sim_keypad_set(struct sim *sim, char letter, bool down);
void sim_keypad_tap(struct sim *sim, char letter, usec_t duration);
void sim_keypad_before_reply(struct sim *sim, enum command_id id);
/* The oldest key in the buffer, with bit 7 set if there are more; or 0. */
uint8_t sim_keypad_poll(struct sim *sim);

/* bridge.c */
void sim_bridge_reset(struct sim *sim);
void sim_bridge_search(struct sim *sim);
void sim_bridge_transact(struct sim *sim, const uint8_t *args);
/* Removes the first of `packets`, and starts the search for the next device, if any. */
void sim_bridge_take_packet(struct sim *sim, struct message *packet);

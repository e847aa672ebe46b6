/* Time, power, and the way of a byte from the host to the firmware and back. */

#include <stdio.h>
#include <stdlib.h>

#include "lib/base/alloc.h"
#include "lib/protocol/baud.h"
#include "lib/sim/parts.h"

#define ADAFRUIT_BOOT_TIME MSEC(1250)

enum {
	BYTE_TIME = 40, /* a write to the screen's controller; it keeps up with the fastest wire */
	ALMOST_FULL = 0xFE,
	ALMOST_EMPTY = 0xFF,
	LONGEST_NAP = 16, /* bytes that may arrive between two looks */
};

static void fill_memory(struct sim_memory *memory, const struct model *model)
{
	const char *lines[] = { "Matrix Orbital", model->name };
	const size_t cols = model->size.cols;

	memory->settings = sim_settings_factory(model);
	memset(memory->startup_screen, ' ', sizeof(memory->startup_screen));
	for (size_t row = 0; row < ARRAY_SIZE(lines); row++)
		memcpy(&memory->startup_screen[row * cols], lines[row],
		       MIN(strlen(lines[row]), cols));
	for (enum sim_bank bank = BANK_HORIZONTAL; bank <= BANK_LARGE; bank++)
		sim_figures_factory(memory->banks[bank], bank, false);
}

static void boot(struct sim *sim)
{
	const struct sim_memory *memory = &sim->state.memory;
	const struct geometry size = memory->settings.size;

	sim->state.powered = true;
	sim_settings_adopt(sim, &memory->settings);
	sim_settings_start_timer(sim);
	sim_glass_clear(sim);
	sim_glass_load(sim, memory->banks[BANK_STARTUP]);
	for (int32_t i = 0; i < size.cols * size.rows; i++)
		sim_glass_put(sim, i % size.cols, i / size.cols, memory->startup_screen[i]);
}

/* USB holds the host's bytes back meanwhile, so none is lost. */
static void announce_adafruit(struct sim *sim)
{
	const struct sim_settings *settings = &sim->state.settings;
	char line[64];

	snprintf(line, sizeof(line), "%u BAUD %ux%u Contrast %u\r\n", (unsigned)settings->baud,
		 settings->size.cols, settings->size.rows, settings->contrast);
	for (const char *at = line; *at != '\0'; at++)
		sim_send(sim, (uint8_t)*at);
	sim_spend(sim, ADAFRUIT_BOOT_TIME);
	sim_forgive(sim, ADAFRUIT_BOOT_TIME, sim->now);
}

static void shut_down(struct sim *sim)
{
	struct sim_settings dead = sim->state.settings;

	dead.backlight = false;
	memset(dead.outputs, 0, sizeof(dead.outputs));
	sim_settings_adopt(sim, &dead);
	sim_glass_clear(sim);
	sim_keypad_reset(sim);
	sim_bridge_reset(sim);
	sim_wire_finish(&sim->to_host);
	buffer_finish(&sim->input);
	buffer_finish(&sim->i2c_replies);
	sim->state.powered = sim->state.remember = false;
	sim->parser.in_command = sim->said_full = sim->ignores_type = false;
	sim->busy_until = sim->now;
	sim->dark_at = USEC_NEVER;
}

struct sim *sim_create(const struct model *model)
{
	struct sim *sim = xnew(struct sim);

	sim->state.model = *model;
	sim->traits.buffer_size = DISPLAY_BUFFER_SIZE;
	sim->traits.byte_time = BYTE_TIME;
	sim->host_baud = DEFAULT_BAUD;
	fill_memory(&sim->state.memory, model);
	sim_keypad_reset(sim);
	boot(sim);
	return sim;
}

void sim_destroy(struct sim *sim)
{
	sim->observer = NULL;
	shut_down(sim);
	sim_wire_finish(&sim->from_host);
	free(sim);
}

void sim_power(struct sim *sim, bool on, usec_t now)
{
	sim_advance(sim, now);
	if (on == sim->state.powered)
		return;
	if (on)
		boot(sim);
	else
		shut_down(sim);
	if (on && sim_is_adafruit(sim))
		announce_adafruit(sim);
}

const struct sim_state *sim_state(const struct sim *sim)
{
	return &sim->state;
}

struct sim_traits *sim_traits(struct sim *sim)
{
	return &sim->traits;
}

void sim_reset_counters(struct sim *sim)
{
	sim->state.counters = (struct sim_counters){ 0 };
}

void sim_observe(struct sim *sim, struct sim_observer *observer)
{
	sim->observer = observer;
}

void sim_tell(struct sim *sim, enum sim_event_kind kind, size_t index, uint8_t value)
{
	if (sim->observer)
		sim->observer->saw(sim->observer,
				   (struct sim_event){ sim->now, kind, (uint8_t)index, value });
}

void sim_spend(struct sim *sim, usec_t time)
{
	sim->busy_until = MAX(sim->busy_until, sim->now) + time;
}

void sim_set_host_baud(struct sim *sim, uint32_t baud)
{
	sim->host_baud = MAX(baud, 1);
}

/* Over USB, the Adafruit backpack takes any rate. */
static uint32_t own_baud(const struct sim *sim, uint32_t host_baud)
{
	return sim_is_adafruit(sim) ? host_baud : sim->state.settings.baud;
}

usec_t sim_send(struct sim *sim, uint8_t byte)
{
	const bool selectable = model_can(&sim->state.model, CAN_PROTOCOL);

	if (selectable ? sim->state.settings.replies_on_i2c : sim->traits.on_i2c) {
		if (sim->i2c_replies.size < I2C_REPLY_BUFFER_SIZE)
			buffer_add(&sim->i2c_replies, (const char *)&byte, 1);
	} else if (!sim->traits.on_i2c) {
		return sim_wire_send(&sim->to_host, byte, own_baud(sim, sim->host_baud),
				     sim->now + sim->traits.latency);
	}
	return sim->now;
}

void sim_reply(struct sim *sim, enum command_id id, const uint8_t *bytes, size_t size)
{
	if (sim->traits.mute)
		return;
	sim_keypad_before_reply(sim, id);
	for (size_t i = 0; i < size; i++)
		sim_send(sim, bytes[i]);
}

bool sim_accept(struct sim *sim, uint8_t byte)
{
	struct sim_counters *counters = &sim->state.counters;

	if (sim->input.size >= sim->traits.buffer_size + sim->stretch)
		return false;
	counters->forgiven += sim->input.size >= sim->traits.buffer_size;
	buffer_add(&sim->input, (const char *)&byte, 1);
	counters->fullest = MAX(counters->fullest, (uint32_t)sim->input.size);
	return true;
}

static void receive(struct sim *sim)
{
	const struct sim_flight flight = sim_wire_take(&sim->from_host);
	const struct sim_settings *settings = &sim->state.settings;
	struct sim_counters *counters = &sim->state.counters;
	const uint32_t baud = own_baud(sim, flight.baud);

	if (!sim->state.powered)
		return;
	counters->received++;
	counters->garbled += !baud_compatible(flight.baud, baud);
	counters->overruns += !sim_accept(sim, sim_flight_heard(flight, baud));
	if (settings->flow_control &&
	    sim->input.size + settings->full_mark >= sim->traits.buffer_size) {
		counters->stops += !sim->said_full;
		sim->said_full = true;
		sim_send(sim, ALMOST_FULL);
	}
}

static void work(struct sim *sim)
{
	if (sim->bridge.packets.size > 0) {
		sim_bridge_step(sim);
		return;
	}

	const uint8_t byte = (uint8_t)sim->input.data[0];

	buffer_consume(&sim->input, 1);
	if (sim->said_full && sim->input.size <= sim->state.settings.empty_mark) {
		sim->said_full = false;
		if (!sim->traits.withholds_empty)
			sim_send(sim, ALMOST_EMPTY);
	}
	sim_spend(sim, sim->traits.byte_time);
	sim_firmware_take(sim, byte);
}

static void go_dark(struct sim *sim)
{
	struct sim_settings settings = sim->state.settings;

	settings.backlight = false;
	sim_settings_adopt(sim, &settings);
	sim->dark_at = USEC_NEVER;
}

static usec_t work_due(const struct sim *sim)
{
	return sim->input.size > 0 || sim->bridge.packets.size > 0 ? sim->busy_until : USEC_NEVER;
}

/* The next thing that the display does of its own accord. */
static usec_t own_deadline(const struct sim *sim)
{
	const usec_t timers = MIN(sim->keypad.due, sim->dark_at);

	return MIN(work_due(sim), timers);
}

void sim_advance(struct sim *sim, usec_t now)
{
	now = MAX(now, sim->now);
	for (;;) {
		const usec_t arrival = sim_wire_arrival(&sim->from_host, 0);
		const usec_t next = MIN(own_deadline(sim), arrival);

		if (next > now)
			break;
		sim->now = MAX(sim->now, next);
		if (next == work_due(sim))
			work(sim);
		else if (next == arrival)
			receive(sim);
		else if (next == sim->dark_at)
			go_dark(sim);
		else
			sim_keypad_step(sim);
	}
	sim->now = now;
}

/* What arrives is dated exactly however late we look, so only flow control needs every byte. */
usec_t sim_deadline(const struct sim *sim)
{
	const size_t nap = sim->state.settings.flow_control ? 1 : LONGEST_NAP;
	const usec_t in =
		sim_wire_arrival(&sim->from_host, CLAMP(sim->from_host.count, 1, nap) - 1);
	const usec_t out = sim_wire_arrival(&sim->to_host, 0);

	return MIN(own_deadline(sim), MIN(in, out));
}

size_t sim_backlog(const struct sim *sim)
{
	return sim->from_host.count + sim->input.size;
}

void sim_forgive(struct sim *sim, usec_t delay, usec_t now)
{
	sim->stretch += (size_t)(MIN(delay, SECONDS(10)) * sim->host_baud / 10 / SECONDS(1));
	sim->stretched_until = MAX(sim->stretched_until, now + delay);
}

void sim_write(struct sim *sim, const uint8_t *bytes, size_t size, usec_t now)
{
	const struct sim_settings *settings = &sim->state.settings;

	sim_advance(sim, now);
	if (now > sim->stretched_until &&
	    sim_backlog(sim) <= (settings->flow_control ? settings->empty_mark : 0U))
		sim->stretch = 0;
	for (size_t i = 0; i < size; i++)
		sim_wire_send(&sim->from_host, bytes[i], sim->host_baud, sim->now);
}

size_t sim_read(struct sim *sim, uint8_t *bytes, size_t capacity, usec_t now)
{
	size_t size = 0;

	sim_advance(sim, now);
	while (size < capacity && sim_wire_arrival(&sim->to_host, 0) <= now)
		bytes[size++] = sim_flight_heard(sim_wire_take(&sim->to_host), sim->host_baud);
	return size;
}

void sim_feed(struct sim *sim, const uint8_t *bytes, size_t size)
{
	const usec_t busy_until = sim->busy_until;

	for (size_t i = 0; i < size && sim->state.powered; i++) {
		sim_firmware_take(sim, bytes[i]);
		while (sim->bridge.packets.size > 0)
			sim_bridge_step(sim);
	}
	sim->busy_until = busy_until;
}

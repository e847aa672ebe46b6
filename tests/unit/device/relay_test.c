/*
 * A property test, judged at the pins of two displays. Output 1 is pulsed and output 2 has a
 * `max_on`, among saves, queries, reloads, silence and unplugging. The second display is inverted.
 *
 *   - No pin is on past its time, once its display can be written to.
 *   - No output is reported off while its pin is on.
 */

#include "tests/unit/device/fixture.h"

#define MAX_ON SECONDS(3)
#define TICK MSEC(10)
#define LATENESS MSEC(70)   /* the wire's backlog, and 64 blanks from identification */
#define RECOVERY SECONDS(5) /* to reopen a link, and to fill a start-up screen that was cut off */

enum { SEEDS = 150, STEPS = 60, TIMED_OUTPUTS = 2 };

static struct device *const device = &fixture.device;

static struct oracle {
	uint32_t seed;
	size_t current;
	usec_t exempt_until[DISPLAY_COUNT]; /* it has only just become possible to write to it */
	bool abandoned[DISPLAY_COUNT];      /* it was unplugged, and is no longer configured */
	struct relay {
		struct result request;
		bool pending;
		usec_t duration, off_by;
		usec_t misreported_since; /* 0 while the report is right */
	} relays[TIMED_OUTPUTS];
	struct result command;
	bool commanding;
} oracle;

static uint32_t pin_on_ticks;

static struct device_config config_of(size_t display, uint64_t *seed)
{
	const char *invert = display ? "yes" : "no";
	char text[256];

	snprintf(text, sizeof(text),
		 "device = /dev/ttyS%zu\nmodel = %s\ncheck_interval = 0.5\ndebounce = 0.0%u\n"
		 "[gpo hall 1]\ninvert = %s\n[gpo hall 2]\ninvert = %s\nmax_on = 3\n",
		 display, random_below(seed, 2) ? "auto" : "LK204-25", 1 + random_below(seed, 2),
		 invert, invert);
	return fixture_config(text);
}

static void release_pins(size_t display)
{
	const uint8_t off = display ? 0x57 : 0x56;

	sim_power(fixture.sims[display], false, clock_now());
	sim_power(fixture.sims[display], true, clock_now());
	sim_feed(fixture.sims[display], (const uint8_t[]){ 0xFE, off, 1, 0xFE, off, 2 }, 6);
}

static bool pin_is_on(size_t display, size_t index)
{
	sim_advance(fixture.sims[display], clock_now());
	return sim_state(fixture.sims[display])->settings.outputs[index] != (display == 1);
}

static void check_relay(size_t index)
{
	struct relay *relay = &oracle.relays[index];
	const usec_t now = clock_now();
	bool misreported = false;

	if (relay->pending && relay->request.calls > 0) {
		relay->pending = false;
		relay->off_by = relay->request.failed ? MAX(relay->off_by, relay->request.at)
						      : relay->request.at + relay->duration;
	}
	for (size_t display = 0; display < DISPLAY_COUNT; display++) {
		if (!pin_is_on(display, index) || oracle.abandoned[display] || relay->pending ||
		    now < oracle.exempt_until[display])
			continue;
		pin_on_ticks++;
		if (!fixture.unplugged[display] && now > relay->off_by + LATENESS)
			FAIL("seed %u: output %zu of display %zu is on too long", oracle.seed,
			     index + 1, display);
		/* A switching that failed may have reached the pin, and its caller was told. */
		misreported |= !device_output_is_on(device, index) && !relay->request.failed;
	}
	if (!misreported)
		relay->misreported_since = 0;
	else if (relay->misreported_since == 0)
		relay->misreported_since = now;
	else if (now > relay->misreported_since + TICK)
		FAIL("seed %u: output %zu is reported off, and is on", oracle.seed, index + 1);
}

static void wait_and_check(usec_t duration)
{
	for (const usec_t end = clock_now() + duration; clock_now() < end;) {
		fixture_run(TICK);
		for (size_t index = 0; index < TIMED_OUTPUTS; index++)
			check_relay(index);
	}
}

static void switch_on(uint8_t index, usec_t pulse)
{
	struct relay *relay = &oracle.relays[index];
	const struct result last = relay->request;
	struct fault fault;

	if (relay->pending)
		return;
	relay->duration = pulse > 0 ? pulse : MAX_ON;
	relay->pending =
		device_switch_output(device,
				     &(struct switching){
					     .index = index, .to = SWITCH_ON, .pulse = pulse },
				     result_waiter(&relay->request), &fault);
	if (!relay->pending)
		relay->request = last;
}

static void run_command(enum command_id id, size_t count, int32_t value)
{
	struct invocation invocation = { .id = id, .count = count };
	struct fault fault;

	if (!device_is_online(device) || (oracle.commanding && oracle.command.calls == 0))
		return;
	for (size_t i = 0; i < count; i++)
		invocation.values[i] = value;
	oracle.commanding = device_run_command(device, &invocation, false,
					       result_waiter(&oracle.command), &fault);
}

static void toggle_plug(void)
{
	const size_t display = oracle.current;

	if (device->presence.state == PRESENCE_LEAVING) /* whose link may be the other display's */
		return;
	fixture.unplugged[display] = !fixture.unplugged[display];
	if (!fixture.unplugged[display])
		oracle.exempt_until[display] = clock_now() + RECOVERY;
	else if (device->channel.link)
		wire_unplug(wire_of(device->channel.link));
}

static void reload(size_t display, uint64_t *seed)
{
	const struct device_config config = config_of(display, seed);
	const size_t old = oracle.current;

	if (display != old) {
		oracle.abandoned[old] =
			fixture.unplugged[old] || clock_now() < oracle.exempt_until[old];
		if (oracle.abandoned[display])
			release_pins(display);
		oracle.abandoned[display] = false;
		oracle.current = display;
	}
	device_reconfigure(device, &config);
}

static void step(uint64_t *seed)
{
	struct sim_traits *traits = sim_traits(fixture.sims[oracle.current]);
	const uint32_t choice = random_below(seed, 20);

	if (choice < 6)
		switch_on(0, MSEC(1 + random_below(seed, 4000)));
	else if (choice < 9)
		switch_on(1, 0);
	else if (choice < 12)
		run_command(CMD_SET_STARTUP_SCREEN, 80, 'a' + (int32_t)random_below(seed, 26));
	else if (choice < 14)
		run_command(CMD_READ_VERSION, 0, 0);
	else if (choice < 17)
		reload(random_below(seed, DISPLAY_COUNT), seed);
	else if (choice < 18 || (traits->mute && choice < 19))
		traits->mute = !traits->mute;
	else if (choice < 19 || fixture.unplugged[oracle.current])
		toggle_plug();
	wait_and_check(MSEC(random_below(seed, random_below(seed, 3) ? 100 : 3000)));
}

static void every_timed_output_ends_at_its_pin(void)
{
	for (uint32_t number = 1; number <= SEEDS; number++) {
		uint64_t seed = number;
		const struct device_config config = config_of(0, &seed);

		oracle = (struct oracle){ .seed = number };
		fixture_init("LK204-25");
		release_pins(1);
		device_init(device, &fixture.core, &config, fixture_source());
		for (size_t i = 0; i < STEPS; i++)
			step(&seed);
		if (fixture.unplugged[oracle.current])
			toggle_plug();
		wait_and_check(2 * RECOVERY);
		fixture_finish();
	}
	CHECK(pin_on_ticks > SEEDS * 100);
}

int main(void)
{
	RUN(every_timed_output_ends_at_its_pin);
}

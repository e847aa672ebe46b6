/*
 * A property test, judged at the pins of a simulated display over days of a fake clock. A
 * thermostat heats and cools a tank by a noisy reading, and a client switches three more outputs,
 * among lost probes, silence, replugs, reloads, restarts and crashes.
 *
 *   - No interlocked pair is ever on together.
 *   - No start comes within `min_off`, and none within `changeover` while one daemon runs.
 *   - No driven output is on without a reading, once its display can be written to.
 *   - `max_on` holds, on the same condition.
 */

#include "tests/unit/device/fixture.h"

#define RUN_TIME MINUTES(3 * 24 * 60)
#define LATENESS MSEC(100)
#define RECOVERY SECONDS(3) /* to reopen a link and identify the display */
#define TARGET 18.0

enum { SEEDS = 8 };
enum { HEATER, COMPRESSOR, UP, DOWN, DEFROST, OUTPUTS };

static const struct output_config outputs[OUTPUTS] = {
	[HEATER] = { .driver = "[thermostat]",
		     .max_on = MINUTES(7),
		     .min_on = MINUTES(2),
		     .min_off = MINUTES(1),
		     .changeover = MINUTES(10),
		     .interlock = 1 << COMPRESSOR,
		     .opposite = 1 << COMPRESSOR },
	[COMPRESSOR] = { .driver = "[thermostat]",
			 .min_on = MINUTES(3),
			 .min_off = MINUTES(5),
			 .changeover = MINUTES(10),
			 .interlock = 1 << HEATER | 1 << DEFROST,
			 .opposite = 1 << HEATER },
	[UP] = { .interlock = 1 << DOWN },
	[DOWN] = { .min_off = MINUTES(2), .interlock = 1 << UP },
	[DEFROST] = { .max_on = MINUTES(4), .interlock = 1 << COMPRESSOR },
};

static struct device *const device = &fixture.device;

static struct plant {
	uint32_t number;
	uint64_t seed;
	struct sim_observer observer;
	double celsius, ambient;
	usec_t lost_at; /* when the reading went missing; USEC_NEVER while there is one */
	usec_t writable_from, started_at;
	struct pin_record {
		bool on;
		usec_t since; /* 0 until it has changed */
	} pins[OUTPUTS];
} plant;

static struct {
	uint32_t starts[OUTPUTS], ended_by_max_on, ended_by_loss;
} seen;

#define VIOLATION(index, what) FAIL("seed %u: output %zu " what, plant.number, (size_t)(index) + 1)

static void check_start(size_t index, usec_t at)
{
	const usec_t since = plant.pins[index].since;
	/* Only for a driven output does `min_off` count from the daemon's start. */
	const bool counts = output_is_driven(&outputs[index]) || since > plant.started_at;

	if (since > 0 && counts && at < since + outputs[index].min_off - LATENESS)
		VIOLATION(index, "starts within min_off");
	for (size_t other = 0; other < OUTPUTS; other++) {
		const struct pin_record *pin = &plant.pins[other];

		if ((outputs[index].interlock & 1U << other) && pin->on)
			VIOLATION(index, "is on together with its interlocked output");
		if ((outputs[index].opposite & 1U << other) &&
		    pin->since > plant.started_at + MINUTES(1) &&
		    at < pin->since + outputs[index].changeover - LATENESS)
			VIOLATION(index, "starts within changeover");
	}
	seen.starts[index]++;
}

static void note_pin(size_t index, bool on, usec_t at)
{
	struct pin_record *pin = &plant.pins[index];

	if (on == pin->on)
		return;
	if (on)
		check_start(index, at);
	seen.ended_by_max_on += !on && index == HEATER && at >= pin->since + outputs[index].max_on;
	seen.ended_by_loss += !on && index == HEATER && at >= plant.lost_at &&
			      at < pin->since + outputs[index].min_on;
	*pin = (struct pin_record){ on, at };
}

static void saw(UNUSED struct sim_observer *observer, struct sim_event event)
{
	if (event.kind == SIM_OUTPUT && event.index < OUTPUTS)
		note_pin(event.index, event.value, event.at);
}

static void check_pins(void)
{
	const usec_t now = clock_now();

	sim_advance(fixture.sims[0], now);
	for (size_t index = 0; index < OUTPUTS; index++) {
		if (!plant.pins[index].on || now < plant.writable_from)
			continue;
		if (output_is_driven(&outputs[index]) && now - LATENESS > plant.lost_at)
			VIOLATION(index, "is on without a reading");
		if (now - LATENESS > usec_after(plant.pins[index].since, outputs[index].max_on))
			VIOLATION(index, "is on past max_on");
	}
}

static bool chance(uint32_t one_in)
{
	return random_below(&plant.seed, one_in) == 0;
}

static void regulate(void)
{
	const double reading = plant.celsius + (random_below(&plant.seed, 81) - 40.0) / 100;

	for (size_t index = HEATER; index <= COMPRESSOR; index++)
		device_drive_output(device, index,
				    plant.lost_at != USEC_NEVER
					    ? DEMAND_UNKNOWN
					    : demand_for_target(device_output_demand(device, index),
								index == HEATER ? HEATS : COOLS,
								reading, TARGET, 0.5));
}

static void let_time_pass(usec_t duration)
{
	const double minutes = usec_to_seconds(duration) / 60;

	fixture_run(duration);
	buffer_truncate(&fixture.sent, 0);
	check_pins();
	plant.celsius += minutes * ((plant.ambient - plant.celsius) / 200 +
				    0.12 * (plant.pins[HEATER].on - plant.pins[COMPRESSOR].on));
}

/* Another `model` closes the link and opens it again. */
static struct device_config make_config(void)
{
	char text[128];

	snprintf(text, sizeof(text),
		 "device = /dev/ttyS0\nmodel = %s\ncheck_interval = 30\nrepaint_interval = 600\n"
		 "probe_interval = 0\n",
		 chance(2) ? "auto" : "LK204-25");

	struct device_config config = fixture_config(text);

	memcpy(config.outputs, outputs, sizeof(outputs));
	return config;
}

static void expect_recovery(void)
{
	plant.writable_from = fixture.unplugged[0] ? USEC_NEVER : clock_now() + RECOVERY;
}

static void start_daemon(const enum saved_output saved[OUTPUTS])
{
	const struct device_config config = make_config();

	memset(device, 0, sizeof(*device));
	device_init(device, &fixture.core, &config, fixture_source());
	for (size_t index = 0; saved && index < OUTPUTS; index++)
		device_restore_output(device, index, saved[index]);
	plant.started_at = clock_now();
	expect_recovery();
}

static void restart(bool crashes)
{
	enum saved_output saved[OUTPUTS];
	struct result stopped;

	if (!crashes) {
		device_stop(device, result_waiter(&stopped));
		RUN_UNTIL(stopped.calls > 0);
	}
	for (size_t index = 0; index < OUTPUTS; index++)
		saved[index] = device_saved_output(device, index);
	device_finish(device);
	plant.writable_from = USEC_NEVER;
	let_time_pass(MSEC(10 + random_below(&plant.seed, 20000)));
	start_daemon(saved);
}

static void toggle_plug(void)
{
	fixture.unplugged[0] = !fixture.unplugged[0];
	expect_recovery();
	if (!fixture.unplugged[0])
		return;
	if (device->channel.link)
		wire_unplug(wire_of(device->channel.link));
	if (chance(2)) { /* on USB the power goes too */
		sim_power(fixture.sims[0], false, clock_now());
		sim_power(fixture.sims[0], true, clock_now());
		for (size_t index = 0; index < OUTPUTS; index++)
			note_pin(index, false, clock_now());
	}
}

static void request_some(void)
{
	struct fault fault;

	do {
		const enum switch_to to = random_below(&plant.seed, 3);
		const struct switching switching = {
			.index = (uint8_t)random_below(&plant.seed, OUTPUTS),
			.to = to,
			.pulse = to == SWITCH_ON && chance(3) ? SECONDS(20) : 0,
		};
		const bool accepted = device_switch_output(device, &switching, NULL, &fault);

		if (output_is_driven(&outputs[switching.index]))
			CHECK(!accepted && fault.kind == FAULT_DENIED);
		else
			CHECK(accepted || to != SWITCH_OFF);
	} while (chance(2));
}

static void disturb(void)
{
	struct sim_traits *traits = sim_traits(fixture.sims[0]);

	if (chance(plant.lost_at == USEC_NEVER ? 80 : 5))
		plant.lost_at = plant.lost_at == USEC_NEVER ? clock_now() : USEC_NEVER;
	if (chance(60))
		request_some();
	if (chance(fixture.unplugged[0] ? 4 : 300))
		toggle_plug();
	if (chance(traits->mute ? 6 : 1000))
		traits->mute = !traits->mute;
	if (chance(400))
		restart(chance(2));
	if (chance(200)) {
		const struct device_config config = make_config();

		device_reconfigure(device, &config);
		expect_recovery();
	}
	if (chance(500))
		plant.ambient = 4 + random_below(&plant.seed, 30);
}

static void a_plant_is_safe_at_its_pins(void)
{
	for (uint32_t number = 1; number <= SEEDS; number++) {
		plant = (struct plant){ .number = number,
					.seed = number,
					.observer.saw = saw,
					.celsius = TARGET,
					.lost_at = USEC_NEVER };
		fixture_init("LK204-25");
		sim_observe(fixture.sims[0], &plant.observer);
		start_daemon(NULL);
		for (const usec_t end = clock_now() + RUN_TIME; clock_now() < end;) {
			disturb();
			regulate();
			let_time_pass(chance(5) ? 1 + random_below(&plant.seed, 5000)
						: MSEC(random_below(&plant.seed, 30000)));
		}
		fixture_finish();
	}
	for (size_t index = 0; index < OUTPUTS; index++)
		CHECK(seen.starts[index] > SEEDS * 20);
	CHECK(seen.ended_by_max_on > SEEDS);
	CHECK(seen.ended_by_loss > SEEDS);
}

int main(void)
{
	RUN(a_plant_is_safe_at_its_pins);
}

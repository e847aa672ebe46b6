/* The device's state machine, with all of its parts. */

#include "tests/unit/device/fixture.h"

static struct device *const device = &fixture.device;

static bool shows(size_t row, const char *text)
{
	return memcmp(fixture_display()->cells[row], text, strlen(text)) == 0;
}

static void start(const char *config)
{
	fixture_init("LK204-25");
	frame_put_char(&fixture.frame, 0, 0, '!');
	fixture_start(config);
}

static void pulse(usec_t duration)
{
	struct fault fault;

	CHECK(device_switch_output(device, &(struct switching){ 0, SWITCH_ON, duration, false },
				   NULL, &fault));
	RUN_UNTIL(device_output_is_on(device, 0));
}

/* From the start to ONLINE, and at 150 ms a reload that leads through LEAVING. */
static void play_until(usec_t end)
{
	const struct device_config other = fixture_config("model = LK204-25");

	start("");
	fixture_run(MIN(end, MSEC(150)));
	if (end <= MSEC(150))
		return;
	pulse(MINUTES(10));
	device_reconfigure(device, &other);
	fixture_run(end - MSEC(151));
}

static void it_recovers_from_a_link_failure_in_every_state(void)
{
	uint32_t states = 0;

	for (usec_t time = MSEC(1); time < MSEC(300); time += MSEC(1)) {
		play_until(time);
		states |= 1U << device->presence.state;
		if (device->channel.link)
			wire_unplug(wire_of(device->channel.link));
		fixture_run(SECONDS(2));
		CHECK(device_is_online(device) && shows(0, "! "));
		CHECK(!device_output_is_on(device, 0) && !fixture_display()->settings.outputs[0]);
		CHECK_INT(fixture.events[EVENT_ONLINE] % 2, 1);
		fixture_finish();
	}
	CHECK_INT(states, (1 << PRESENCE_STOPPED) - 1);
}

static void it_stops_within_a_second_in_every_state(void)
{
	for (usec_t time = 0; time < MSEC(300); time += MSEC(1)) {
		struct result stopped;

		play_until(time);
		device_stop(device, result_waiter(&stopped));
		fixture_run(SECONDS(1));
		CHECK(stopped.calls == 1 && !device->channel.link);
		CHECK(!fixture_display()->settings.outputs[0]);
		fixture_finish();
	}
}

static void a_silent_display_is_told_so_and_its_pulse_ends_on_time(void)
{
	start("check_interval = 1");
	RUN_UNTIL(device_is_online(device));
	pulse(SECONDS(20));
	sim_traits(fixture.sims[0])->mute = true;
	fixture_run(SECONDS(20) - MSEC(5));
	CHECK(!device_is_online(device) && fixture_display()->settings.outputs[0]);
	fixture_run(MSEC(50));
	CHECK(!device_output_is_on(device, 0) && !fixture_display()->settings.outputs[0]);
	RUN_UNTIL(shows(0, "No answer") && shows(1, "checking wires"));
	sim_traits(fixture.sims[0])->mute = false;
	RUN_UNTIL(shows(0, "!        "));
	fixture_finish();
}

static void after_a_crash_a_silent_display_still_gets_its_off(void)
{
	start("model = LK204-25");
	sim_feed(fixture.sims[0], (const uint8_t *)"\xFE\x57\x01\xFE\x57\x02", 6);
	sim_traits(fixture.sims[0])->mute = true;
	device->outputs.all[0].used = true; /* as the state file would have it */
	fixture_run(MSEC(500));
	CHECK(!fixture_display()->settings.outputs[0] && fixture_display()->settings.outputs[1]);
	fixture_finish();
}

/* Presses overlap every stage of the checks and the repaints. */
static void continuous_typing_arrives_whole_and_in_order(void)
{
	static const struct {
		const char *device;
		usec_t latency,
			hold; /* a key is up for as long as it was down, or a little longer */
	} links[] = { { "/dev/ttyS0", 0, MSEC(20) },
		      { "/dev/ttyS0", MSEC(16), MSEC(20) },
		      { "/dev/ttyS0", MSEC(50), MSEC(90) },
		      { "/dev/i2c-1", 0, MSEC(20) } };
	uint64_t seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(links); i++) {
		struct buffer typed = { 0 };
		char config[128];

		snprintf(
			config, sizeof(config),
			"device = %s\ncheck_interval = 0.01\nrepaint_interval = 0.3\ndebounce = 0.007",
			links[i].device);
		start(config);
		sim_traits(fixture.sims[0])->latency = links[i].latency;
		fixture_run(SECONDS(1));
		for (size_t count = 0; count < 500; count++) {
			const uint32_t key = random_below(&seed, KEY_COUNT);

			buffer_printf(&typed, "%c%c", 'A' + key, 'a' + key);
			wire_tap(wire_of(device->channel.link), (char)('A' + key), links[i].hold);
			fixture_run(2 * links[i].hold + random_below(&seed, MSEC(20)));
		}
		fixture_run(SECONDS(1));
		CHECK_STRING(buffer_string(&fixture.keys), buffer_string(&typed));
		CHECK(device->channel.counters.commands > 50 && device->presence.connections == 1);
		buffer_finish(&typed);
		fixture_finish();
	}
}

int main(void)
{
	RUN(it_recovers_from_a_link_failure_in_every_state);
	RUN(it_stops_within_a_second_in_every_state);
	RUN(a_silent_display_is_told_so_and_its_pulse_ends_on_time);
	RUN(after_a_crash_a_silent_display_still_gets_its_off);
	RUN(continuous_typing_arrives_whole_and_in_order);
}

/* What each part of a device does, seen on the wire and in the events. */

#include "tests/unit/device/fixture.h"

#define PROBE "28-0000075a3f1c"

static struct device *const device = &fixture.device;

/* Leaves the display set up and drawn. */
static void come_online(const char *config)
{
	fixture_start(config);
	RUN_UNTIL(device_is_online(device));
	fixture_run(MSEC(500));
}

static void start(const char *model, const char *config)
{
	fixture_init(model);
	come_online(config);
	buffer_truncate(&fixture.sent, 0);
}

static size_t count_sent(const char *bytes)
{
	size_t count = 0;

	for (size_t at = 0; at + strlen(bytes) <= fixture.sent.size; at++)
		count += memcmp(&fixture.sent.data[at], bytes, strlen(bytes)) == 0;
	return count;
}

static void saved_info_keeps_a_budget_of_saves(void)
{
	start("LK204-25", "");
	for (size_t i = 0; i < SAVES_AT_ONCE; i++)
		CHECK(saved_info_spend_save(device, clock_now()));
	CHECK(!saved_info_spend_save(device, clock_now() + SAVE_INTERVAL - 1));
	CHECK_INT(saved_info_next_save(device), clock_now() + SAVE_INTERVAL);
	CHECK(saved_info_spend_save(device, clock_now() + SAVE_INTERVAL));
	CHECK_INT(fixture.events[EVENT_SAVE_NOW], SAVES_AT_ONCE + 1);
	fixture_finish();
}

static void keypad_holds_releases_and_keeps_a_secret(void)
{
	start("LK204-25", "");
	keypad_start(device);
	keypad_receive(device, 'A', false); /* before the setup no release will come */
	keypad_setup_sent(device);
	keypad_receive(device, 'B', false);
	keypad_receive(device, 'B', false);
	keypad_receive(device, '!', false);
	fixture_run(SECONDS(1));
	CHECK(fixture.sent.size > 80); /* the second B, with no release, caused a repaint */
	device_hide_keys(device, true);
	device_hide_keys(device, false);
	keypad_expire_secret(device);
	CHECK(device->keypad.secret);
	keypad_stop(device);
	keypad_expire_secret(device);
	CHECK(!device->keypad.secret);
	CHECK_STRING(buffer_string(&fixture.keys), "AaBbB_b");
	fixture_finish();
}

static void outputs_end_a_pulse_before_a_save_and_report_it_after(void)
{
	struct job save = { .saves = true, .message.size = 80 };
	struct result result;
	struct fault fault;

	start("LK204-25", "[gpo hall 2]\ninvert = yes");
	CHECK(device_switch_output(device,
				   &(struct switching){
					   .index = 1, .to = SWITCH_ON, .pulse = MSEC(300) },
				   result_waiter(&result), &fault));
	channel_add(&device->channel, &save);
	fixture_run(MSEC(301));
	CHECK_SENT("FE 56 02");
	CHECK_INT(result.first_byte, 1);
	RUN_UNTIL(fixture.sent.size > 0);
	CHECK_BYTES((const uint8_t *)fixture.sent.data, 3, "FE 57 02");
	CHECK_INT(fixture.events[EVENT_GPO], 1);
	RUN_UNTIL(device_queued(device) == 0);
	CHECK(!device_output_is_on(device, 1) && fixture.events[EVENT_GPO] == 2);
	fixture_finish();
}

static void settings_cap_the_brightness_unless_it_would_be_saved(void)
{
	for (size_t saves = 0; saves <= 1; saves++) {
		start(saves ? "Adafruit" : "LK204-25", saves ? "model = Adafruit" : "");

		const uint32_t budget = device_status(device).saves_left;

		CHECK_INT(fixture_display()->settings.brightness, 255);
		device_set_lighting(device, LIGHTING_AS_SET, 0x10);
		fixture_run(MSEC(100));
		CHECK_SENT(saves ? "" : "FE 99 10");
		CHECK_INT(device_setting(device, SETTING_BRIGHTNESS), 255);
		device_set(device, SETTING_CONTRAST, 128); /* the default, but now chosen */
		fixture_run(SECONDS(3));
		CHECK_SENT(saves ? "FE 50 80" : "");
		CHECK_INT(device_status(device).saves_left, budget - saves);
		fixture_finish();
	}
}

static void add_probe(double celsius)
{
	struct onewire_address address;

	CHECK(onewire_parse_id(PROBE, &address));
	sim_set_probe(fixture.sims[0], &address, celsius);
}

static void probes_apply_the_offset_also_at_a_reload(void)
{
	fixture_init("LK204-25");
	add_probe(21.3125);
	come_online("[probe hall " PROBE "]\noffset = -0.4");
	RUN_UNTIL(!device_probe(device, 0)->error);
	CHECK(device_probe(device, 0)->celsius == 20.9125);
	fixture.config.probes[0].offset = 1;
	device_reconfigure(device, &fixture.config);
	CHECK(device_probe(device, 0)->celsius == 22.3125);
	fixture_finish();
}

static void a_reading_lasts_for_three_intervals_while_the_wire_is_held_up(void)
{
	fixture_init("LK204-25");
	add_probe(20);
	come_online("probe_interval = 10");
	RUN_UNTIL(fixture.events[EVENT_PROBE_READ] == 2); /* although the two are equal */

	const struct probe *probe = device_probe(device, 0);
	const uint32_t changes = fixture.events[EVENT_PROBE];

	device->channel.stopped_until = clock_now() + MINUTES(1);
	fixture_run(probe->read_at + SECONDS(30) - MSEC(1) - clock_now());
	CHECK(!probe->error && fixture.events[EVENT_PROBE] == changes);
	fixture_run(MSEC(2));
	CHECK(probe->error && fixture.events[EVENT_PROBE] == changes + 1 &&
	      device_is_online(device));
	RUN_UNTIL(!probe->error);
	fixture_finish();
}

/* Each of these would be a write to the memory of a sketch that poses as the model. */
static size_t count_settings(void)
{
	return count_sent("\xFE\x50") + count_sent("\xFE\x52") + count_sent("\xFE\x99") +
	       count_sent("\xFE\x42");
}

static void repaints_repeat_no_setting_that_an_inferred_model_might_save(void)
{
	struct model model;
	size_t spared = 0;

	for (size_t i = 0; model_at(&model, i); i++) {
		if (model.documented || model.dialect == DIALECT_MODERN ||
		    model.dialect == DIALECT_24_USB)
			continue;
		start(model.name, "");
		fixture_run(MINUTES(5));
		CHECK(count_sent("\xFE\x47\x01\x02") >= 4);
		CHECK_INT(count_settings(), 0);
		spared++;
		fixture_finish();
	}
	CHECK(spared > 25);
}

static void signs_of_a_reset_repeat_the_settings_within_half_of_the_budget(void)
{
	start("LK204-25-classic", "");
	for (size_t i = 0; i < 2 * SAVES_AT_ONCE; i++) {
		keypad_receive(device, 'A', false); /* with no release, as after a power cut */
		fixture_run(SECONDS(11));
	}
	CHECK_INT(count_sent("\xFE\x52"), SAVES_AT_ONCE / 2);
	fixture_finish();
}

static void a_new_device_is_not_assumed_to_have_the_old_ones_lock(void)
{
	const struct device_config other = fixture_config("device = /dev/ttyS1");
	struct fault fault;

	start("LK204-25", "");
	saved_info_set_lock(device, LOCK_TEXT | LOCK_SETTINGS);
	frame_put_char(&fixture.frame, 0, 0, '!');
	device_reconfigure(device, &other);
	fixture_run(SECONDS(2));
	CHECK(device_allows(device, CMD_GPO_ON, &fault));
	CHECK_INT(sim_state(fixture.sims[1])->cells[0][0], '!');
	fixture_finish();
}

static void probes_search_old_firmware_only_once(void)
{
	fixture_init("LK204-25-classic");
	sim_traits(fixture.sims[0])->no_bridge = true;
	come_online("");
	fixture_run(MINUTES(30));
	device_reconfigure(device, &fixture.config);
	fixture_run(MINUTES(30));
	CHECK_INT(count_sent("\xFE\xC8"), 1);
	fixture_finish();
}

static void identify_finds_the_rate_and_keeps_the_key(void)
{
	fixture_init("LK202-25-USB");
	sim_set_baud(fixture.sims[0], 57600);
	sim_key_ahead(fixture.sims[0], 'A', CMD_READ_MODULE_TYPE);
	come_online("baud = auto");
	CHECK(device->model.type == 'U' && device->model.firmware == 0x57);
	CHECK_INT(device_status(device).params.baud, 57600);
	CHECK_STRING(buffer_string(&fixture.keys), "Aa");
	fixture_finish();
}

static void setup_for_a_clone_is_short_and_not_repeated(void)
{
	fixture_init("generic");
	come_online("model = generic\nsize = 20x2");
	CHECK_BYTES((const uint8_t *)fixture.sent.data, 17,
		    "FE 52 FE 4B FE 54 FE 42 00 FE 99 FF FE 47 01 01 20");
	buffer_truncate(&fixture.sent, 0);
	fixture_run(SECONDS(10));
	CHECK_INT(fixture.sent.size, 3 * 2 * (4 + 20)); /* three repaints of two rows */
	fixture_finish();
}

static void painter_sends_the_difference_and_the_frames_cursor(void)
{
	start("LK204-25", "");
	frame_put_char(&fixture.frame, 9, 1, 'x');
	fixture.frame.cursor = 29;
	fixture.frame.cursor_style = CURSOR_BLOCK;
	device_invalidate_frame(device);
	fixture_run(MSEC(100));
	CHECK_SENT("FE 4B FE 53 FE 47 0A 02 78 FE 4C");
	fixture_finish();
}

static void watchdog_expires_unless_the_model_ignores_checks(void)
{
	for (size_t usb = 0; usb <= 1; usb++) {
		start(usb ? "LK202-24-USB" : "LK204-25", "probe_interval = 0");
		sim_traits(fixture.sims[0])->mute = true;
		if (usb)
			fixture_run(MINUTES(2));
		else
			RUN_UNTIL(!device_is_online(device));
		CHECK_INT(device_is_online(device), usb);
		CHECK_INT(device_status(device).counters.timeouts, usb ? 1 : 3);
		fixture_finish();
	}
}

static void run_command(enum command_id id, int32_t value)
{
	struct result result;
	struct fault fault;

	CHECK(device_run_command(device, &(struct invocation){ id, { value }, 1 }, true,
				 result_waiter(&result), &fault));
	RUN_UNTIL(result.calls > 0);
}

static void raw_skips_a_save_only_if_it_would_change_nothing(void)
{
	start("LK204-25", "");
	run_command(CMD_SAVE_CONTRAST, 7);
	run_command(CMD_SAVE_CONTRAST, 7);
	device_set(device, SETTING_CONTRAST, 9);
	fixture_run(MSEC(100));
	run_command(CMD_SAVE_CONTRAST, 7);
	CHECK_SENT("FE 91 07 FE 50 09 FE 91 07");
	CHECK_INT(device_setting(device, SETTING_CONTRAST), 7);
	fixture_finish();
}

int main(void)
{
	RUN(saved_info_keeps_a_budget_of_saves);
	RUN(keypad_holds_releases_and_keeps_a_secret);
	RUN(outputs_end_a_pulse_before_a_save_and_report_it_after);
	RUN(settings_cap_the_brightness_unless_it_would_be_saved);
	RUN(probes_apply_the_offset_also_at_a_reload);
	RUN(a_reading_lasts_for_three_intervals_while_the_wire_is_held_up);
	RUN(repaints_repeat_no_setting_that_an_inferred_model_might_save);
	RUN(signs_of_a_reset_repeat_the_settings_within_half_of_the_budget);
	RUN(a_new_device_is_not_assumed_to_have_the_old_ones_lock);
	RUN(probes_search_old_firmware_only_once);
	RUN(identify_finds_the_rate_and_keeps_the_key);
	RUN(setup_for_a_clone_is_short_and_not_repeated);
	RUN(painter_sends_the_difference_and_the_frames_cursor);
	RUN(watchdog_expires_unless_the_model_ignores_checks);
	RUN(raw_skips_a_save_only_if_it_would_change_nothing);
}

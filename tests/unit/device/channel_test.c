#include "tests/unit/device/fixture.h"

static struct channel *const channel = &fixture.channel;

struct test_job {
	struct job job;
	struct result result;
};

static void on_done(struct job *job, const struct answer *answer)
{
	result_record(&container_of(job, struct test_job, job)->result, answer);
}

/* `job` has the flags. A command that takes an argument gets 1. */
static void add(struct test_job *test, enum command_id id, struct job job)
{
	*test = (struct test_job){ .job = job };
	test->job.done = on_done;
	test->job.reply_size = commands[id].reply_size;
	if (command_is_answered(id))
		test->job.expects = commands[id].flags & PACKETS ? EXPECT_PACKETS : EXPECT_BARE;
	message_add(&test->job.message, id, &(uint8_t){ 1 }, commands[id].args[0].name != NULL);
	channel_add(channel, &test->job);
}

static uint8_t ask(enum command_id id)
{
	struct test_job query;

	add(&query, id, (struct job){ 0 });
	RUN_UNTIL(query.result.calls > 0);
	CHECK(!query.result.failed);
	return query.result.first_byte;
}

static void open_serial(void)
{
	fixture_init("LK204-25");
	fixture_open("");
	channel->keys_live = true;
}

static void receive(uint8_t byte)
{
	wire_add_noise(wire_of(channel->link), &byte, 1);
	fixture_run(MSEC(1));
}

static void request_dots(void)
{
	channel_enable_frames(channel, true);
	channel_request_frame(channel);
}

static void jobs_go_in_order_but_for_the_urgent(void)
{
	struct test_job jobs[3];

	open_serial();
	add(&jobs[0], CMD_GPO_ON, (struct job){ 0 });
	add(&jobs[1], CMD_GO_HOME, (struct job){ 0 });
	add(&jobs[2], CMD_GPO_OFF, (struct job){ .urgent = true });
	fixture_run(MSEC(3));
	CHECK_SENT("FE 56 01 FE 57 01 FE 48");
	CHECK(jobs[2].result.calls == 1 && jobs[1].result.calls == 0); /* still on the wire */
	RUN_UNTIL(channel->count == 0);
	fixture_finish();
}

static void a_job_overtakes_a_frame_and_a_sync_waits_for_it(void)
{
	struct test_job job;
	struct result synced;

	open_serial();
	request_dots();
	channel_sync(channel, result_waiter(&synced));
	fixture_run(MSEC(20));
	CHECK(fixture.sent.size <= 39 + PACER_LEAD);
	add(&job, CMD_GPO_ON, (struct job){ 0 });
	fixture_run(MSEC(16));
	CHECK(job.result.calls == 1 && synced.calls == 0);
	RUN_UNTIL(synced.calls > 0);
	CHECK_INT(fixture_display()->counters.received, 203);
	fixture_finish();
}

static void a_key_just_ahead_of_each_reply_is_a_key(void)
{
	static const struct {
		enum command_id query, ahead_of;
		uint8_t reply;
	} cases[] = {
		{ CMD_READ_VERSION, CMD_READ_VERSION, 0x57 },
		{ CMD_READ_VERSION, CMD_POLL_KEY, 0x57 },
		{ CMD_READ_MODULE_TYPE, CMD_READ_MODULE_TYPE, 0x09 },
		{ CMD_READ_CUSTOMER_DATA, CMD_READ_CUSTOMER_DATA, 0 },
		{ CMD_ONEWIRE_SEARCH, CMD_ONEWIRE_SEARCH, ONEWIRE_NO_DEVICE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		open_serial();
		sim_key_ahead(fixture.sims[0], 'W', cases[i].ahead_of);
		CHECK_INT(ask(cases[i].query), cases[i].reply);
		fixture_run(MSEC(20));
		CHECK_STRING(buffer_string(&fixture.keys), "W");
		fixture_finish();
	}
}

static void a_late_reply_is_no_key_and_no_later_reply(void)
{
	struct test_job query;

	open_serial();
	add(&query, CMD_READ_VERSION, (struct job){ 0 });
	RUN_UNTIL(channel->exchange.query.stage == STAGE_ASKING);
	sim_traits(fixture.sims[0])->latency = MSEC(500);
	RUN_UNTIL(query.result.calls > 0);
	sim_traits(fixture.sims[0])->latency = 0;
	CHECK(query.result.failed);
	fixture_run(SECONDS(2));
	CHECK_INT(ask(CMD_READ_MODULE_TYPE), 0x09);
	CHECK_INT(fixture.keys.size, 0);
	fixture_finish();
}

/* Polls of the last query are still open, so one 00 does not show that the wire is quiet. */
static void a_pause_between_the_answers_to_polls_gives_no_wrong_reply(void)
{
	struct test_job query;

	open_serial();
	ask(CMD_READ_MODULE_TYPE);
	add(&query, CMD_READ_VERSION, (struct job){ 0 });
	fixture_run(MSEC(2));
	sim_advance(fixture.sims[0], clock_now()); /* the first poll has been answered */
	sim_traits(fixture.sims[0])->latency = MSEC(200);
	RUN_UNTIL(query.result.calls > 0);
	CHECK_INT(query.result.first_byte, 0x57);
	CHECK_INT(fixture.keys.size, 0);
	fixture_finish();
}

static void polls_that_are_never_answered_are_waited_for_only_once(void)
{
	open_serial();
	sim_traits(fixture.sims[0])->strict_polls = true;
	ask(CMD_READ_VERSION);
	ask(CMD_READ_VERSION);

	const usec_t start = clock_now();

	CHECK_INT(ask(CMD_READ_VERSION), 0x57);
	CHECK(clock_now() - start < MSEC(100));
	fixture_finish();
}

static void a_lost_ff_costs_a_second_and_a_repaint(void)
{
	open_serial();
	channel->flow_control = true;
	receive(ALMOST_FULL);
	request_dots();
	fixture_run(MSEC(990));
	CHECK(fixture.sent.size == 0 && fixture.suspicions == 0);
	fixture_run(MSEC(20));
	CHECK(fixture.sent.size > 0 && fixture.suspicions == 1);
	receive(ALMOST_FULL);
	receive(ALMOST_EMPTY);
	fixture_run(MSEC(120));
	CHECK(fixture.sent.size == 200 && fixture.suspicions == 1);
	fixture_finish();
}

static void a_save_does_not_run_past_the_deadline(void)
{
	struct test_job save;

	open_serial();
	channel_set_save_deadline(channel, clock_now() + MSEC(20));
	add(&save, CMD_SAVE_CONTRAST, (struct job){ .saves = true });
	fixture_run(SECONDS(1));
	CHECK_SENT("");
	channel_set_save_deadline(channel, clock_now() + MSEC(40));
	fixture_run(MSEC(40));
	CHECK_SENT("FE 91 01");
	CHECK_INT(save.result.calls, 1);
	fixture_finish();
}

static void an_urgent_job_does_not_wait_for_a_timeout(void)
{
	for (size_t exclusive = 0; exclusive <= 1; exclusive++) {
		struct test_job query;
		struct test_job off;

		open_serial();
		wire_of(channel->link)->hushed = true;
		add(&query, CMD_READ_VERSION, (struct job){ .exclusive = exclusive });
		fixture_run(MSEC(50));
		add(&off, CMD_GPO_OFF, (struct job){ .urgent = true });
		fixture_run(MSEC(5));
		CHECK_INT(off.result.calls, !exclusive);
		RUN_UNTIL(channel->count == 0);
		CHECK(query.result.failed && !off.result.failed);
		fixture_finish();
	}
}

static void a_new_rate_waits_for_the_bytes_on_the_wire(void)
{
	open_serial();
	request_dots();
	fixture_run(MSEC(1));
	channel_set_params(channel, (struct link_params){ 9600, DEFAULT_I2C_ADDRESS });
	fixture_run(MSEC(10));
	CHECK(fixture.sent.size == PACER_LEAD && channel->link->config.baud == 19200);
	fixture_run(MSEC(3));
	CHECK(fixture.sent.size > PACER_LEAD && channel->link->config.baud == 9600);
	fixture_finish();
}

static void i2c_replies_stay_in_step_however_late(void)
{
	static const usec_t latencies[] = { 0, MSEC(8), MSEC(300), MSEC(30), MSEC(600), 0 };
	struct test_job query;

	fixture_init("LK204-25");
	sim_traits(fixture.sims[0])->acks_when_busy = true;
	fixture_open("device = /dev/i2c-1");
	sim_feed(fixture.sims[0], (const uint8_t *)"\xFE\xA0\0\xFE\x4F\xFE\x34WWWWWWWWWWWWWWWW",
		 23);
	channel->exchange.marker = (struct marker){ .reply = { 0x09, 0x57 } };
	for (size_t i = 0; i < ARRAY_SIZE(latencies); i++) {
		sim_traits(fixture.sims[0])->latency = latencies[i];
		add(&query, i % 2 ? CMD_READ_CUSTOMER_DATA : CMD_READ_VERSION, (struct job){ 0 });
		RUN_UNTIL(query.result.calls > 0);
		CHECK_INT(query.result.first_byte, latencies[i] < MSEC(400) ? 'W' : 0);
	}
	CHECK_INT(ask(CMD_READ_MODULE_TYPE), 0x09);
	CHECK_INT(fixture.keys.size, 0);
	fixture_finish();
}

static void each_job_ends_once_whenever_the_link_fails(void)
{
	uint32_t failures = 0;

	for (usec_t delay = 0; delay < MSEC(180); delay += 700) {
		struct test_job jobs[3];
		struct result synced;

		open_serial();
		request_dots();
		add(&jobs[0], CMD_READ_VERSION, (struct job){ 0 });
		add(&jobs[1], CMD_SAVE_CONTRAST, (struct job){ .saves = true });
		add(&jobs[2], CMD_GO_HOME, (struct job){ .after_frame = true });
		channel_sync(channel, result_waiter(&synced));
		fixture_run(delay);
		wire_unplug(wire_of(channel->link));
		CHECK(synced.calls == 1 && channel->count == 0);
		for (size_t i = 0; i < ARRAY_SIZE(jobs); i++)
			CHECK_INT(jobs[i].result.calls, 1);
		failures |= 1U << (jobs[0].result.failed + jobs[1].result.failed +
				   jobs[2].result.failed);
		fixture_finish();
	}
	CHECK_INT(failures, 0xF); /* from all three jobs to none */
}

int main(void)
{
	RUN(jobs_go_in_order_but_for_the_urgent);
	RUN(a_job_overtakes_a_frame_and_a_sync_waits_for_it);
	RUN(a_key_just_ahead_of_each_reply_is_a_key);
	RUN(a_late_reply_is_no_key_and_no_later_reply);
	RUN(a_pause_between_the_answers_to_polls_gives_no_wrong_reply);
	RUN(polls_that_are_never_answered_are_waited_for_only_once);
	RUN(a_lost_ff_costs_a_second_and_a_repaint);
	RUN(a_save_does_not_run_past_the_deadline);
	RUN(an_urgent_job_does_not_wait_for_a_timeout);
	RUN(a_new_rate_waits_for_the_bytes_on_the_wire);
	RUN(i2c_replies_stay_in_step_however_late);
	RUN(each_job_ends_once_whenever_the_link_fails);
}

#include "lib/control/gate.h"

#include "tests/unit/check.h"

#define START MINUTES(100)

static struct gate gate_with(struct gate_limits first, struct gate_limits second)
{
	struct gate gate = { .reachable = MAX_OUTPUTS };

	for (size_t index = 0; index < MAX_OUTPUTS; index++)
		gate_reset_output(&gate, index, false);
	gate.all[0].limits = first;
	gate.all[1].limits = second;
	gate_set_demand(&gate, 0, DEMAND_ON);
	gate_set_pin(&gate, 0, PIN_ON, START);
	return gate;
}

#define CHECK_VERDICT(index, now, is_on, why, when)                            \
	do {                                                                   \
		const struct verdict verdict = gate_decide(&gate, index, now); \
		CHECK_INT(verdict.on, is_on);                                  \
		CHECK_INT(verdict.reason, why);                                \
		CHECK_INT(verdict.until, when);                                \
	} while (0)

static void min_on_holds_only_an_output_whose_demand_is_met(void)
{
	struct gate gate =
		gate_with((struct gate_limits){ .min_on = 60 }, (struct gate_limits){ 0 });

	gate_set_demand(&gate, 0, DEMAND_MET);
	CHECK_VERDICT(0, START + 59, true, REASON_MIN_ON, START + 60);
	CHECK_VERDICT(0, START + 60, false, REASON_DEMAND, USEC_NEVER);
	gate_set_demand(&gate, 0, DEMAND_UNKNOWN);
	CHECK_VERDICT(0, START, false, REASON_UNKNOWN, USEC_NEVER);
	gate_set_demand(&gate, 0, DEMAND_OFF);
	CHECK_VERDICT(0, START, false, REASON_DEMAND, USEC_NEVER);
}

static void min_off_counts_from_when_the_command_has_left(void)
{
	struct gate gate =
		gate_with((struct gate_limits){ .min_off = 60 }, (struct gate_limits){ 0 });

	gate_set_pin(&gate, 0, PIN_GOING_OFF, START + 10);
	CHECK_VERDICT(0, START + 1000, false, REASON_UNREACHABLE, USEC_NEVER);
	CHECK_INT(gate_rest_left(&gate, 0, START + 1000), 60);
	gate_set_pin(&gate, 0, PIN_OFF, START + 1000);
	gate_set_pin(&gate, 0, PIN_OFF, START + 1030); /* a repeated command */
	CHECK_VERDICT(0, START + 1059, false, REASON_MIN_OFF, START + 1060);
	CHECK_VERDICT(0, START + 1060, true, REASON_DEMAND, USEC_NEVER);
}

static void after_max_on_only_the_end_of_the_demand_allows_a_start(void)
{
	struct gate gate =
		gate_with((struct gate_limits){ .max_on = 60 }, (struct gate_limits){ 0 });

	CHECK_VERDICT(0, START, true, REASON_DEMAND, START + 60);
	CHECK_VERDICT(0, START + 60, false, REASON_MAX_ON, USEC_NEVER);
	gate_set_pin(&gate, 0, PIN_GOING_OFF, START + 60);
	gate_set_pin(&gate, 0, PIN_OFF, START + 61);
	gate_set_demand(&gate, 0, DEMAND_UNKNOWN);
	gate_set_demand(&gate, 0, DEMAND_ON);
	CHECK_VERDICT(0, START + 1000, false, REASON_MAX_ON, USEC_NEVER);
	gate_set_demand(&gate, 0, DEMAND_MET);
	gate_set_demand(&gate, 0, DEMAND_ON);
	CHECK_VERDICT(0, START + 1000, true, REASON_DEMAND, USEC_NEVER);
}

static void the_opposite_output_waits_for_the_interlock_and_the_changeover(void)
{
	struct gate gate =
		gate_with((struct gate_limits){ .changeover = 60, .interlock = 2, .opposite = 2 },
			  (struct gate_limits){ .changeover = 60, .interlock = 1, .opposite = 1 });

	gate_set_demand(&gate, 1, DEMAND_ON);
	gate_set_pin(&gate, 0, PIN_GOING_OFF, START + 5);
	CHECK_VERDICT(1, START + 5, false, REASON_INTERLOCK, USEC_NEVER);
	gate_set_pin(&gate, 0, PIN_OFF, START + 10);
	CHECK_VERDICT(1, START + 69, false, REASON_CHANGEOVER, START + 70);
	CHECK_VERDICT(0, START + 10, true, REASON_DEMAND, USEC_NEVER);
}

static void a_thermostat_runs_from_its_hysteresis_to_its_target(void)
{
	CHECK_INT(demand_for_target(DEMAND_MET, HEATS, 17.8, 18, 0.3), DEMAND_MET);
	CHECK_INT(demand_for_target(DEMAND_MET, HEATS, 17.7, 18, 0.3), DEMAND_ON);
	CHECK_INT(demand_for_target(DEMAND_ON, HEATS, 17.9, 18, 0.3), DEMAND_ON);
	CHECK_INT(demand_for_target(DEMAND_ON, HEATS, 18, 18, 0.3), DEMAND_MET);
	CHECK_INT(demand_for_target(DEMAND_UNKNOWN, HEATS, 17.9, 18, 0.3), DEMAND_MET);
	CHECK_INT(demand_for_target(DEMAND_MET, COOLS, 18.3, 18, 0.3), DEMAND_ON);
	CHECK_INT(demand_for_target(DEMAND_ON, COOLS, 18, 18, 0.3), DEMAND_MET);
	CHECK_INT(demand_latch(DEMAND_ON, true, true), DEMAND_MET);
}

int main(void)
{
	RUN(min_on_holds_only_an_output_whose_demand_is_met);
	RUN(min_off_counts_from_when_the_command_has_left);
	RUN(after_max_on_only_the_end_of_the_demand_allows_a_start);
	RUN(the_opposite_output_waits_for_the_interlock_and_the_changeover);
	RUN(a_thermostat_runs_from_its_hysteresis_to_its_target);
}

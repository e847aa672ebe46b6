/* What `orbitald --check` says of driven outputs, thermostats, rules and actions. */
#include "daemon/config/config.h"
#include "tests/unit/check.h"

#define BASE                                                                                       \
	"[display hall]\ndevice = sim\n[value t]\nstale_after = 60\n[value s]\nsetting = switch\n" \
	"[gpo hall 6]\nname = Heater\n"
#define THERMOSTAT "[thermostat hall a]\nsensor = {value:t}\n"
#define DRIVEN "[gpo hall 1]\non_when = {value:t} > 1\n"
#define RULE "[rule hall r]\non = t\n"

static struct config *parse(const char *rest, struct buffer *said)
{
	struct buffer text = { 0 };

	buffer_printf(&text, BASE "%s\n", rest);

	struct config *config = config_parse("f", text.data, text.size, said);

	buffer_finish(&text);
	return config;
}

static void check_said(const char *rest, const char *expected, bool accepted)
{
	struct buffer said = { 0 };
	struct config *config = parse(rest, &said);

	CHECK_CONTAINS(buffer_string(&said), expected);
	CHECK_STRING(strchr(said.data, '\n'), "\n");
	CHECK_INT(config != NULL, accepted);
	config_destroy(config);
	buffer_finish(&said);
}

static void what_cannot_work_is_one_mistake(void)
{
	static const char *const cases[][2] = {
		{ DRIVEN THERMOSTAT "heat = 1",
		  "heat: that output is driven by [gpo hall 1] already" },
		{ THERMOSTAT "heat = 6\n[thermostat hall b]\nsensor = {value:t}\ncool = heater",
		  "cool: that output is driven by [thermostat hall a] already" },
		{ THERMOSTAT "heat = 6\ncool = Heater", "cool: must be another output than heat" },
		{ THERMOSTAT "heat = Haeter", "did you mean Heater?" },
		{ THERMOSTAT, "a thermostat needs heat, cool or both" },
		{ "[thermostat hall a]\nheat = 1", "a thermostat needs a sensor" },
		{ "[thermostat hall a]\nheat = 1\nsensor = {value:x}", "sensor: " },
		{ "[thermostat hall a/b]\nheat = 1\nsensor = {value:t}", "a thermostat's name is" },
		{ "[thermostat hal a]\nheat = 1\nsensor = {value:t}", "there is no [display hal]" },
		{ THERMOSTAT "heat = 1\nmode = cool", "mode: needs an output in cool" },
		{ THERMOSTAT "heat = 1\nhysteresis = 0", "hysteresis: must be above 0" },
		{ THERMOSTAT "heat = 1\ntarget = 9\nmin = 10", "target: must be from min to max" },
		{ THERMOSTAT "heat = 1\nchangeover = 1m", "changeover: needs cool too" },
		{ "[value a.mode]\n" THERMOSTAT "heat = 1", "makes the value a.mode" },
		{ DRIVEN "start = on", "a driven output starts off" },
		{ DRIVEN "min_on = 2m\nmax_on = 1m", "min_on: must not be longer than max_on" },
		{ "[gpo hall 1]\noff_when = {value:t} > 1", "off_when: needs on_when too" },
		{ "[gpo hall 1]\ninterlock = Heater, 1", "interlock: must be another output" },
		{ "[gpo hall 1]\nstart = on\ninterlock = 2\n[gpo hall 2]\nstart = on",
		  "cannot both have start = on" },
		{ DRIVEN "[key hall A]\ngpo = 1", "gpo: that output is driven by [gpo hall 1]" },
		{ DRIVEN "[item hall A]\ngpo = 1", "gpo: that output is driven by [gpo hall 1]" },
		{ THERMOSTAT "heat = 6\n" RULE "gpo = Heater", "driven by [thermostat hall a]" },
		{ RULE, "a rule needs something to do" },
		{ "[rule hall r]\ngpo = 1", "a rule needs when, on or every" },
		{ "[rule hall r]\ngpo = 1\nevery = 0", "every: must be at least 0.1 s" },
		{ "[rule hall r]\ngpo = 1\non = x", "on: " },
		{ RULE "gpo = 1\nevery = 5", "every: repeats while a condition holds" },
		{ RULE "gpo = 1\nstate = on\npulse = 1", "pulse: give this or state, not both" },
		{ RULE "set = t\nto = 1", "set: t is not a setting" },
		{ RULE "set = s", "set: needs to too" },
		{ RULE "notify = {chosen}", "notify: " },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_said(cases[i][0], cases[i][1], false);
}

static void what_is_unsafe_or_idle_is_a_warning(void)
{
	check_said("[gpo hall 1]\nmin_on = 1m", "min_on: has no effect", true);
	check_said("[value u]\n[value f]\nformula = {value:u} + 1\n"
		   "[gpo hall 1]\non_when = {value:f} < 5",
		   "if the sender of u fell silent", true);
	check_said("[display b]\ndevice = sim\nprobe_interval = 0\n[probe b 28-000000000001]\n"
		   "name = p\n[thermostat b a]\nheat = 1\nsensor = {probe:p}",
		   "with probe_interval = 0", true);
}

static void a_thermostat_trusts_no_message_for_ever(void)
{
	struct buffer said = { 0 };
	struct config *config =
		parse("[value u]\n[value kept]\nstale_after = 0\n[thermostat hall a]\nheat = 1\n"
		      "sensor = {value:t} + {value:s} + {value:u} + {value:kept}",
		      &said);

	CHECK_STRING(buffer_string(&said), "");
	CHECK_INT(config->values[0].stale_after, SECONDS(60));
	CHECK_INT(config->values[1].stale_after, 0);
	CHECK_INT(config->values[2].stale_after, MINUTES(60));
	CHECK_INT(config->values[3].stale_after, 0);
	config_destroy(config);
}

int main(void)
{
	RUN(what_cannot_work_is_one_mistake);
	RUN(what_is_unsafe_or_idle_is_a_warning);
	RUN(a_thermostat_trusts_no_message_for_ever);
}

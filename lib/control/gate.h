/*
 * Decides whether each of a display's outputs may be on. It alone knows `max_on`, `min_on`,
 * `min_off`, `interlock` and `changeover`. The caller passes the time in, sends the commands, and
 * reports what it has sent. In doubt an output is off.
 */
#pragma once

#include "lib/base/usec.h"
#include "lib/protocol/model.h"

enum demand {
	DEMAND_OFF, /* at once */
	DEMAND_MET, /* off, but only once it has run for `min_on` */
	DEMAND_ON,
	DEMAND_UNKNOWN, /* off at once, because there is no reading to go by */
};

/* `stop` wins over `start`. While neither holds, the output goes on as it was. */
enum demand demand_latch(enum demand before, bool start, bool stop);

enum direction_of_heat { HEATS, COOLS };

/* For one of a thermostat's outputs: it runs from `hysteresis` short of `target` until it is met.
 */
enum demand demand_for_target(enum demand before, enum direction_of_heat direction, double reading,
			      double target, double hysteresis);

/* A time of 0 is no limit. A set of outputs has a bit for each index, and is mutual. */
struct gate_limits {
	usec_t max_on, min_on, min_off;
	usec_t changeover; /* from the end of `opposite` to the start of this output */
	uint8_t interlock; /* the outputs that are never on together with it */
	uint8_t opposite;  /* its thermostat's other output, which is in `interlock` too */
};

enum pin {
	PIN_OFF,
	PIN_ON,        /* from the moment that its command is written */
	PIN_GOING_OFF, /* it may be on until its command has reached the display */
};

struct gate_output {
	struct gate_limits limits;
	enum demand demand;
	enum pin pin;
	usec_t since;     /* when it went on or off */
	usec_t pulse_end; /* USEC_NEVER unless it is in a pulse */
	bool spent;       /* `max_on` has ended it, and the demand has not ended since */
	bool ran_last;    /* it has been on, and later than `opposite` */
};

struct gate {
	struct gate_output all[MAX_OUTPUTS];
	uint8_t reachable; /* how many of them can be switched now; no other starts */
};

enum gate_reason {
	REASON_DEMAND, /* it is as was asked */
	REASON_UNKNOWN,
	REASON_UNREACHABLE,
	REASON_MAX_ON,
	REASON_MIN_ON,
	REASON_MIN_OFF,
	REASON_INTERLOCK,
	REASON_CHANGEOVER,
};

struct verdict {
	bool on;
	enum gate_reason reason;
	usec_t until; /* when the verdict changes by itself, or USEC_NEVER */
	size_t other; /* for REASON_INTERLOCK, the index of the output that is in the way */
};

/* Makes an output one that has been on, or off, for ever, as was asked. It has no limits. */
void gate_reset_output(struct gate *gate, size_t index, bool on);

struct verdict gate_decide(const struct gate *gate, size_t index, usec_t now);

/* How long `min_off` still forbids a start; 0 if it does not. */
usec_t gate_rest_left(const struct gate *gate, size_t index, usec_t now);

void gate_set_demand(struct gate *gate, size_t index, enum demand demand);

/* Reports PIN_ON when it goes on, and PIN_OFF only once the command has left. */
void gate_set_pin(struct gate *gate, size_t index, enum pin pin, usec_t now);

/*
 * A fake clock, timers, threads and links, so that a minute takes milliseconds and every run is the
 * same. /dev/ttyS1 leads to the second simulated display, and any other device to the first.
 */
#pragma once

#include "daemon/base/clock.h"
#include "daemon/device/device.h"
#include "tests/fuzz/wire.h"
#include "tests/unit/check.h"

enum { DISPLAY_COUNT = 2 };

struct fixture {
	struct core core;
	struct sim *sims[DISPLAY_COUNT];
	bool unplugged[DISPLAY_COUNT];

	struct buffer sent; /* all bytes written */
	struct buffer keys; /* of key events: "A" for a press, "_" for a hold, "a" for a release */
	uint32_t events[EVENT_DISCONNECTED + 1];
	uint32_t suspicions;

	struct device_config config;
	struct model model;

	/* After fixture_open(). Its key codes go to `keys` as they are, and a frame is 200 dots. */
	struct channel channel;

	/* After fixture_start(). */
	struct device device;
	struct frame frame;
};

/* Only one exists at a time, since the clock has no argument by which to find it. */
extern struct fixture fixture;

void fixture_init(const char *model);
void fixture_finish(void);

/* `text` is the rest of a configuration, after "[display hall]". */
struct device_config fixture_config(const char *text);

/* These open a bare channel, or start a whole device. Neither lets more time pass than it must. */
void fixture_open(const char *config);
void fixture_start(const char *config);

/* Gives `frame`. */
struct frame_source *fixture_source(void);

void fixture_run(usec_t duration);
#define RUN_UNTIL(condition)                                                                   \
	for (const usec_t end_ = clock_now() + MINUTES(1); !(condition); fixture_run(MSEC(1))) \
	CHECK(clock_now() < end_)

/* The first display's state, as of now. */
const struct sim_state *fixture_display(void);

/* Checks the bytes written since the last call, and forgets them. */
#define CHECK_SENT(expected)                                                                  \
	do {                                                                                  \
		CHECK_BYTES((const uint8_t *)fixture.sent.data, fixture.sent.size, expected); \
		buffer_truncate(&fixture.sent, 0);                                            \
	} while (0)

/* Records how a job or a request ended. */
struct result {
	struct waiter waiter;
	uint32_t calls;
	bool failed;
	uint8_t first_byte;
	usec_t at;
};

struct waiter *result_waiter(struct result *result);
void result_record(struct result *result, const struct answer *answer);

/*
 * Whether the display is there, and getting it back when it is not.
 *
 *   CLOSED -> OPENING -> IDENTIFYING <-> ONLINE -> LEAVING -> STOPPED
 *      ^_________|____________|____________|__________|
 */
#pragma once

#include "daemon/base/timer.h"
#include "daemon/device/job.h"
#include "daemon/link/link.h"

enum presence_state {
	PRESENCE_CLOSED,
	PRESENCE_OPENING,
	PRESENCE_IDENTIFYING,
	PRESENCE_ONLINE,
	PRESENCE_LEAVING, /* the last commands are on their way out */
	PRESENCE_STOPPED,
};

struct presence {
	enum presence_state state;
	struct link_listener listener;
	struct timer timer; /* the state's next step */
	struct timer repaint;
	usec_t last_repaint;
	struct job check;
	uint8_t misses;
	uint32_t opens;       /* that have failed, in a row */
	struct fault problem; /* its message is "" while all is well */
	struct waiter flushed;
	struct waiter *stopper;
};

/* The first attempt to open is made from the loop. */
void presence_init(struct device *device);
void presence_finish(struct device *device);

/* For clients. */
bool presence_is_online(const struct device *device);
/* For the screen and the outputs, which go on while it is leaving. */
bool presence_is_up(const struct device *device);
bool presence_has_link(const struct device *device);

/*
 * Ends pulses, lets what is written leave, and closes the link: within a second of
 * queue_saving_until(), come what may.
 */
void presence_stop(struct device *device, struct waiter *waiter);
/* The same, and then it opens the link anew. */
void presence_restart(struct device *device);

/* Follows a change of the intervals. */
void presence_schedule(struct device *device, usec_t now);

/* Sends settings, outputs and screen again. */
void presence_repaint(struct device *device);
/* Repaints soon, because of a sign that bytes were lost or that the display was reset. */
void presence_suspect(struct device *device, const char *sign);

/* How an attempt of identify.h ends. */
void presence_identified(struct device *device, uint8_t type, uint8_t firmware);
void presence_unidentified(struct device *device);

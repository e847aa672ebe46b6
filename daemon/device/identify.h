/*
 * Finding out what is at the other end of a link that has just opened. Until we know, only FE 37 is
 * safe to send, and its answer may come among keys. So we ask twice: once bare, to see what kind of
 * display it could be, and again as that kind allows, for an answer that can be trusted.
 */
#pragma once

#include "daemon/device/job.h"

struct identify {
	struct job job;
	uint32_t attempt; /* from 0, since the link opened or the display fell silent */
};

/* Makes one attempt, which ends in presence_identified() or presence_unidentified(). */
void identify_begin(struct device *device);

/* How many attempts it takes to have tried every rate that there is reason to try. */
uint32_t identify_round(const struct device *device);

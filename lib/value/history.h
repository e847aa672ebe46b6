/* A number over a span of time, in a fixed number of buckets. Each number holds until the next. */
#pragma once

#include <stddef.h>

#include "lib/base/usec.h"

enum { HISTORY_POINTS = 240 };

/* All three are NAN for a time throughout which there was no number. */
struct history_point {
	float low, mean, high;
};

struct history_bucket {
	float low, high;
	float sum, seconds; /* the integral over the time for which there was a number */
};

struct history {
	usec_t width;                                  /* of a bucket */
	usec_t recorded_at;                            /* the buckets are filled up to here */
	double number;                                 /* since then; NAN for none */
	struct history_bucket buckets[HISTORY_POINTS]; /* a ring */
};

/* The caller passes the result to free(). */
struct history *history_create(usec_t span, usec_t now);

/* `number` is NAN if there is none from now on. */
void history_record(struct history *history, double number, usec_t now);

/* Cuts the span that ends now into `count` parts, oldest first. Returns when they next move on. */
usec_t history_read(const struct history *history, struct history_point *points, size_t count,
		    usec_t now);

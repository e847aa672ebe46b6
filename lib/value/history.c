#include "lib/value/history.h"

#include <float.h>
#include <math.h>

#include "lib/base/alloc.h"

#define LARGEST (FLT_MAX / 1e9) /* so that the integral over years still fits */

static const struct history_bucket empty = { .low = INFINITY, .high = -INFINITY };

static void merge(struct history_bucket *into, struct history_bucket other)
{
	*into = (struct history_bucket){ MIN(into->low, other.low), MAX(into->high, other.high),
					 into->sum + other.sum, into->seconds + other.seconds };
}

/* The bucket that begins at `index` widths, with the present number counted up to `now`. */
static struct history_bucket bucket_at(const struct history *history, int64_t index, usec_t now)
{
	const int64_t filled = history->recorded_at / history->width;
	struct history_bucket bucket =
		index >= 0 && index <= filled ? history->buckets[index % HISTORY_POINTS] : empty;

	if (index < filled || isnan(history->number))
		return bucket;

	const usec_t start = MAX(index * history->width, history->recorded_at);
	/* A number counts from its first moment. */
	const usec_t end = MIN((index + 1) * history->width, MAX(now, history->recorded_at + 1));
	const float seconds = (float)usec_to_seconds(end - start);
	const float number = (float)history->number;

	if (end > start)
		merge(&bucket,
		      (struct history_bucket){ number, number, number * seconds, seconds });
	return bucket;
}

struct history *history_create(usec_t span, usec_t now)
{
	struct history *history = xnew(struct history);

	history->width = MAX(span / HISTORY_POINTS, 1);
	history->recorded_at = now;
	history->number = NAN;
	for (size_t i = 0; i < HISTORY_POINTS; i++)
		history->buckets[i] = empty;
	return history;
}

void history_record(struct history *history, double number, usec_t now)
{
	const int64_t last = now / history->width;
	const int64_t first = MAX(history->recorded_at / history->width, last - HISTORY_POINTS + 1);

	for (int64_t index = first; index <= last; index++)
		history->buckets[index % HISTORY_POINTS] = bucket_at(history, index, now);
	history->recorded_at = now;
	history->number = fabs(number) <= LARGEST ? number : NAN;
}

usec_t history_read(const struct history *history, struct history_point *points, size_t count,
		    usec_t now)
{
	const int64_t end = now / history->width + 1;

	for (size_t i = 0; i < count; i++) {
		struct history_bucket all = empty;
		/* With more points than buckets, neighbours share one. */
		const size_t from = i * HISTORY_POINTS / count;
		const size_t to = MAX((i + 1) * HISTORY_POINTS / count, from + 1);

		for (size_t j = from; j < to; j++)
			merge(&all, bucket_at(history, end - HISTORY_POINTS + (int64_t)j, now));
		points[i] = (struct history_point){ NAN, NAN, NAN };
		if (all.seconds > 0)
			points[i] = (struct history_point){
				all.low, CLAMP(all.sum / all.seconds, all.low, all.high), all.high
			};
	}
	return end * history->width;
}

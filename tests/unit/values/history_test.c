#include "lib/value/history.h"

#include <math.h>

#include "lib/base/macros.h"
#include "tests/unit/check.h"

#define SPAN SECONDS(HISTORY_POINTS)

static void a_number_holds_until_the_next(void)
{
	struct history *history = history_create(SPAN, SECONDS(10));
	struct history_point points[4];

	history_record(history, 10, SECONDS(60));
	history_record(history, 40, SECONDS(100));
	history_record(history, NAN, SECONDS(120));
	history_record(history, -1, SECONDS(200));
	CHECK_INT(history_read(history, points, 4, MSEC(239500)), SECONDS(240));
	CHECK(isnan(points[0].mean) && isnan(points[0].low) && isnan(points[0].high));
	CHECK(points[1].low == 10 && fabsf(points[1].mean - 20) < 1e-3 && points[1].high == 40);
	CHECK(isnan(points[2].mean));
	CHECK(points[3].mean == -1);

	history_read(history, points, 1, SECONDS(100000));
	CHECK(points[0].low == -1 && points[0].high == -1);
	free(history);
}

/* Against a plain list of every reading. */
static void the_extremes_are_those_within_the_span(void)
{
	enum { COUNT = 2000 };
	static usec_t times[COUNT + 1];
	static double numbers[COUNT];
	struct history *history = history_create(SPAN, 0);
	uint64_t seed = 1;

	for (size_t i = 0; i < COUNT; i++) {
		const uint32_t longest = random_below(&seed, 50) == 0 ? 600000 : 9000;
		struct history_point all;
		double low = INFINITY;
		double high = -INFINITY;

		numbers[i] = random_below(&seed, 8) == 0 ? NAN : random_below(&seed, 1000) - 500.0;
		times[i + 1] = times[i] + MSEC(random_below(&seed, longest)) + 7;
		history_record(history, numbers[i], times[i]);

		const usec_t start = history_read(history, &all, 1, times[i + 1]) - SPAN;

		for (size_t j = 0; j <= i; j++) {
			if (times[j + 1] >= start && !isnan(numbers[j])) {
				low = MIN(low, numbers[j]);
				high = MAX(high, numbers[j]);
			}
		}
		CHECK(low > high ? isnan(all.mean) : all.low == low && all.high == high);
	}
	free(history);
}

int main(void)
{
	RUN(a_number_holds_until_the_next);
	RUN(the_extremes_are_those_within_the_span);
}

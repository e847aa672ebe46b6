#include "daemon/system/meters.h"

#include <math.h>
#include <string.h>

#include "lib/base/words.h"

/* The one that has waited longest makes room. */
static struct meter *find(struct meters *meters, enum meter_kind kind, const char *interface)
{
	struct meter *oldest = meters->all;

	for (struct meter *at = meters->all; at < meters->all + ARRAY_SIZE(meters->all); at++) {
		if (at->kind == kind && strcmp(at->interface, interface) == 0)
			return at;
		if (at->due < oldest->due)
			oldest = at;
	}
	*oldest = (struct meter){ .kind = kind };
	WORD_COPY(oldest->interface, interface);
	return oldest;
}

static bool count(const struct meter *meter, struct share *share)
{
	if (meter->kind == METER_CPU)
		return machine_cpu(share);
	if (meter->kind == METER_MEMORY)
		return machine_memory(share);
	return machine_traffic(meter->interface, meter->kind == METER_RX ? "rx" : "tx", share);
}

/*
 * A rate is the mean since the last sample. As in top(1), the first is the mean since the machine
 * started, so after a pause the next sample is taken soon.
 */
static void sample(struct meter *meter, usec_t now)
{
	const bool is_rate = meter->kind != METER_MEMORY;
	const bool after_pause =
		meter->sampled_at == 0 || now - meter->sampled_at > 3 * SAMPLE_TIME;
	const double scale = meter->kind >= METER_RX ? 1e-3 : 100;
	const struct share before = is_rate ? meter->counted : (struct share){ 0 };
	struct share *share = &meter->counted;

	meter->figure = NAN;
	if (count(meter, share) && share->whole > before.whole) /* a counter can start anew */
		meter->figure =
			scale * MAX(share->part - before.part, 0) / (share->whole - before.whole);
	meter->sampled_at = now;
	/* All samples are due together, so that they cost one wake-up. */
	meter->due = now + SECONDS(1);
	if (!is_rate || !after_pause)
		meter->due += SAMPLE_TIME - meter->due % SAMPLE_TIME;
}

double meters_read(struct meters *meters, enum meter_kind kind, const char *interface, usec_t now,
		   usec_t *until)
{
	struct meter *meter = find(meters, kind, interface);

	if (meter->due <= now)
		sample(meter, now);
	*until = MIN(*until, meter->due);
	return meter->figure;
}

#include "daemon/content/notices.h"

#include <string.h>

#define FLASH_PHASE MSEC(250)

enum { FLASH_PHASES = 6 }; /* lit and dark by turns */

void notices_finish(struct notices *notices)
{
	while (notices->count > 0)
		field_finish(&notices->all[--notices->count].field);
}

bool notices_add(struct notices *notices, const struct notice *notice, usec_t now,
		 struct fault *fault)
{
	size_t place = notices->count;

	if (notices->count == ARRAY_SIZE(notices->all))
		return fail(fault, FAULT_LIMIT, "at most %d notifications can wait; dismiss some",
			    MAX_WAITING_NOTICES);
	for (; place > 0 && notices->all[place - 1].priority < notice->priority; place--)
		notices->all[place] = notices->all[place - 1];
	notices->all[place] = *notice;
	notices->all[place].field.since = now;
	notices->count++;
	return true;
}

bool notices_dismiss(struct notices *notices, usec_t now)
{
	if (notices->count == 0)
		return false;
	field_finish(&notices->all[0].field);
	memmove(&notices->all[0], &notices->all[1], --notices->count * sizeof(notices->all[0]));
	notices->all[0].field.since = now;
	return true;
}

static usec_t end_of(const struct notice *notice)
{
	return notice->duration == USEC_NEVER ? USEC_NEVER : notice->field.since + notice->duration;
}

/* FLASH_PHASES once it is over. */
static usec_t flash_phase(const struct notice *notice, usec_t now)
{
	return notice->flash ? MIN((now - notice->field.since) / FLASH_PHASE, FLASH_PHASES)
			     : FLASH_PHASES;
}

usec_t notices_advance(struct notices *notices, usec_t now)
{
	const struct notice *showing = &notices->all[0];

	if (notices->count > 0 && end_of(showing) <= now)
		notices_dismiss(notices, now);
	if (notices->count == 0)
		return USEC_NEVER;

	const usec_t phase = flash_phase(showing, now);

	if (phase < FLASH_PHASES)
		return MIN(end_of(showing), showing->field.since + (phase + 1) * FLASH_PHASE);
	return end_of(showing);
}

bool notices_blink(const struct notices *notices, usec_t now)
{
	return notices->count > 0 && flash_phase(&notices->all[0], now) % 2 == 1;
}

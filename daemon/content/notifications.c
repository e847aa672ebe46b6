#include "daemon/content/notifications.h"

#include <string.h>

#define FLASH_PHASE MSEC(250)

enum { FLASH_PHASES = 6 }; /* lit and dark by turns */

/* `count` if no notification has the tag. */
static size_t index_of(const struct notifications *notifications, const char *tag)
{
	size_t index = tag[0] != '\0' ? 0 : notifications->count;

	while (index < notifications->count && strcmp(notifications->all[index].tag, tag) != 0)
		index++;
	return index;
}

const struct notification *notifications_find(const struct notifications *notifications,
					      const char *tag)
{
	const size_t index = index_of(notifications, tag);

	return index < notifications->count ? &notifications->all[index] : NULL;
}

static void start_first(struct notifications *notifications, usec_t now)
{
	notifications->shown_at = notifications->all[0].field.since = now;
}

static void remove_at(struct notifications *notifications, size_t index, usec_t now)
{
	struct notification *removed = &notifications->all[index];

	field_finish(&removed->field);
	memmove(removed, removed + 1, (--notifications->count - index) * sizeof(*removed));
	if (index == 0)
		start_first(notifications, now);
}

static void insert(struct notifications *notifications, const struct notification *added,
		   usec_t now)
{
	size_t index = notifications->count++;

	notifications->lowered = false;
	for (; index > 0 && notifications->all[index - 1].priority < added->priority; index--)
		notifications->all[index] = notifications->all[index - 1];
	notifications->all[index] = *added;
	if (index == 0)
		start_first(notifications, now);
}

static void replace_at(struct notifications *notifications, size_t index,
		       const struct notification *added, usec_t now)
{
	struct field older = notifications->all[index].field;

	notifications->all[index] = *added;
	if (index == 0) {
		start_first(notifications, now);
		field_continue(&notifications->all[0].field, &older, now);
	}
	field_finish(&older);
}

bool notifications_add(struct notifications *notifications, const struct notification *added,
		       usec_t now, struct fault *fault)
{
	const size_t index = index_of(notifications, added->tag);

	if (index == ARRAY_SIZE(notifications->all))
		return fail(fault, FAULT_LIMIT, "at most %d notifications can wait; dismiss some",
			    MAX_WAITING_NOTIFICATIONS);
	if (index == notifications->count) {
		insert(notifications, added, now);
	} else if (notifications->all[index].priority == added->priority) {
		replace_at(notifications, index, added, now);
	} else {
		remove_at(notifications, index, now);
		insert(notifications, added, now);
	}
	return true;
}

bool notifications_dismiss(struct notifications *notifications, const char *tag, usec_t now)
{
	const size_t index = tag ? index_of(notifications, tag) : 0;

	if (index == notifications->count)
		return false;
	remove_at(notifications, index, now);
	return true;
}

struct usage notifications_usage(const struct notifications *notifications)
{
	struct usage usage = { 0 };

	for (size_t i = 0; i < notifications->count; i++)
		usage = usage_sum(usage, field_usage(&notifications->all[i].field));
	return usage;
}

static usec_t end_of_first(const struct notifications *notifications)
{
	const usec_t duration =
		notifications->count > 0 ? notifications->all[0].duration : USEC_NEVER;

	return duration == USEC_NEVER ? USEC_NEVER : notifications->shown_at + duration;
}

usec_t notifications_advance(struct notifications *notifications, usec_t now)
{
	if (end_of_first(notifications) <= now)
		remove_at(notifications, 0, now);

	const usec_t phase = (now - notifications->shown_at) / FLASH_PHASE;
	const usec_t next_phase = notifications->shown_at + (phase + 1) * FLASH_PHASE;
	const bool flashing = notifications_are_visible(notifications) &&
			      notifications->all[0].flash && phase < FLASH_PHASES;

	notifications->dark = flashing && phase % 2 == 1;
	return usec_earlier(end_of_first(notifications), flashing ? next_phase : USEC_NEVER);
}

void notifications_finish(struct notifications *notifications)
{
	while (notifications->count > 0)
		field_finish(&notifications->all[--notifications->count].field);
}

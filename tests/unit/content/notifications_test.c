#include "daemon/content/notifications.h"

#include "tests/unit/content.h"

static void add(struct notifications *notifications, const char *text,
		struct notification notification, usec_t now)
{
	struct fault fault;

	notification.field = saying(text, notification.field);
	CHECK(notifications_add(notifications, &notification, now, &fault));
}

static uint32_t showing(const struct notifications *notifications)
{
	return notifications->count > 0 ? notifications->all[0].field.text.chars[0] : 0;
}

static void each_has_its_time_in_turn(void)
{
	struct notifications notifications = { 0 };

	add(&notifications, "a", (struct notification){ .duration = SECONDS(2) }, 0);
	add(&notifications, "b", (struct notification){ .duration = SECONDS(3) }, SECONDS(1));
	CHECK_INT(notifications_advance(&notifications, SECONDS(2) - 1), SECONDS(2));
	CHECK_INT(showing(&notifications), 'a');
	CHECK_INT(notifications_advance(&notifications, SECONDS(2)), SECONDS(5));
	CHECK_INT(showing(&notifications), 'b');
	CHECK_INT(notifications_advance(&notifications, SECONDS(5)), USEC_NEVER);
	CHECK(!notifications_dismiss(&notifications, NULL, SECONDS(5)));
}

static void one_that_is_pushed_back_returns_in_full(void)
{
	struct notifications notifications = { 0 };

	add(&notifications, "a", (struct notification){ .duration = SECONDS(2) }, 0);
	add(&notifications, "b", (struct notification){ .duration = SECONDS(2) }, 0);
	add(&notifications, "!", (struct notification){ .duration = USEC_NEVER, .priority = 1 },
	    SECONDS(1));
	CHECK_INT(notifications_advance(&notifications, MINUTES(1)), USEC_NEVER);
	CHECK_INT(showing(&notifications), '!');
	CHECK(notifications_dismiss(&notifications, NULL, MINUTES(1)));
	CHECK_INT(notifications_advance(&notifications, MINUTES(1)), SECONDS(62));
	CHECK_INT(showing(&notifications), 'a');
	notifications_finish(&notifications);
}

static void a_flash_is_three_blinks_and_ends_lit(void)
{
	struct notifications notifications = { 0 };
	size_t blinks = 0;
	usec_t last = 0;

	add(&notifications, "a", (struct notification){ .duration = USEC_NEVER, .flash = true }, 0);
	for (usec_t now = 0, next; now != USEC_NEVER; now = next) {
		last = now;
		next = notifications_advance(&notifications, now);
		blinks += notifications.dark;
	}
	CHECK_INT(blinks, 3);
	CHECK_INT(last, MSEC(1500));
	CHECK(!notifications.dark);
	notifications_finish(&notifications);
}

static void only_so_many_wait(void)
{
	struct notifications notifications = { 0 };
	struct fault fault;

	for (size_t i = 0; i <= MAX_WAITING_NOTIFICATIONS; i++)
		add(&notifications, "a", (struct notification){ .duration = 1 }, 0);
	CHECK(!notifications_add(&notifications, &(struct notification){ .priority = 1 }, 0,
				 &fault));
	CHECK_INT(fault.kind, FAULT_LIMIT);
	CHECK_INT(showing(&notifications), 'a');
	notifications_finish(&notifications);
}

static void a_tag_replaces_in_place_and_can_be_dismissed(void)
{
	struct notifications notifications = { 0 };

	add(&notifications, "1", (struct notification){ .duration = SECONDS(2), .tag = "volume" },
	    0);
	add(&notifications, "d", (struct notification){ .duration = SECONDS(2), .tag = "door" }, 0);
	add(&notifications, "z", (struct notification){ .duration = SECONDS(2) }, 0);
	add(&notifications, "2", (struct notification){ .duration = SECONDS(2), .tag = "volume" },
	    SECONDS(1));
	add(&notifications, "e", (struct notification){ .duration = SECONDS(2), .tag = "door" },
	    SECONDS(2));
	CHECK_INT(notifications_advance(&notifications, SECONDS(2)), SECONDS(3));
	CHECK(showing(&notifications) == '2' && notifications.count == 3);
	notifications_advance(&notifications, SECONDS(3));
	CHECK_INT(showing(&notifications), 'e');
	CHECK(!notifications_dismiss(&notifications, "volume", SECONDS(3)));
	CHECK(notifications_dismiss(&notifications, "door", SECONDS(3)));
	CHECK_INT(showing(&notifications), 'z');
	notifications_finish(&notifications);
}

int main(void)
{
	RUN(each_has_its_time_in_turn);
	RUN(one_that_is_pushed_back_returns_in_full);
	RUN(a_flash_is_three_blinks_and_ends_lit);
	RUN(a_tag_replaces_in_place_and_can_be_dismissed);
	RUN(only_so_many_wait);
}

/*
 * What we know of a display that it cannot tell us, or not while offline. The state file keeps it.
 */
#pragma once

#include "daemon/device/channel.h"

/* The budget of saves. A display's non-volatile memory lasts about 100,000 writes. */
enum { SAVES_AT_ONCE = 100 };
#define SAVE_INTERVAL MINUTES(60)

struct saved_info {
	bool identified;
	uint8_t type, firmware;
	struct link_params params;        /* at which it last answered; each 0 if unknown */
	uint8_t lock;                     /* of enum data_lock */
	uint8_t key_codes[2 * KEY_COUNT]; /* down, then up */
	usec_t saves_spent_until;
};

/* Forgets the data lock and the key codes. */
void saved_info_assume_factory(struct device *device);

/* Drops what a change of the configuration from `old` has outdated. */
void saved_info_follow_link(struct device *device, const struct link_config *old);

/* The display has answered with this identity, at the channel's present parameters. */
void saved_info_set_identity(struct device *device, uint8_t type, uint8_t firmware);
void saved_info_set_lock(struct device *device, uint8_t lock);

uint32_t saved_info_saves_left(const struct device *device, usec_t now);
/* When a budget that is spent will allow one more save. */
usec_t saved_info_next_save(const struct device *device);
/* False if the budget is spent. */
bool saved_info_spend_save(struct device *device, usec_t now);

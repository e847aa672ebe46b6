/* What we know of a display that it cannot tell us, or not while away. It outlives a restart. */
#pragma once

#include "daemon/device/job.h"

/* The display's own memory lasts about 100,000 writes. */
enum { SAVES_AT_ONCE = 100 };
#define SAVE_INTERVAL MINUTES(60)

/* How the link is set. */
struct tuning {
	uint32_t baud;
	uint8_t i2c_address;
};

struct memory {
	bool identified;
	uint8_t type, firmware;
	struct tuning tuning; /* at which it last answered, or was told to; 0 if unknown */
	uint8_t lock;         /* of enum data_lock */
	uint8_t key_codes[2 * KEY_COUNT]; /* down, then up */
	usec_t saves_spent_until;
};

/* Forgets the lock and the key codes: this is how a display leaves the factory. */
void memory_reset(struct memory *memory);

/* `device` has changed, and may lead to another display. Only what it can disprove is kept. */
void memory_doubt(struct device *device);

/* Refuses, with the reason, a command that the display would ignore. */
bool memory_lock_allows(const struct memory *memory, enum command_id id, struct fault *fault);

uint32_t memory_saves_left(const struct memory *memory, usec_t now);

/* When there will be one left, if there is none now. */
usec_t memory_next_save(const struct memory *memory);

/* False if there is none left. */
bool memory_spend_save(struct device *device, usec_t now);

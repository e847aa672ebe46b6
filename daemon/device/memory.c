#include "daemon/device/memory.h"

#include "daemon/device/device.h"

void memory_reset(struct memory *memory)
{
	memory->lock = 0;
	for (size_t key = 0; key < KEY_COUNT; key++) {
		memory->key_codes[key] = (uint8_t)('A' + key);
		memory->key_codes[KEY_COUNT + key] = (uint8_t)('a' + key);
	}
}

void memory_doubt(struct device *device)
{
	device->memory.tuning.i2c_address = 0; /* at which a neighbour might answer */
	if (!device_answers(device))
		device->memory.tuning.baud = 0;
}

bool memory_lock_allows(const struct memory *memory, enum command_id id, struct fault *fault)
{
	return !command_is_locked_out(id, memory->lock) ||
	       fail(fault, FAULT_DENIED,
		    "the display's data lock (%d) forbids %s; save_data_lock 0 lifts it",
		    memory->lock, commands[id].name);
}

uint32_t memory_saves_left(const struct memory *memory, usec_t now)
{
	const usec_t debt = MAX(memory->saves_spent_until - now, 0);

	return (uint32_t)MAX(SAVES_AT_ONCE - (debt + SAVE_INTERVAL - 1) / SAVE_INTERVAL, 0);
}

usec_t memory_next_save(const struct memory *memory)
{
	return memory->saves_spent_until - (SAVES_AT_ONCE - 1) * SAVE_INTERVAL;
}

bool memory_spend_save(struct device *device, usec_t now)
{
	struct memory *memory = &device->memory;

	if (memory_saves_left(memory, now) == 0)
		return false;
	memory->saves_spent_until = MAX(memory->saves_spent_until, now) + SAVE_INTERVAL;
	device_emit(device, EVENT_SAVE_NOW);
	return true;
}

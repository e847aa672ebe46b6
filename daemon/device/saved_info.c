#include <stdio.h>
#include <string.h>

#include "daemon/device/device.h"

void saved_info_assume_factory(struct device *device)
{
	device->info.lock = 0;
	for (size_t key = 0; key < KEY_COUNT; key++) {
		device->info.key_codes[key] = (uint8_t)('A' + key);
		device->info.key_codes[KEY_COUNT + key] = (uint8_t)('a' + key);
	}
}

/*
 * A new `device` may lead to another display, so only what a query can check is kept: the identity
 * and the rate. The address is not, since a neighbour on the bus might answer at it.
 */
void saved_info_follow_link(struct device *device, const struct link_config *old)
{
	struct saved_info *info = &device->info;
	const struct link_config *link = &device->config.link;
	const bool moved = strcmp(old->device, link->device) != 0;
	const bool is_unchecked = moved && (!device_answers(device) || old->kind == LINK_SIM);

	if (moved)
		saved_info_assume_factory(device);
	if (is_unchecked)
		info->identified = false;
	if (old->baud != link->baud || is_unchecked)
		info->params.baud = 0;
	if (old->i2c_address != link->i2c_address || moved)
		info->params.i2c_address = 0;
}

struct link_params device_likeliest_params(const struct device *device)
{
	const struct link_config *link = &device->config.link;
	struct link_params params = device->info.params;

	if (params.baud == 0 || !link_kind_ops(link->kind)->set_baud)
		params.baud = link->baud == BAUD_AUTO ? DEFAULT_BAUD : link->baud;
	if (params.i2c_address == 0)
		params.i2c_address = link->i2c_address;
	return params;
}

void saved_info_set_identity(struct device *device, uint8_t type, uint8_t firmware)
{
	struct saved_info *info = &device->info;
	const struct saved_info old = *info;

	if (info->identified && info->type != type)
		saved_info_assume_factory(device);
	info->identified = true;
	info->type = type;
	info->firmware = firmware;
	info->params = device->channel.params;
	info->lock &= (uint8_t)~LOCK_COMMANDS; /* or it would not have answered */
	if (!old.identified || old.type != type || old.firmware != firmware ||
	    old.lock != info->lock || !link_params_equal(old.params, info->params))
		device_emit(device, EVENT_SAVE_SOON);
}

void saved_info_set_lock(struct device *device, uint8_t lock)
{
	device->info.lock = lock;
	device_emit(device, EVENT_SAVE_NOW);
}

bool device_allows(const struct device *device, enum command_id id, struct fault *fault)
{
	return !command_is_locked_out(id, device->info.lock) ||
	       fail(fault, FAULT_DENIED,
		    "the display's data lock (%d) forbids %s; save_data_lock 0 lifts it",
		    device->info.lock, commands[id].name);
}

uint32_t saved_info_saves_left(const struct device *device, usec_t now)
{
	const usec_t debt = MAX(device->info.saves_spent_until - now, 0);

	return (uint32_t)MAX(SAVES_AT_ONCE - (debt + SAVE_INTERVAL - 1) / SAVE_INTERVAL, 0);
}

usec_t saved_info_next_save(const struct device *device)
{
	return device->info.saves_spent_until - (SAVES_AT_ONCE - 1) * SAVE_INTERVAL;
}

bool saved_info_spend_save(struct device *device, usec_t now)
{
	if (saved_info_saves_left(device, now) == 0)
		return false;
	device->info.saves_spent_until = MAX(device->info.saves_spent_until, now) + SAVE_INTERVAL;
	device_emit(device, EVENT_SAVE_NOW);
	return true;
}

const struct saved_info *device_saved_info(const struct device *device)
{
	return &device->info;
}

bool device_firmware(const struct device *device, char text[8])
{
	snprintf(text, 8, "%X.%X", device->info.firmware >> 4, device->info.firmware & 0xFU);
	return device->info.identified;
}

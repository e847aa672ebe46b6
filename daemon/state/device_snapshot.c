#include "daemon/state/device_snapshot.h"

#include <string.h>
#include <strings.h>

#include "daemon/api/params.h"
#include "lib/base/words.h"
#include "lib/protocol/baud.h"

/* A value is saved beside the configured one, so that a later edit of the configuration wins. */
static void put_override(cJSON *object, const char *name, uint32_t value, uint32_t configured)
{
	cJSON *pair = cJSON_AddObjectToObject(object, name);

	cJSON_AddNumberToObject(pair, "value", value);
	cJSON_AddNumberToObject(pair, "configured", configured);
}

static uint32_t get_override(const cJSON *object, const char *name, int32_t min, int32_t max,
			     uint32_t configured, uint32_t otherwise)
{
	const cJSON *pair = json_get(object, name);

	if (json_get_number(pair, "configured", -1) != configured)
		return otherwise;
	return (uint32_t)json_get_int(pair, "value", min, max, (int32_t)otherwise);
}

static void take_hardware(cJSON *entry, const struct device *device, usec_t now)
{
	const struct saved_info *info = device_saved_info(device);
	const struct link_config *link = &device->config.link;
	cJSON *object = cJSON_AddObjectToObject(entry, "hardware");

	json_put_string(object, "device", link->device);
	if (info->identified) {
		cJSON_AddNumberToObject(object, "type", info->type);
		cJSON_AddNumberToObject(object, "firmware", info->firmware);
	}
	put_override(object, "baud", info->params.baud, link->baud);
	put_override(object, "i2c_address", info->params.i2c_address, link->i2c_address);
	cJSON_AddNumberToObject(object, "lock", info->lock);
	json_put_bytes(object, "key_codes", info->key_codes, sizeof(info->key_codes));
	cJSON_AddNumberToObject(object, "save_debt",
				usec_to_seconds(MAX(info->saves_spent_until - now, 0)));
}

static bool was_simulated(const cJSON *hardware)
{
	const char *device = json_get_string(hardware, "device", "");

	return strcasecmp(device, "sim") == 0 || word_skip(&device, "sim:");
}

static void restore_hardware(struct device *device, const cJSON *object, usec_t now, usec_t away)
{
	struct saved_info info = *device_saved_info(device);
	const struct link_config *link = &device->config.link;
	struct link_config saved_link = *link;
	const cJSON *codes = json_get(object, "key_codes");
	size_t key = 0;

	info.identified = json_is_int(json_get(object, "type"), 1, UINT8_MAX);
	info.type = params_byte(object, "type", 0);
	info.firmware = params_byte(object, "firmware", 0);
	if (link->kind != LINK_SIM) { /* which starts with factory settings each time */
		info.params.baud = get_override(object, "baud", MIN_BAUD, MAX_BAUD, link->baud, 0);
		info.params.i2c_address =
			(uint8_t)get_override(object, "i2c_address", 1, 0x7F, link->i2c_address, 0);
		info.lock = params_byte(object, "lock", 0);
		json_for_each (code, codes)
			if (key < ARRAY_SIZE(info.key_codes) && json_is_int(code, 1, 0x7F))
				info.key_codes[key++] = (uint8_t)code->valuedouble;
	}

	const usec_t debt = params_time(object, "save_debt", 0);

	info.saves_spent_until = now + MIN(debt, SAVES_AT_ONCE * SAVE_INTERVAL) - away;
	WORD_COPY(saved_link.device, json_get_string(object, "device", link->device));
	if (was_simulated(object))
		saved_link.kind = LINK_SIM;
	device_restore_info(device, &info, &saved_link);
}

static void take_settings(cJSON *entry, const struct device *device)
{
	cJSON *object = cJSON_AddObjectToObject(entry, "settings");

	cJSON_AddBoolToObject(object, "backlight", device_setting(device, SETTING_LIGHT));
	put_override(object, "brightness", device_setting(device, SETTING_BRIGHTNESS),
		     device->config.brightness);
	put_override(object, "contrast", device_setting(device, SETTING_CONTRAST),
		     device->config.contrast);
	json_put_string(object, "cursor", cursor_names[device_setting(device, SETTING_CURSOR)]);
}

static uint8_t get_level(const cJSON *object, const char *name, uint8_t configured)
{
	return (uint8_t)get_override(object, name, 0, UINT8_MAX, configured, configured);
}

static void restore_settings(struct device *device, const cJSON *object)
{
	const uint8_t brightness = get_level(object, "brightness", device->config.brightness);
	const uint8_t contrast = get_level(object, "contrast", device->config.contrast);

	device_set(device, SETTING_LIGHT, json_get_bool(object, "backlight", true));
	if (brightness !=
	    device_setting(device, SETTING_BRIGHTNESS)) /* or a default would count as set */
		device_set(device, SETTING_BRIGHTNESS, brightness);
	if (contrast != device_setting(device, SETTING_CONTRAST))
		device_set(device, SETTING_CONTRAST, contrast);
	device_set(device, SETTING_CURSOR,
		   (uint8_t)params_choice(object, "cursor", cursor_names, CURSOR_OFF));
}

static void take_outputs_and_probes(cJSON *entry, const struct device *device)
{
	cJSON *outputs = cJSON_AddArrayToObject(entry, "outputs");
	cJSON *probes = cJSON_AddArrayToObject(entry, "probes");

	for (size_t i = 0; i < MAX_OUTPUTS; i++) {
		const enum saved_output saved = device_saved_output(device, i);

		cJSON_AddItemToArray(outputs, saved == SAVED_UNUSED
						      ? cJSON_CreateNull()
						      : cJSON_CreateBool(saved == SAVED_ON));
	}
	for (size_t i = 0; i < device_probe_count(device); i++)
		json_append_string(probes, device_probe(device, i)->id);
}

static void restore_outputs_and_probes(struct device *device, const cJSON *entry)
{
	struct onewire_address address;

	if (was_simulated(json_get(entry, "hardware")) && device->config.link.kind != LINK_SIM)
		return; /* neither belongs to the real display */
	for (int i = 0; i < MAX_OUTPUTS; i++) {
		const cJSON *item = cJSON_GetArrayItem(json_get(entry, "outputs"), i);

		if (cJSON_IsBool(item))
			device_restore_output(device, (size_t)i,
					      cJSON_IsTrue(item) ? SAVED_ON : SAVED_OFF);
	}
	json_for_each (item, json_get(entry, "probes"))
		if (cJSON_IsString(item) && onewire_parse_id(item->valuestring, &address))
			device_add_probe(device, &address);
}

void device_snapshot_take(cJSON *entry, const struct device *device, usec_t now)
{
	take_hardware(entry, device, now);
	take_settings(entry, device);
	take_outputs_and_probes(entry, device);
}

void device_snapshot_restore(struct device *device, const cJSON *entry, usec_t now, usec_t away)
{
	restore_hardware(device, json_get(entry, "hardware"), now, away);
	restore_settings(device, json_get(entry, "settings"));
	restore_outputs_and_probes(device, entry);
}

bool device_snapshot_hand_over(cJSON *entry, struct device *device)
{
	const struct link_config *link = &device->config.link;
	const cJSON *hardware = json_get(entry, "hardware");
	const cJSON *address = json_get(hardware, "i2c_address");
	cJSON *outputs = cJSON_GetObjectItemCaseSensitive(entry, "outputs");

	if (link->kind == LINK_SIM || !cJSON_IsArray(outputs) ||
	    strcmp(json_get_string(hardware, "device", ""), link->device) != 0 ||
	    json_get_number(address, "configured", -1) != link->i2c_address)
		return false;
	for (int i = 0; i < MAX_OUTPUTS; i++) {
		if (!cJSON_IsBool(cJSON_GetArrayItem(outputs, i)))
			continue;
		cJSON_ReplaceItemInArray(outputs, i, cJSON_CreateFalse());
		if (!device_output_is_on(device, (size_t)i))
			device_restore_output(device, (size_t)i, SAVED_OFF);
	}
	return true;
}

#include "tests/rig/history.h"

#include <stdlib.h>

#include "lib/base/alloc.h"

enum { BYTES_KEPT = 1 << 20, EVENTS_KEPT = 1 << 16 };

void history_finish(struct history *history)
{
	free(history->bytes);
	free(history->events);
}

void history_add_bytes(struct history *history, const uint8_t *bytes, size_t size)
{
	if (!history->bytes)
		history->bytes = xcalloc(BYTES_KEPT, 1);
	for (size_t i = 0; i < size; i++)
		history->bytes[history->byte_count++ % BYTES_KEPT] = bytes[i];
}

void history_add_event(struct history *history, struct sim_event event)
{
	if (!history->events)
		history->events = xcalloc(EVENTS_KEPT, sizeof(event));
	history->events[history->event_count++ % EVENTS_KEPT] = event;
}

bool history_put_bytes(const struct history *history, uint64_t since, cJSON *out,
		       struct fault *fault)
{
	struct buffer hex = { 0 };

	if (history->byte_count - since > BYTES_KEPT)
		return fail(fault, FAULT_LIMIT, "only the last %d bytes are kept", BYTES_KEPT);
	for (uint64_t i = since; i < history->byte_count; i++)
		buffer_printf(&hex, "%02X", history->bytes[i % BYTES_KEPT]);
	json_put_string(out, "bytes", buffer_string(&hex));
	buffer_finish(&hex);
	return true;
}

static cJSON *describe(struct sim_event event)
{
	static const char *const kinds[] = {
		[SIM_CELL] = "cell",     [SIM_SLOT] = "slot", [SIM_OUTPUT] = "output",
		[SIM_LIGHT] = "light",   [SIM_KEY] = "key",   [SIM_COMMAND] = "command",
		[SIM_LACKED] = "lacked",
	};
	cJSON *item = cJSON_CreateArray();

	cJSON_AddItemToArray(item, cJSON_CreateNumber(usec_to_seconds(event.at)));
	cJSON_AddItemToArray(item, cJSON_CreateString(kinds[event.kind]));
	cJSON_AddItemToArray(item, event.kind == SIM_COMMAND
					   ? cJSON_CreateString(commands[event.index].name)
					   : cJSON_CreateNumber(event.index));
	cJSON_AddItemToArray(item, cJSON_CreateNumber(event.value));
	return item;
}

bool history_put_events(const struct history *history, uint64_t since, cJSON *out,
			struct fault *fault)
{
	cJSON *events = cJSON_AddArrayToObject(out, "events");

	if (history->event_count - since > EVENTS_KEPT)
		return fail(fault, FAULT_LIMIT, "only the last %d events are kept", EVENTS_KEPT);
	for (uint64_t i = since; i < history->event_count; i++)
		cJSON_AddItemToArray(events, describe(history->events[i % EVENTS_KEPT]));
	return true;
}

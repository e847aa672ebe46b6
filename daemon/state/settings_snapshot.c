#include "daemon/state/settings_snapshot.h"

enum { MAX_SAVED = 2 * MAX_VALUES };

static bool is_chosen(const struct value *value)
{
	return value && value->config.source == SOURCE_SETTING && value->chosen;
}

void settings_snapshot_take(cJSON *saved, const struct sources *sources)
{
	const struct values *values = &sources->values;

	for (cJSON *item = saved->child, *next; item; item = next) {
		next = item->next;
		if (is_chosen(values_find(values, item->string)))
			cJSON_Delete(cJSON_DetachItemViaPointer(saved, item));
	}
	for (size_t i = 0; i < values->count; i++)
		if (is_chosen(&values->all[i]))
			json_put_string(saved, values->all[i].config.name, values->all[i].input);
	for (int count = cJSON_GetArraySize(saved); count > MAX_SAVED; count--)
		cJSON_DeleteItemFromArray(saved, 0);
}

void settings_snapshot_restore(struct sources *sources, const cJSON *saved)
{
	json_for_each (item, saved)
		if (cJSON_IsString(item) && item->string &&
		    !is_chosen(values_find(&sources->values, item->string)))
			sources_restore_setting(sources, item->string, item->valuestring);
}

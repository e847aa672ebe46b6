#include "daemon/homeassistant/builder.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"

void builder_put(const struct builder *b, cJSON *object, const char *name, const char *text)
{
	struct buffer full = { 0 };

	if (!text)
		return;
	if (strstr(name, "topic"))
		buffer_printf(&full, "%s/%s/", b->base, b->device->config.name);
	for (; *text != '\0'; text++)
		buffer_add(&full, *text == '*' ? b->item : text,
			   *text == '*' ? strlen(b->item) : 1);
	json_put_string(object, name, full.data);
	buffer_finish(&full);
}

cJSON *builder_put_availability(const struct builder *b, cJSON *object)
{
	cJSON *list = cJSON_AddArrayToObject(object, "availability");
	char *status = xasprintf("%s/status", b->base);

	json_put_string(json_append_object(list), "topic", status);
	json_put_string(object, "availability_mode", "all");
	free(status);
	return list;
}

cJSON *builder_add_component(const struct builder *b, const char *platform, const char *key)
{
	const int fixed = (int)strcspn(key, "*");
	char *full = xasprintf("%.*s%s", fixed, key, key[fixed] == '*' ? b->item : "");
	cJSON *component = cJSON_AddObjectToObject(b->components, full);

	json_put_string(component, "platform", platform);
	free(full);
	return component;
}

cJSON *builder_add(const struct builder *b, struct entity entity)
{
	cJSON *object = builder_add_component(b, entity.platform, entity.key);
	char *id = xasprintf("%s_%s", b->id, object->string);

	json_put_string(object, "unique_id", id);
	json_put_string(object, "name", entity.name);
	builder_put(b, object, "command_topic", entity.command);
	builder_put(b, object, "state_topic", entity.state);
	builder_put(b, object, "value_template", entity.value);
	builder_put(b, object, "device_class", entity.device_class);
	builder_put(b, object, "entity_category", entity.category);
	builder_put(b, object, "icon", entity.icon);
	if (entity.needs_display)
		builder_put(b, json_append_object(builder_put_availability(b, object)), "topic",
			    "availability");
	if (entity.disabled)
		cJSON_AddFalseToObject(object, "enabled_by_default");
	free(id);
	return object;
}

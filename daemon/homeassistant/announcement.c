#include "daemon/homeassistant/announcement.h"

#include <string.h>
#include <strings.h>

#include "lib/base/words.h"

/* A message is some 18 kB, so a page that comes and goes must not cause one each time. */
#define ADD_INTERVAL SECONDS(30)
#define ADD_BURST (2 * ADD_INTERVAL)
#define PRUNE_DELAY SECONDS(600)

/* A transient page is never offered. To a select, "none" means that the state is unknown. */
static bool is_offered(const struct page *page)
{
	return page && page->owner == NO_OWNER && strcasecmp(page->name, "none") != 0;
}

static bool is_offered_name(const struct display *display, const char *name)
{
	return is_offered(page_list_find(&display->pages, name));
}

static void add_options(struct announcement *announcement, cJSON *options, usec_t now)
{
	const struct page_list *pages = &announcement->display->pages;
	const usec_t allowed_at = announcement->spent_until - ADD_BURST;
	const bool first = !options->child; /* the select is created with these options */
	bool added = false;

	announcement->add_at = USEC_NEVER;
	for (size_t i = 0; i < pages->count; i++) {
		if (!is_offered(pages->all[i]) || json_get(options, pages->all[i]->name))
			continue;
		if (now < allowed_at) {
			announcement->add_at = allowed_at;
			return;
		}
		cJSON_AddBoolToObject(options, pages->all[i]->name, first);
		added = true;
	}
	if (added && !first)
		announcement->spent_until = MAX(announcement->spent_until, now) + ADD_INTERVAL;
	announcement->saved_changed |= added;
}

/* The options of pages that have gone stay for a while, in case the pages come back. */
static void prune_options(struct announcement *announcement, cJSON *options, usec_t now)
{
	const bool due =
		now >= announcement->prune_at || cJSON_GetArraySize(options) > 2 * MAX_PAGES;
	bool stale = false;

	for (cJSON *option = options->child, *next; option; option = next) {
		next = option->next;
		if (is_offered_name(announcement->display, option->string))
			continue;
		if (due)
			cJSON_Delete(cJSON_DetachItemViaPointer(options, option));
		stale = true;
	}
	announcement->saved_changed |= stale && due;
	announcement->prune_at =
		stale && !due ? MIN(announcement->prune_at, now + PRUNE_DELAY) : USEC_NEVER;
}

cJSON *announcement_build(struct announcement *announcement, const struct mqtt_config *config,
			  usec_t now)
{
	cJSON *options = announcement->options;
	cJSON *known = announcement->components;

	prune_options(announcement, options, now);
	add_options(announcement, options, now);

	cJSON *message = discovery_describe(config, announcement->display, options);
	cJSON *components = json_ensure_object(message, "components");

	json_for_each (component, components) {
		if (json_get(known, component->string))
			continue;
		json_put_string(known, component->string,
				json_get_string(component, "platform", ""));
		announcement->saved_changed = true;
	}
	json_for_each (item, known)
		if (cJSON_IsString(item) && !json_get(components, item->string))
			json_put_string(cJSON_AddObjectToObject(components, item->string),
					"platform", item->valuestring);
	return message;
}

void announcement_confirm(struct announcement *announcement, cJSON *message)
{
	cJSON *options = announcement->options;
	cJSON *components = json_ensure_object(message, "components");

	for (cJSON *option = options->child, *next; option; option = next) {
		next = option->next;
		if (cJSON_IsTrue(option))
			continue;
		cJSON_ReplaceItemInObjectCaseSensitive(options, option->string, cJSON_CreateTrue());
		announcement->saved_changed = true;
	}
	for (cJSON *component = components->child, *next; component; component = next) {
		next = component->next;
		if (cJSON_GetArraySize(component) > 1)
			continue;
		cJSON_DeleteItemFromObjectCaseSensitive(announcement->components,
							component->string);
		cJSON_Delete(cJSON_DetachItemViaPointer(components, component));
		announcement->saved_changed = true;
	}
}

void announcement_select(struct announcement *announcement)
{
	const struct display *display = announcement->display;
	const bool exists = is_offered_name(display, announcement->selected);
	const bool selectable = is_offered_name(display, display->page) &&
				json_get_bool(announcement->options, display->page, false);
	const bool rotated = display->pages.came_by_rotation && display->pages.rotate;

	if (selectable && (!rotated || !exists))
		WORD_COPY(announcement->selected, display->page);
	else if (!exists)
		WORD_COPY(announcement->selected, "main");
}

static void forget(cJSON *by_name, const struct display_list *kept)
{
	for (cJSON *item = by_name->child, *next; item; item = next) {
		next = item->next;
		if (!kept || !display_list_find(kept, item->string))
			cJSON_Delete(cJSON_DetachItemViaPointer(by_name, item));
	}
}

void announcement_forget(cJSON *saved, const struct display_list *kept)
{
	forget(json_ensure_object(saved, "components"), kept);
	forget(json_ensure_object(saved, "pages"), kept);
}

void announcement_init(struct announcement *announcement, const struct display *display,
		       cJSON *saved)
{
	const char *name = display->device.config.name;

	*announcement = (struct announcement){
		.display = display,
		.options = json_ensure_object(json_ensure_object(saved, "pages"), name),
		.components = json_ensure_object(json_ensure_object(saved, "components"), name),
		.add_at = USEC_NEVER,
		.prune_at = USEC_NEVER,
	};
}

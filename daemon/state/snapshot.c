#include "daemon/state/snapshot.h"

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "daemon/api/pages.h"
#include "daemon/state/device_snapshot.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* Saved fields are not held to the display's size: another may be plugged in for a while. */
#define LARGEST ((struct geometry){ MAX_COLS, MAX_ROWS, CELL_HEIGHT })

static bool is_saved(const struct page *page, usec_t now)
{
	return page->owner == NO_OWNER && page->options.expires_at > now &&
	       !page_is_as_configured(page);
}

static struct saved_content *create_content(size_t most_pages, usec_t taken_at)
{
	struct saved_content *content =
		xcalloc(1, sizeof(*content) + most_pages * sizeof(content->pages[0]));

	content->taken_at = taken_at;
	return content;
}

static void destroy_content(struct saved_content *content)
{
	for (size_t i = 0; content && i < content->page_count; i++)
		page_content_finish(&content->pages[i].content);
	free(content);
}

void snapshot_finish(struct snapshot *snapshot)
{
	cJSON_Delete(snapshot->head);
	destroy_content(snapshot->content);
	*snapshot = (struct snapshot){ 0 };
}

static struct page_content copy_page(const struct layer *layer, struct page_options options,
				     const char *when)
{
	struct page_content copy = { .options = options, .when = when ? xstrdup(when) : NULL };

	layer_append_all(&copy.layer, layer);
	return copy;
}

struct saved_content *snapshot_take_content(const struct display *display, usec_t now)
{
	size_t count = 0;

	for (size_t i = 0; i < display->pages.count; i++)
		count += is_saved(display->pages.all[i], now);

	struct saved_content *content = create_content(count, now);

	content->glyphs = display->glyphs;
	for (size_t i = 0; i < display->pages.count; i++) {
		const struct page *page = display->pages.all[i];

		if (!is_saved(page, now))
			continue;

		struct saved_page *saved = &content->pages[content->page_count++];

		WORD_COPY(saved->name, page->name);
		saved->content = copy_page(&page->written, page->options, page->when);
		saved->configured = page->config != NULL;
		if (page->config)
			page_drop_config(&saved->content.options, page->config);
	}
	return content;
}

struct saved_content *snapshot_copy_content(const struct saved_content *content)
{
	struct saved_content *copy = create_content(content->page_count, content->taken_at);

	*copy = *content;
	for (size_t i = 0; i < content->page_count; i++) {
		const struct page_content *page = &content->pages[i].content;

		copy->pages[i] = content->pages[i];
		copy->pages[i].content = copy_page(&page->layer, page->options, page->when);
	}
	return copy;
}

size_t snapshot_content_cost(const struct saved_content *content)
{
	size_t cost = sizeof(*content) + content->page_count * sizeof(content->pages[0]);

	for (size_t i = 0; i < content->page_count; i++)
		cost += display_cost_of(layer_usage(&content->pages[i].content.layer));
	return cost;
}

static cJSON *describe_page(const struct saved_page *page, usec_t now)
{
	cJSON *object = cJSON_CreateObject();

	json_put_string(object, "page", page->name);
	if (page->configured)
		cJSON_AddTrueToObject(object, "configured");
	pages_describe(object, &page->content, now);
	return object;
}

void snapshot_add_content(cJSON *entry, struct saved_content *content)
{
	cJSON *glyphs = cJSON_AddArrayToObject(entry, "glyphs");
	cJSON *pages = cJSON_AddArrayToObject(entry, "pages");

	for (size_t i = 0; i < content->glyphs.count; i++)
		cJSON_AddItemToArray(glyphs,
				     json_flatten(fields_describe_glyph(&content->glyphs.all[i])));
	for (size_t i = 0; i < content->page_count; i++)
		cJSON_AddItemToArray(pages, json_flatten(describe_page(&content->pages[i],
								       content->taken_at)));
	destroy_content(content);
}

static void take_turn(cJSON *turns, const struct page *page, struct selection selection)
{
	if (page->owner != NO_OWNER)
		return;

	cJSON *object = json_append_object(turns);

	json_put_string(object, "page", page->name);
	if (selection.made)
		cJSON_AddNumberToObject(object, "chosen_over", MAX(selection.over, -MAX_PRIORITY));
}

static void take_turns(cJSON *entry, const struct page_list *pages)
{
	cJSON *turns = cJSON_AddArrayToObject(entry, "turns");

	for (const struct page *page = NULL; (page = page_list_interrupted_after(pages, page));)
		take_turn(turns, page, page->selection);
	if (pages->showing)
		take_turn(turns, pages->showing, pages->selection);
	if (pages->main.state == MAIN_LOST_TURN)
		cJSON_AddTrueToObject(entry, "main_lost_turn");
}

/* The kernel's id of this boot, or "" if that cannot be read. */
static const char *read_boot_id(char text[SD_ID128_STRING_MAX])
{
	sd_id128_t id;

	return sd_id128_get_boot(&id) >= 0 ? sd_id128_to_string(id, text) : "";
}

cJSON *snapshot_take_head(const struct display *display, struct moment moment,
			  usec_t content_taken_at)
{
	cJSON *entry = cJSON_CreateObject();
	char boot[SD_ID128_STRING_MAX];

	cJSON_AddNumberToObject(entry, "saved_at", usec_to_seconds(moment.wall));
	json_put_string(entry, "boot", read_boot_id(boot));
	cJSON_AddNumberToObject(entry, "booted_at", usec_to_seconds(moment.wall - moment.now));
	cJSON_AddNumberToObject(entry, "content_age",
				usec_to_seconds(moment.now - content_taken_at));
	device_snapshot_take(entry, &display->device, moment.now);
	cJSON_AddBoolToObject(json_ensure_object(entry, "settings"), "rotate",
			      display->pages.rotate);
	if (!display->pages.rotate)
		take_turns(entry, &display->pages);
	cJSON_AddBoolToObject(entry, "had_content", display->had_content);
	return entry;
}

struct snapshot snapshot_take(const struct display *display, struct moment moment)
{
	return (struct snapshot){ snapshot_take_head(display, moment, moment.now),
				  snapshot_take_content(display, moment.now) };
}

static bool read_fields(const cJSON *list, struct layer *layer, struct fault *fault)
{
	struct field field;

	json_for_each (item, list) {
		if (layer->count > MAX_PAGE_FIELDS)
			return fail(fault, FAULT_LIMIT, "a page has more fields than cells");
		if (!fields_read(item, LARGEST, &field, fault))
			return false;
		layer_append(layer, &field);
	}
	return true;
}

static bool read_page(const cJSON *object, struct saved_content *content, usec_t now,
		      struct fault *fault)
{
	const char *name = json_get_string(object, "page", "");
	const char *when = json_get_string(object, "when", NULL);
	struct saved_page saved = { .configured = json_get_bool(object, "configured", false) };

	if (!pages_read_options(object, LARGEST, content->taken_at, &saved.content.options, fault))
		return false;
	if (saved.content.options.expires_at <= now)
		return true;
	if (!config_check_page_name(name, fault) ||
	    !read_fields(json_get(object, "fields"), &saved.content.layer, fault)) {
		page_content_finish(&saved.content);
		return false;
	}
	WORD_COPY(saved.name, name);
	saved.content.when = when ? xstrdup(when) : NULL;
	content->pages[content->page_count++] = saved;
	return true;
}

enum boot { BOOT_UNKNOWN, BOOT_THIS, BOOT_EARLIER };

static enum boot boot_of(const cJSON *head)
{
	char text[SD_ID128_STRING_MAX];
	const char *present = read_boot_id(text);
	const char *saved = json_get_string(head, "boot", "");

	if (present[0] == '\0' || saved[0] == '\0')
		return BOOT_UNKNOWN;
	return strcmp(present, saved) == 0 ? BOOT_THIS : BOOT_EARLIER;
}

/*
 * Within one boot, the time by which the clock has been set since is left out. It is never
 * negative, although a Pi has no clock of its own and may wake up in the past.
 */
static usec_t time_since_saved(const cJSON *head, struct moment moment)
{
	const double wall = usec_to_seconds(moment.wall);
	const double booted_at = usec_to_seconds(moment.wall - moment.now);
	double passed = wall - json_get_number(head, "saved_at", wall);

	if (boot_of(head) == BOOT_THIS)
		passed -= booted_at - json_get_number(head, "booted_at", booted_at);
	return usec_from_seconds(passed > 0 ? MIN(passed, wall) : 0);
}

/* Notes when each lifetime ends on the wall clock, for page_list_follow_wall(). */
static void date_lifetimes(struct saved_content *content, double taken_at)
{
	for (size_t i = 0; taken_at > 0 && taken_at < 1e11 && i < content->page_count; i++) {
		struct page_options *options = &content->pages[i].content.options;

		if (options->expires_at != USEC_NEVER)
			options->expires_by = usec_from_seconds(taken_at) + options->expires_at -
					      content->taken_at;
	}
}

bool snapshot_read(struct snapshot *snapshot, cJSON *entry, struct moment moment,
		   struct fault *fault)
{
	cJSON *glyphs = cJSON_DetachItemFromObjectCaseSensitive(entry, "glyphs");
	cJSON *pages = cJSON_DetachItemFromObjectCaseSensitive(entry, "pages");
	const double content_age = json_get_number(entry, "content_age", 0);
	const usec_t age = time_since_saved(entry, moment) +
			   usec_from_seconds(CLAMP(content_age, 0, usec_to_seconds(moment.wall)));
	struct saved_content *content =
		create_content((size_t)cJSON_GetArraySize(pages), moment.now - age);
	struct fault later;
	bool whole = true;

	json_for_each (item, glyphs)
		whole &= fields_read_glyph(item, &content->glyphs, whole ? fault : &later);
	json_for_each (item, pages)
		whole &= read_page(item, content, moment.now, whole ? fault : &later);
	if (boot_of(entry) == BOOT_EARLIER)
		date_lifetimes(content, json_get_number(entry, "saved_at", 0) - content_age);
	cJSON_Delete(glyphs);
	cJSON_Delete(pages);
	*snapshot = (struct snapshot){ entry, content };
	return whole;
}

static void restore_turns(struct display *display, const cJSON *turns)
{
	json_for_each (item, turns) {
		const struct selection selection = {
			.made = json_get(item, "chosen_over") != NULL,
			.over = json_get_int(item, "chosen_over", -MAX_PRIORITY, MAX_PRIORITY, 0),
		};

		display_restore_turn(display, json_get_string(item, "page", ""), selection);
	}
}

bool snapshot_restore(struct display *display, struct snapshot *snapshot, struct moment moment,
		      struct fault *fault)
{
	const cJSON *head = snapshot->head;
	struct saved_content *content = snapshot->content;
	const bool rotate = json_get_bool(json_get(head, "settings"), "rotate", true);
	struct fault later;
	bool whole = true;

	device_snapshot_restore(&display->device, head, moment.now, time_since_saved(head, moment));
	display_restore_glyphs(display, &content->glyphs);
	for (size_t i = 0; i < content->page_count; i++)
		if (content->pages[i].content.options.expires_at > moment.now)
			whole &= display_restore_page(display, &content->pages[i],
						      whole ? fault : &later);
	if (!rotate)
		restore_turns(display, json_get(head, "turns"));
	display_resume(display, rotate, json_get_bool(head, "had_content", false),
		       json_get_bool(head, "main_lost_turn", false), moment.now);
	snapshot_finish(snapshot);
	return whole;
}

#include "daemon/state/entries.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/state/device_snapshot.h"
#include "lib/base/alloc.h"

/* Absent entries are listed in the order of their leaving, and the file has them first. */
struct state_entry {
	struct list link;
	char *name;
	const struct display *display; /* NULL while it is not in the configuration */
	struct snapshot kept;          /* meanwhile */

	/* The content that was last put into a batch. */
	bool content_was_put;
	uint64_t revision;
	usec_t taken_at;

	/* These belong to the thread while it runs. */
	struct state_entry *next_in_batch;
	struct snapshot put; /* its head is the file's; its content is NULL if that is as before */
	cJSON *described;    /* "glyphs" and "pages", with each item flattened to text */
};

static struct moment this_moment(void)
{
	return (struct moment){ clock_now(), clock_wall() };
}

static struct state_entry *ensure_entry(struct list *entries, const char *name)
{
	list_for_each (struct state_entry, entry, entries, link)
		if (strcmp(entry->name, name) == 0)
			return entry;

	struct state_entry *entry = xnew(struct state_entry);

	entry->name = xstrdup(name);
	list_append(entries, &entry->link);
	return entry;
}

static bool refuse_part(const struct state_entry *entry, struct fault *fault)
{
	fault_prefix(fault, "some of %.127s was left out", entry->name);
	return false;
}

/* Takes `item` over. Of two with one name, the first counts. */
static bool read_entry(struct list *entries, cJSON *item, struct fault *fault)
{
	struct state_entry *entry =
		cJSON_IsObject(item) ? ensure_entry(entries, item->string) : NULL;

	if (!entry || entry->kept.head) {
		cJSON_Delete(item);
		return true;
	}
	return snapshot_read(&entry->kept, item, this_moment(), fault) || refuse_part(entry, fault);
}

bool entries_read(struct list *entries, cJSON *displays, struct fault *fault)
{
	struct fault later;
	bool whole = true;

	while (displays->child)
		whole &= read_entry(entries, cJSON_DetachItemFromArray(displays, 0),
				    whole ? fault : &later);
	return whole;
}

bool entries_attach(struct list *entries, struct display *display, struct fault *fault)
{
	struct state_entry *entry = ensure_entry(entries, display->device.config.name);

	entry->display = display;
	entry->content_was_put = false;
	return !entry->kept.head || snapshot_restore(display, &entry->kept, this_moment(), fault) ||
	       refuse_part(entry, fault);
}

void entries_detach(struct list *entries, const struct display *display)
{
	struct state_entry *entry = ensure_entry(entries, display->device.config.name);

	entry->display = NULL;
	entry->content_was_put = false;
	entry->kept = snapshot_take(display, this_moment());
	list_remove(&entry->link);
	list_append(entries, &entry->link);
}

static void destroy_entry(struct state_entry *entry)
{
	list_remove(&entry->link);
	snapshot_finish(&entry->kept);
	cJSON_Delete(entry->described);
	free(entry->name);
	free(entry);
}

bool entries_limit_absent(struct list *entries, const struct journal *journal, struct log *log)
{
	size_t count = 0, cost = 0;
	bool dropped = false;

	list_for_each (struct state_entry, entry, entries, link) {
		count += !entry->display;
		cost += entry->display ? 0 : snapshot_content_cost(entry->kept.content);
	}
	list_for_each_safe (struct state_entry, entry, entries, link) {
		if (entry->display || count == 1 ||
		    (count <= MAX_DISPLAYS && cost <= MAX_TOTAL_COST))
			continue;
		log_info(log, "too much is kept for absent displays; forgetting %.127s",
			 entry->name);
		count--;
		cost -= snapshot_content_cost(entry->kept.content);
		journal_remove(journal, entry->name);
		destroy_entry(entry);
		dropped = true;
	}
	return dropped;
}

static bool is_configured(const struct config *config, const char *name)
{
	for (size_t i = 0; i < config->display_count; i++)
		if (strcmp(config->displays[i].device.name, name) == 0)
			return true;
	return false;
}

bool entries_hand_over(struct list *entries, struct display *display, const struct journal *journal)
{
	bool any = false;

	list_for_each (struct state_entry, entry, entries, link) {
		if (entry->display || is_configured(display->sources->config, entry->name) ||
		    !device_snapshot_hand_over(entry->kept.head, &display->device))
			continue;
		journal_remove(journal, entry->name);
		any = true;
	}
	return any;
}

void entries_forget_outputs(struct list *entries)
{
	list_for_each (struct state_entry, entry, entries, link)
		cJSON_DeleteItemFromObjectCaseSensitive(entry->kept.head, "outputs");
}

/* Leaves out content that has been put before. */
static struct snapshot take_changes(struct state_entry *entry, struct moment moment)
{
	const struct display *display = entry->display;
	struct saved_content *content = NULL;

	if (!display) {
		if (!entry->content_was_put)
			content = snapshot_copy_content(entry->kept.content);
		return (struct snapshot){ cJSON_Duplicate(entry->kept.head, true), content };
	}
	if (!entry->content_was_put || entry->revision != display->revision) {
		content = snapshot_take_content(display, moment.now);
		entry->revision = display->revision;
		entry->taken_at = moment.now;
	}
	return (struct snapshot){ snapshot_take_head(display, moment, entry->taken_at), content };
}

struct state_entry *entries_put(struct list *entries, cJSON *displays)
{
	struct state_entry *batch = NULL;

	for (int present = 0; present <= 1; present++)
		list_for_each (struct state_entry, entry, entries, link) {
			if ((entry->display != NULL) != present)
				continue;
			entry->put = take_changes(entry, this_moment());
			entry->content_was_put = true;
			entry->next_in_batch = batch;
			batch = entry;
			cJSON_AddItemToObject(displays, entry->name, entry->put.head);
		}
	return batch;
}

void entries_complete(struct state_entry *batch)
{
	for (struct state_entry *entry = batch; entry; entry = entry->next_in_batch) {
		if (entry->put.content) {
			cJSON_Delete(entry->described);
			entry->described = cJSON_CreateObject();
			snapshot_add_content(entry->described, entry->put.content);
		}
		for (cJSON *list = entry->described->child; list; list = list->next)
			cJSON_AddItemReferenceToObject(entry->put.head, list->string, list);
	}
}

void entries_finish(struct list *entries)
{
	list_for_each_safe (struct state_entry, entry, entries, link)
		destroy_entry(entry);
}

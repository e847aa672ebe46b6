#include "daemon/mqtt/retained.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"

/* A purge's caller waits for its answer, and orbitalctl for 15 s. */
#define CLEARING_TIME SECONDS(10)

enum { WINDOW = 16 }; /* below the library's 20 in flight, so that a key need not wait */

struct entry {
	struct list link, waiting_link;
	char *topic;
	char *payload; /* NULL once it has been published */
	uint64_t hash;
	int mid; /* of its latest publication */
};

/* FNV-1a. Home Assistant's ids are made with it, so it can never change. */
uint64_t retained_hash(const char *string)
{
	uint64_t hash = UINT64_C(0xCBF29CE484222325);

	for (; *string != '\0'; string++)
		hash = (hash ^ (uint8_t)*string) * UINT64_C(0x100000001B3);
	return hash;
}

void retained_init(struct retained *retained, struct session *session, struct store *store)
{
	*retained = (struct retained){ .session = session, .store = store };
	list_init(&retained->waiting);
	list_init(&retained->clearing);
}

cJSON *retained_ledger(struct retained *retained)
{
	return store_section(retained->store, "mqtt");
}

static cJSON *recorded_topics(struct retained *retained)
{
	return json_ensure_list(retained_ledger(retained), "topics");
}

static cJSON *find_topic(cJSON *topics, const char *topic)
{
	cJSON *item = topics->child;

	while (item && !(cJSON_IsString(item) && strcmp(item->valuestring, topic) == 0))
		item = item->next;
	return item;
}

static void record(struct retained *retained, const char *topic, bool present)
{
	cJSON *topics = recorded_topics(retained);
	cJSON *item = find_topic(topics, topic);

	if (present == (item != NULL))
		return;
	if (present)
		json_append_string(topics, topic);
	else
		cJSON_Delete(cJSON_DetachItemViaPointer(topics, item));
	store_touch(retained->store);
}

static struct entry *find_entry(struct list *shelf, const char *topic)
{
	list_for_each (struct entry, entry, shelf, link)
		if (strcmp(entry->topic, topic) == 0)
			return entry;
	return NULL;
}

static void destroy_entry(struct entry *entry)
{
	list_remove(&entry->link);
	list_remove(&entry->waiting_link);
	free(entry->topic);
	free(entry->payload);
	free(entry);
}

static struct entry *add_entry(struct retained *retained, struct list *shelf, const char *topic)
{
	struct entry *doomed = find_entry(&retained->clearing, topic);
	struct entry *entry = xnew(struct entry);

	entry->topic = xstrdup(topic);
	if (doomed)
		destroy_entry(doomed);
	list_init(&entry->waiting_link);
	list_append(shelf, &entry->link);
	record(retained, topic, true);
	return entry;
}

static bool put(struct retained *retained, struct list *shelf, const char *topic,
		const char *payload)
{
	struct entry *entry = find_entry(shelf, topic);
	const uint64_t hash = retained_hash(payload);

	if (entry && entry->hash == hash)
		return false;
	if (!entry)
		entry = add_entry(retained, shelf, topic);
	free(entry->payload);
	entry->payload = xstrdup(payload);
	entry->hash = hash;
	if (list_empty(&entry->waiting_link))
		list_append(&retained->waiting, &entry->waiting_link);
	return true;
}

bool retained_put(struct retained *retained, struct list *shelf, const char *topic,
		  const char *payload)
{
	const bool news = put(retained, shelf, topic, payload);

	retained_flush(retained);
	return news;
}

void retained_clear(struct retained *retained, struct list *shelf, const char *topic)
{
	struct entry *entry = find_entry(shelf, topic);

	if (entry)
		destroy_entry(entry);
	if (find_topic(recorded_topics(retained), topic))
		retained_put(retained, &retained->clearing, topic, "");
}

void retained_doubt(struct list *shelf, const char *topic)
{
	struct entry *entry = find_entry(shelf, topic);

	if (entry)
		entry->hash = 0;
}

void retained_forget(struct list *shelf)
{
	while (!list_empty(shelf))
		destroy_entry(container_of(list_pop(shelf), struct entry, link));
}

size_t retained_sweep(struct retained *retained, bool (*is_ours)(struct retained *, const char *))
{
	size_t count = 0;

	json_for_each (item, recorded_topics(retained)) {
		if (cJSON_IsString(item) && !is_ours(retained, item->valuestring)) {
			put(retained, &retained->clearing, item->valuestring, "");
			count++;
		}
	}
	retained_flush(retained);
	return count;
}

void retained_refused(struct retained *retained, int mid)
{
	list_for_each_safe (struct entry, entry, &retained->clearing, link)
		if (entry->mid == mid)
			destroy_entry(entry);
}

bool retained_flush(struct retained *retained)
{
	struct session *session = retained->session;

	list_for_each_safe (struct entry, entry, &retained->waiting, waiting_link) {
		const struct publication publication = {
			.topic = entry->topic,
			.payload = entry->payload,
			.size = strlen(entry->payload),
			.retain = true,
			.qos = AT_LEAST_ONCE,
			.lifetime = entry->payload[0] == '\0' ? CLEARING_TIME : 0,
			.mid = &entry->mid,
		};

		if (session->backlog.count >= WINDOW || !session_publish(session, &publication))
			return false;
		list_remove(&entry->waiting_link);
		free(entry->payload);
		entry->payload = NULL;
	}
	if (session->backlog.count > 0 || !session_is_connected(session))
		return false;
	/* A topic is struck off only when the broker has said that it is gone. */
	list_for_each (struct entry, entry, &retained->clearing, link)
		record(retained, entry->topic, false);
	retained_forget(&retained->clearing);
	return true;
}

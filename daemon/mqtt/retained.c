#include "daemon/mqtt/retained.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/homeassistant/discovery.h"
#include "lib/base/alloc.h"
#include "lib/base/hash.h"

#define CLEAR_TIMEOUT SECONDS(10) /* orbitalctl waits 15 s for the answer to a purge */
#define REMOVAL_TIME MSEC(500)    /* for Home Assistant to remove a device's entities */
#define RETRY_DELAY SECONDS(2)

enum { WINDOW = 16 }; /* below the library's 20 in flight, so that a key need not wait */

struct topic {
	struct list link, bucket_link;
	struct list queue_link; /* unlinked once the broker has answered */
	cJSON *name;            /* a string in the state file's list */
	char *payload;          /* NULL once the broker has answered */
	uint64_t hash;          /* of the last payload; 0 for none */
	bool given_up;          /* it is being cleared, and then leaves the state file */
	int mid;
};

static cJSON *saved_names(struct retained *retained)
{
	return json_ensure_list(store_section(retained->store, "mqtt"), "topics");
}

static struct list *bucket_of(struct retained *retained, const char *name)
{
	return &retained->buckets[hash_string(name) % ARRAY_SIZE(retained->buckets)];
}

static struct topic *find_topic(struct retained *retained, const char *name)
{
	const struct list *bucket = bucket_of(retained, name);

	list_for_each (struct topic, topic, bucket, bucket_link)
		if (strcmp(topic->name->valuestring, name) == 0)
			return topic;
	return NULL;
}

static struct topic *create_topic(struct retained *retained, cJSON *name)
{
	struct topic *topic = xnew(struct topic);

	topic->name = name;
	list_init(&topic->queue_link);
	list_append(&retained->topics, &topic->link);
	list_append(bucket_of(retained, name->valuestring), &topic->bucket_link);
	return topic;
}

static void move_to(struct list *queue, struct topic *topic)
{
	list_remove(&topic->queue_link);
	list_append(queue, &topic->queue_link);
}

static bool enqueue(struct list *queue, struct topic *topic, const char *payload)
{
	const uint64_t hash = payload ? hash_string(payload) : 1;

	if (topic->hash == hash)
		return false;
	if (!topic->payload || topic->given_up || topic->mid != 0)
		move_to(queue, topic); /* otherwise it is waiting already, and keeps its place */
	topic->given_up = !payload;
	free(topic->payload);
	topic->payload = xstrdup(payload ? payload : "");
	topic->hash = hash;
	topic->mid = 0;
	return true;
}

static void dequeue(struct topic *topic)
{
	list_remove(&topic->queue_link);
	free(topic->payload);
	topic->payload = NULL;
}

/* A topic that the broker would not clear stays saved, for a later sweep. */
static void conclude(struct retained *retained, struct topic *topic, bool accepted)
{
	dequeue(topic);
	if (!topic->given_up)
		return;
	if (discovery_is_topic(topic->name->valuestring))
		timer_set(&retained->resume_timer, clock_now() + REMOVAL_TIME);
	topic->hash = 0;
	if (accepted) {
		cJSON_Delete(cJSON_DetachItemViaPointer(saved_names(retained), topic->name));
		store_touch(retained->store);
		list_remove(&topic->link);
		list_remove(&topic->bucket_link);
		free(topic);
	}
}

static void flush(struct retained *retained)
{
	struct session *session = retained->session;

	list_for_each_safe (struct topic, topic, &retained->waiting, queue_link) {
		const struct publication publication = {
			.topic = topic->name->valuestring,
			.payload = topic->payload,
			.size = strlen(topic->payload),
			.retain = true,
			.qos = AT_LEAST_ONCE,
			.lifetime = topic->given_up ? CLEAR_TIMEOUT : 0,
		};

		if (!session_is_connected(session) || session->backlog.count >= WINDOW ||
		    backlog_is_full(&session->backlog))
			return;
		topic->mid = session_publish(session, &publication);
		if (topic->mid != 0)
			move_to(&retained->in_flight, topic);
		else
			conclude(retained, topic, false);
	}
}

bool retained_put(struct retained *retained, const char *name, const char *payload)
{
	struct topic *topic = find_topic(retained, name);

	if (!topic && payload) {
		topic = create_topic(retained, cJSON_CreateString(name));
		cJSON_AddItemToArray(saved_names(retained), topic->name);
		store_touch(retained->store);
	}

	const bool changed = topic && enqueue(&retained->waiting, topic, payload);

	flush(retained);
	return changed;
}

static void forget(struct topic *topic)
{
	dequeue(topic);
	topic->hash = 0;
}

void retained_forget(struct retained *retained, const char *name)
{
	struct topic *one = name ? find_topic(retained, name) : NULL;

	if (one)
		forget(one);
	if (!name)
		list_for_each (struct topic, topic, &retained->topics, link)
			forget(topic);
}

static size_t sweep(struct retained *retained, bool (*is_ours)(struct retained *, const char *),
		    bool discovery, struct list *queue)
{
	size_t count = 0;

	list_for_each (struct topic, topic, &retained->topics, link) {
		const char *name = topic->name->valuestring;

		if (discovery_is_topic(name) == discovery && !is_ours(retained, name)) {
			enqueue(queue, topic, NULL);
			count++;
		}
	}
	return count;
}

/* Discovery goes first: an entity whose state is cleared logs an error in Home Assistant. */
size_t retained_sweep(struct retained *retained, bool (*is_ours)(struct retained *, const char *))
{
	const size_t devices = sweep(retained, is_ours, true, &retained->waiting);
	const size_t others = sweep(retained, is_ours, false,
				    devices > 0 ? &retained->postponed : &retained->waiting);

	if (devices > 0) /* in case a display comes back before its device has been cleared */
		timer_set_by(&retained->resume_timer, clock_now() + CLEAR_TIMEOUT);
	flush(retained);
	return devices + others;
}

bool retained_is_settled(const struct retained *retained)
{
	return list_empty(&retained->waiting) && list_empty(&retained->in_flight) &&
	       list_empty(&retained->postponed);
}

void retained_handle_ack(struct retained *retained, const struct ack *ack)
{
	list_for_each (struct topic, topic, &retained->in_flight, queue_link) {
		if (topic->mid != ack->mid)
			continue;
		if (ack->result == ACK_TRY_LATER) {
			move_to(&retained->postponed, topic);
			timer_set_by(&retained->resume_timer, clock_now() + RETRY_DELAY);
		} else {
			conclude(retained, topic, ack->result != ACK_REFUSED);
		}
		break;
	}
	flush(retained);
}

static void on_resume(struct timer *timer, UNUSED usec_t now)
{
	struct retained *retained = container_of(timer, struct retained, resume_timer);

	while (!list_empty(&retained->postponed))
		list_append(&retained->waiting, list_pop(&retained->postponed));
	flush(retained);
}

void retained_init(struct retained *retained, struct session *session, struct store *store)
{
	const cJSON *names = json_get(store_find_section(store, "mqtt"), "topics");

	*retained = (struct retained){ .session = session, .store = store };
	for (size_t i = 0; i < ARRAY_SIZE(retained->buckets); i++)
		list_init(&retained->buckets[i]);
	list_init(&retained->topics);
	list_init(&retained->waiting);
	list_init(&retained->in_flight);
	list_init(&retained->postponed);
	timer_init(&retained->resume_timer, &session->core->loop, on_resume);
	for (cJSON *name = cJSON_IsArray(names) ? names->child : NULL; name; name = name->next)
		if (cJSON_IsString(name))
			create_topic(retained, name);
}

void retained_finish(struct retained *retained)
{
	retained_forget(retained, NULL);
	list_for_each_safe (struct topic, topic, &retained->topics, link)
		free(topic);
	timer_finish(&retained->resume_timer);
}

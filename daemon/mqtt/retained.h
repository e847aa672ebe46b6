/*
 * Retained topics, as state: only the newest payload of each waits for a slow broker, and one that
 * has not changed is not sent again. The topics' names are saved in the state file, so that each
 * can be cleared when it is no longer ours, even after a restart.
 */
#pragma once

#include "daemon/mqtt/session.h"
#include "daemon/state/store.h"

struct retained {
	struct session *session;
	struct store *store;
	struct list topics;       /* all that the broker may have from us */
	struct list buckets[256]; /* the same, by the hash of their names */

	/* A topic whose payload the broker does not have yet is in one of these queues. */
	struct list waiting, in_flight, postponed;
	struct timer resume_timer; /* for `postponed` */
};

void retained_init(struct retained *retained, struct session *session, struct store *store);
void retained_finish(struct retained *retained);

/* Returns whether the payload differs from the last one. NULL clears a topic and gives it up. */
bool retained_put(struct retained *retained, const char *name, const char *payload);

/* Drops what waits for this topic, or for all if `name` is NULL, and sends its next payload anew.
 */
void retained_forget(struct retained *retained, const char *name);

/* Clears each topic that `is_ours` rejects, and returns how many there are. */
size_t retained_sweep(struct retained *retained, bool (*is_ours)(struct retained *, const char *));

/* Takes every acknowledgement, since each makes room for another publication. */
void retained_handle_ack(struct retained *retained, const struct ack *ack);

/* Whether the broker has answered for every payload. */
bool retained_is_settled(const struct retained *retained);

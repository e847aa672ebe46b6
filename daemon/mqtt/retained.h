/*
 * Retained topics, as state: only the newest payload of each waits for a slow broker, and one that
 * has not changed is not sent again. Their names go in the state file, so that each can be cleared
 * when it is ours no longer, even after a restart.
 */
#pragma once

#include "daemon/mqtt/session.h"
#include "daemon/state/store.h"

struct retained {
	struct session *session;
	struct store *store;
	struct list waiting;
	struct list clearing; /* a shelf of empty payloads */
};

void retained_init(struct retained *retained, struct session *session, struct store *store);

/* A shelf is its owner's list of the topics that it publishes. Returns whether this is news. */
bool retained_put(struct retained *retained, struct list *shelf, const char *topic,
		  const char *payload);

/* Takes a topic off the shelf, and off the broker if we have ever retained it. */
void retained_clear(struct retained *retained, struct list *shelf, const char *topic);

/* The next payload for this topic is news, whatever it is. */
void retained_doubt(struct list *shelf, const char *topic);

/* Forgets what was published from the shelf, and drops what was waiting to be. */
void retained_forget(struct list *shelf);

/* Clears each topic that we have ever retained and that `is_ours` disowns. Returns how many. */
size_t retained_sweep(struct retained *retained, bool (*is_ours)(struct retained *, const char *));

/* A topic that the broker would not clear stays on record, for a later sweep. */
void retained_refused(struct retained *retained, int mid);

/* Publishes what waits, as far as the broker keeps up. Returns whether all is through. */
bool retained_flush(struct retained *retained);

/* Our section of the state file. */
cJSON *retained_ledger(struct retained *retained);

uint64_t retained_hash(const char *string);

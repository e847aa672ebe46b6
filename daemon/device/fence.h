/*
 * On a serial link a bare reply looks just like a key code. So the display is told to hold its keys
 * back (FE 4F) during such a query. A poll (FE 26) is answered with a held key, or with 00 for
 * none.
 *
 *   FENCING   FE 4F FE 26   a 00 shows that no key is still on its way
 *   SETTLING                waits for the answers to other polls, if any are open
 *   ASKING    the query     the next input is the reply
 *   DRAINING  FE 26         collects the keys that were held back
 *   ENDED     FE 26 FE 41   collects a key from that round trip, and lets keys through again
 *             FE 26         collects a key that came between those two commands
 */
#pragma once

#include "daemon/device/query.h"

struct fence {
	uint8_t polls, zeros;    /* sent in this stage, and answered with 00 */
	usec_t began;            /* when the fence was put up */
	usec_t round_trip;       /* from then to the first 00 */
	uint8_t open_polls;      /* of the last fence's two final polls, those with no 00 yet */
	usec_t open_polls_until; /* when their answers are no longer expected */
	size_t late_bytes;       /* still due from a reply that timed out; these are not keys */
	bool saw_key;            /* since the last fence ended */
	bool answers_polls;      /* the display has answered a poll since it was identified */
	bool ignores_polls;      /* it has also left one unanswered that no key accounts for */
};

void fence_begin(struct fence *fence, struct query *query, usec_t now);
/* The query has its reply, or has timed out. */
void fence_lift(struct fence *fence, struct query *query, usec_t now);
/* One of the fence's own stages has reached its deadline. */
void fence_time_out(struct fence *fence, struct query *query, usec_t now);
/* How long STAGE_SETTLING lasts at most. */
usec_t fence_settling_time(const struct fence *fence, const struct query *query);

/* These take every key code and every 00, also between queries. */
void fence_take_key(struct fence *fence, struct query *query, uint8_t code, usec_t now);
void fence_take_no_key(struct fence *fence, struct query *query, usec_t now);

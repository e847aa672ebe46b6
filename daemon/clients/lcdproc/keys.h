/* The names of the keypad's keys, and the claim on those that a client or the menu would get. */
#pragma once

#include "daemon/clients/common/rpc_client.h"
#include "daemon/clients/lcdproc/server.h"

struct bridge;

/*
 * A set of keys has a bit for each, from A. The daemon refuses a whole claim if another program has
 * one of its keys. The keys are then added one at a time, and those refused are tried again later.
 */
struct key_claim {
	char names[KEY_COUNT][LCD_MAX_ID + 1];
	uint32_t held;    /* as the daemon last granted */
	uint32_t asked;   /* by `call` */
	uint32_t refused; /* and left alone until `retry_at` */
	usec_t retry_at;
	bool valid;     /* false if the claim must be sent even without a change */
	bool contested; /* from a refusal until every wanted key is held */
	struct rpc_call call;
};

/* Names each key by its `name`, or else by its role, or else by its letter. */
void key_claim_read_status(struct key_claim *claim, const cJSON *status);

/* NULL unless `letter` is a key's. */
const char *key_claim_name(const struct key_claim *claim, const char *letter);

/* Whether a key of that name would open the clients' menus now. */
bool key_opens_menu(const struct lcd_server *server, const char *name);

/* Sends the claim, if it has changed. Returns when to call it again, or USEC_NEVER. */
usec_t key_claim_update(struct bridge *bridge, usec_t now);
/* Has the next update claim every key again. */
void key_claim_invalidate(struct key_claim *claim);

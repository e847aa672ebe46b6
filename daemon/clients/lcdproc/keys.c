#include "daemon/base/clock.h"
#include "daemon/clients/lcdproc/bridge.h"
#include "lib/base/words.h"
#include "lib/menu/key.h"

#define RETRY_INTERVAL SECONDS(1) /* no event says that a key has become free */

static void on_reply(struct rpc_call *call, UNUSED const cJSON *result, const struct fault *error)
{
	struct bridge *bridge = container_of(call, struct bridge, keys.call);
	struct key_claim *claim = &bridge->keys;

	bridge_answered(bridge, "claim_keys", claim->contested ? NULL : error);
	if (error && error->kind == FAULT_DENIED) {
		if (claim->contested) {
			claim->refused |= claim->asked & ~claim->held;
			claim->retry_at = clock_now() + RETRY_INTERVAL;
		}
		claim->contested = true;
		claim->valid = false;
	} else {
		claim->held = claim->asked; /* any other error ends in key_claim_invalidate() */
	}
}

static int32_t index_of(const char *letter)
{
	return letter[0] >= 'A' && letter[0] < 'A' + KEY_COUNT ? letter[0] - 'A' : -1;
}

void key_claim_read_status(struct key_claim *claim, const cJSON *status)
{
	static const char *const role_names[] = {
		[ROLE_UP] = "Up",       [ROLE_DOWN] = "Down",   [ROLE_LEFT] = "Left",
		[ROLE_RIGHT] = "Right", [ROLE_ENTER] = "Enter", [ROLE_BACK] = "Escape",
	};

	for (size_t i = 0; i < KEY_COUNT; i++)
		WORD_COPY(claim->names[i], ((const char[]){ (char)('A' + i), '\0' }));
	json_for_each (key, json_get(status, "keypad")) {
		const char *const letter = json_get_string(key, "key", "");
		const char *name = json_get_string(key, "name", letter);
		const int32_t role = word_index(json_get_string(key, "role", ""), key_role_names);

		if (strcmp(name, letter) == 0 && role > ROLE_NONE)
			name = role_names[role];
		if (index_of(letter) >= 0)
			WORD_COPY(claim->names[index_of(letter)], name);
	}
}

const char *key_claim_name(const struct key_claim *claim, const char *letter)
{
	return index_of(letter) >= 0 ? claim->names[index_of(letter)] : NULL;
}

bool key_opens_menu(const struct lcd_server *server, const char *name)
{
	if (strcmp(name, server->settings.menu_key) == 0)
		list_for_each (struct lcd_client, client, &server->clients, link)
			if (client->menu)
				return true;
	return false;
}

static uint32_t wanted_keys(const struct key_claim *claim, const struct lcd_server *server)
{
	uint32_t wanted = 0;

	for (size_t i = 0; i < KEY_COUNT; i++) {
		const char *const name = claim->names[i];

		if (key_opens_menu(server, name) || lcd_server_key_holder(server, name))
			wanted |= 1U << i;
	}
	return wanted;
}

static void send_claim(struct bridge *bridge, uint32_t wanted)
{
	struct key_claim *claim = &bridge->keys;
	const uint32_t missing = wanted & ~claim->held;
	const uint32_t first_missing = missing & (~missing + 1);
	cJSON *params = cJSON_CreateObject();
	cJSON *keys = cJSON_AddArrayToObject(params, "keys");

	claim->asked = claim->contested ? (wanted & claim->held) | first_missing : wanted;
	for (size_t i = 0; i < KEY_COUNT; i++)
		if (claim->asked & 1U << i)
			json_append_string(keys, (const char[]){ (char)('A' + i), '\0' });
	claim->call.done = on_reply;
	claim->valid = bridge_call(bridge, &claim->call, "claim_keys", params);
}

usec_t key_claim_update(struct bridge *bridge, usec_t now)
{
	struct key_claim *claim = &bridge->keys;

	if (rpc_call_is_waiting(&claim->call))
		return USEC_NEVER;
	if (now >= claim->retry_at)
		claim->refused = 0;

	const uint32_t wanted = wanted_keys(claim, &bridge->server) & ~claim->refused;

	if (!claim->valid || wanted != claim->held)
		send_claim(bridge, wanted);
	else if (claim->refused == 0)
		claim->contested = false;
	return claim->refused != 0 ? claim->retry_at : USEC_NEVER;
}

void key_claim_invalidate(struct key_claim *claim)
{
	rpc_call_cancel(&claim->call);
	claim->held = claim->refused = 0;
	claim->valid = false;
}

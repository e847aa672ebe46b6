#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/clients/lcdproc/bridge.h"
#include "daemon/clients/lcdproc/describe.h"
#include "lib/menu/tree.h"

static void on_closed(struct rpc_call *call, UNUSED const cJSON *result, const struct fault *error)
{
	struct bridge *bridge = container_of(call, struct bridge, menus.shown);

	lcd_server_enter_item(&bridge->server, 0);
	bridge_answered(bridge, "the menu", error);
}

static void on_changed(struct rpc_call *call, UNUSED const cJSON *result, const struct fault *error)
{
	struct bridge *bridge = container_of(call, struct bridge, menus.change);
	/* If a key has closed the menu meanwhile, a `menu_goto` must open it again. */
	const bool reopens = error && !rpc_call_is_waiting(&bridge->menus.shown) &&
			     bridge->server.menu.wanted == 0;

	if (reopens)
		bridge->server.menu.wanted = bridge->menus.going_to;
	bridge_answered(bridge, "a change of the menu", reopens ? NULL : error);
}

void client_menus_init(struct client_menus *menus)
{
	*menus = (struct client_menus){ .shown.done = on_closed, .change.done = on_changed };
	snprintf(menus->tag, sizeof(menus->tag), "lcdproc-%d", getpid());
}

static cJSON *tagged(const struct client_menus *menus)
{
	cJSON *params = cJSON_CreateObject();

	json_put_string(params, "tag", menus->tag);
	return params;
}

/* The whole tree, and the item to go to unless `at` is 0. */
static cJSON *contents(const struct bridge *bridge, uint32_t at)
{
	cJSON *params = tagged(&bridge->menus);

	cJSON_AddItemToObject(params, "items", lcd_describe_menus(&bridge->server));
	if (at != 0)
		lcd_describe_item_id(params, "at", at);
	return params;
}

static void show(struct bridge *bridge, uint32_t at)
{
	cJSON *params = contents(bridge, at);

	json_put_string(params, "title", "LCDproc");
	cJSON_AddTrueToObject(params, "private");
	cJSON_AddNumberToObject(params, "timeout", 0);
	bridge_call(bridge, &bridge->menus.shown, "menu", params);
}

/* `serial`, or 0 if that item has been deleted. */
static uint32_t existing(const struct lcd_server *server, uint32_t serial)
{
	return serial != 0 && lcd_server_find_item(server, serial, NULL) ? serial : 0;
}

void client_menus_update(struct bridge *bridge)
{
	struct client_menus *menus = &bridge->menus;
	struct lcd_server *server = &bridge->server;

	if (rpc_call_is_waiting(&menus->change))
		return;

	const uint32_t wanted = existing(server, server->menu.wanted);

	menus->going_to = wanted;
	if (!rpc_call_is_waiting(&menus->shown)) {
		if (wanted != 0 || menus->key_pressed)
			show(bridge, wanted != 0 ? wanted : existing(server, server->menu.main));
	} else if (server->menu.changed && lcd_server_menu_size(server) == 0) {
		bridge_call(bridge, &menus->change, "close_menu", tagged(menus));
	} else if (server->menu.changed || wanted != 0) {
		bridge_call(bridge, &menus->change, "update_menu", contents(bridge, wanted));
	}
	server->menu.wanted = 0;
	server->menu.changed = false;
	menus->key_pressed = false;
}

static void send_text(struct lcd_client *client, const struct lcd_item *item)
{
	struct buffer bytes = { 0 };

	encoding_encode(&client->server->settings.encoding, lcd_item_string(item, LCD_TEXT),
			&bytes);
	lcd_client_send(client, "menuevent update %s %s", item->id, buffer_string(&bytes));
	buffer_finish(&bytes);
}

/* Keeps what the user has chosen, for the next time that the menu opens, and tells the client. */
static void take_choice(struct lcd_client *client, struct lcd_item *item, const cJSON *event)
{
	const cJSON *value = json_get(event, "value");
	const int32_t step = json_get_int(event, "step", -1, 1, 0);

	switch (item->type) {
	case LCD_MENU:
		break;
	case LCD_ACTION:
		lcd_client_send(client, "menuevent select %s", item->id);
		break;
	case LCD_CHECKBOX:
		item->value = cJSON_IsString(value) ? TOGGLE_MIXED : cJSON_IsTrue(value);
		lcd_client_send(client, "menuevent update %s %s", item->id,
				lcd_checkbox_names[item->value]);
		break;
	case LCD_RING:
	case LCD_SLIDER:
	case LCD_NUMERIC:
		item->value = json_get_int(event, item->type == LCD_RING ? "index" : "value",
					   INT32_MIN, INT32_MAX, 0);
		lcd_client_send(client, "menuevent %s %s %d",
				item->type != LCD_SLIDER ? "update"
				: step > 0               ? "plus"
							 : "minus",
				item->id, item->value);
		break;
	case LCD_ALPHA:
	case LCD_IP:
		lcd_item_put_string(item, LCD_TEXT, json_get_string(event, "value", ""));
		send_text(client, item);
		break;
	}
}

static uint32_t serial_in(const cJSON *event, const char *name)
{
	return (uint32_t)strtoul(json_get_string(event, name, "0"), NULL, 10);
}

void client_menus_handle_event(struct bridge *bridge, const cJSON *event)
{
	struct lcd_server *server = &bridge->server;
	struct lcd_client *client;

	if (strcmp(json_get_string(event, "tag", ""), bridge->menus.tag) != 0)
		return;
	if (json_get(event, "entered")) {
		lcd_server_enter_item(server, serial_in(event, "entered"));
		return;
	}

	struct lcd_item *item = lcd_server_find_item(server, serial_in(event, "id"), &client);

	if (item)
		take_choice(client, item, event);
}

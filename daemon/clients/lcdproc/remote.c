#include <stdlib.h>

#include "daemon/base/clock.h"
#include "daemon/clients/lcdproc/bridge.h"
#include "lib/base/alloc.h"

static void on_switched(struct rpc_call *call, UNUSED const cJSON *result,
			const struct fault *error)
{
	bridge_answered(container_of(call, struct bridge, switching), "an output", error);
}

static void send_outputs(struct bridge *bridge)
{
	struct lcd_server *server = &bridge->server;

	if (!server->outputs_changed || rpc_call_is_waiting(&bridge->switching))
		return;
	server->outputs_changed = false;
	if (!server->settings.outputs) {
		if (!bridge->outputs_reported)
			log_info(&bridge->gateway.log,
				 "a client's \"output\" does nothing without --outputs");
		bridge->outputs_reported = true;
		return;
	}
	for (size_t number = 1; number <= bridge->output_count; number++) {
		cJSON *params = cJSON_CreateObject();

		cJSON_AddNumberToObject(params, "number", (double)number);
		cJSON_AddBoolToObject(params, "state", (server->outputs & 1U << (number - 1)) != 0);
		/* Each call takes the place of the one before, so this waits for the last. */
		bridge_call(bridge, &bridge->switching, "gpo", params);
	}
}

usec_t remote_update(struct bridge *bridge)
{
	const usec_t now = clock_now();
	const usec_t expiry = lcd_server_expire(&bridge->server, now);

	if (!bridge->ready || !rpc_client_is_connected(&bridge->rpc))
		return USEC_NEVER;

	const usec_t motion = screen_pages_update(bridge, now);
	const usec_t key_retry = key_claim_update(bridge, now);

	client_menus_update(bridge);
	send_outputs(bridge);
	return MIN(MIN(expiry, motion), key_retry);
}

/* To the events of one display, or of all while ours has not been found. */
static void subscribe(struct bridge *bridge, const char *display)
{
	cJSON *params = cJSON_CreateObject();
	cJSON *events = cJSON_AddArrayToObject(params, "events");
	struct fault fault;

	json_append_string(events, "state");
	json_append_string(events, "menu");
	json_append_string(events, "reload");
	json_put_string(params, "display", display);
	if (!rpc_client_call(&bridge->rpc, NULL, "subscribe", params, &fault))
		bridge_answered(bridge, "subscribe", &fault);
}

static struct geometry size_in(const cJSON *status)
{
	return (struct geometry){
		.cols = (uint8_t)json_get_int(status, "cols", 1, MAX_COLS, 0),
		.rows = (uint8_t)json_get_int(status, "rows", 1, MAX_ROWS, 0),
		.cell_height =
			(uint8_t)json_get_int(status, "cell_height", 7, CELL_HEIGHT, CELL_HEIGHT),
	};
}

static bool is_ours(const struct bridge *bridge, const cJSON *status)
{
	const char *const ours = bridge->display;

	return ours && strcmp(json_get_string(status, "name", ""), ours) == 0;
}

static void take_status(struct bridge *bridge, const cJSON *status)
{
	struct lcd_server *server = &bridge->server;
	const struct geometry size = size_in(status);
	const bool page_shows =
		json_get_bool(status, "online", false) && !json_get_bool(status, "covered", false);
	const char *const page = page_shows ? json_get_string(status, "page", NULL) : NULL;

	if (geometry_cells(size) == 0)
		return;
	if (!bridge->ready)
		subscribe(bridge, bridge->display);
	if (!bridge->ready || memcmp(&size, &server->size, sizeof(size)) != 0) {
		screen_pages_invalidate(bridge);
		key_claim_invalidate(&bridge->keys);
	}
	bridge->ready = true;
	bridge->output_count =
		(size_t)MIN(cJSON_GetArraySize(json_get(status, "gpo")), MAX_OUTPUTS);
	server->size = size;
	key_claim_read_status(&bridge->keys, status);
	screen_pages_retry(bridge);
	lcd_server_show(server, screen_pages_find(bridge, page), clock_now());
}

/* Returns the status of our display, or NULL. One that the user has not named may be replaced. */
static const cJSON *choose_display(struct bridge *bridge, const cJSON *displays)
{
	const cJSON *first = cJSON_GetArrayItem(displays, 0);

	json_for_each (status, displays)
		if (is_ours(bridge, status))
			return status;
	if (bridge->display_is_named || !first)
		return NULL;
	free(bridge->display);
	bridge->display = xstrdup(json_get_string(first, "name", ""));
	return first;
}

static void on_listed(struct rpc_call *call, const cJSON *result, const struct fault *error)
{
	struct bridge *bridge = container_of(call, struct bridge, listing);
	const cJSON *status = choose_display(bridge, json_get(result, "displays"));

	bridge->ready = false; /* a display of the same name may be a new one, without our pages */
	if (status)
		take_status(bridge, status);
	if (!bridge->ready)
		lcd_server_show(&bridge->server, NULL, clock_now());
	if (result && !status)
		log_warning(&bridge->gateway.log,
			    "clients wait, because the daemon has no display %s",
			    bridge->display_is_named ? bridge->display : "yet");
	else if (result && !bridge->ready)
		log_warning(&bridge->gateway.log,
			    "clients wait until the display %s has been identified",
			    bridge->display);
	bridge_answered(bridge, "list", error);
}

/* On each connection, and after each reload, which may have removed or renamed the display. */
static void list_displays(struct rpc_client *rpc)
{
	struct bridge *bridge = container_of(rpc, struct bridge, rpc);
	struct fault fault;

	subscribe(bridge, NULL);
	if (!rpc_client_call(rpc, &bridge->listing, "list", NULL, &fault))
		bridge_answered(bridge, "list", &fault);
}

static void take_key(struct bridge *bridge, const cJSON *event)
{
	const struct lcd_server *server = &bridge->server;
	const char *const name = key_claim_name(&bridge->keys, json_get_string(event, "key", ""));

	if (!name || strcmp(json_get_string(event, "action", ""), "press") != 0)
		return;

	struct lcd_client *holder = lcd_server_key_holder(server, name);

	if (key_opens_menu(server, name))
		bridge->menus.key_pressed = true;
	else if (holder)
		lcd_client_send(holder, "key %s", name);
}

static void on_event(struct rpc_client *rpc, const char *name, const cJSON *params)
{
	struct bridge *bridge = container_of(rpc, struct bridge, rpc);

	if (strcmp(name, "state") == 0 && is_ours(bridge, params))
		take_status(bridge, params);
	else if (strcmp(name, "reload") == 0)
		list_displays(rpc);
	else if (strcmp(name, "key") == 0)
		take_key(bridge, params);
	else if (strcmp(name, "menu") == 0)
		client_menus_handle_event(bridge, params);
	bridge_changed(bridge);
}

static void on_disconnected(struct rpc_client *rpc, const struct fault *reason)
{
	struct bridge *bridge = container_of(rpc, struct bridge, rpc);

	bridge_log(bridge, LOG_WARNING, "%s", reason->message);
	bridge->ready = false;
	lcd_server_show(&bridge->server, NULL, clock_now());
	bridge_changed(bridge);
}

void remote_init(struct bridge *bridge)
{
	static const struct rpc_client_ops ops = { list_displays, on_disconnected, on_event };

	rpc_client_init(&bridge->rpc, &bridge->gateway.loop, bridge->gateway.socket_path, &ops);
	bridge->listing.done = on_listed;
	bridge->switching.done = on_switched;
	client_menus_init(&bridge->menus);
}

void remote_stop(struct bridge *bridge)
{
	/* The last client's last `output` must not wait for a reply that will not be read. */
	rpc_call_cancel(&bridge->switching);
	remote_update(bridge);
	bridge->server.outputs_changed = false;
	bridge->server.size = (struct geometry){ 0 };
	bridge->ready = false;
	rpc_client_stop(&bridge->rpc);
}

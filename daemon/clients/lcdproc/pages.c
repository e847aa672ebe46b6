#include <assert.h>
#include <stdio.h>
#include <unistd.h>

#include "daemon/clients/lcdproc/bridge.h"
#include "daemon/clients/lcdproc/describe.h"

static void on_reply(struct rpc_call *call, UNUSED const cJSON *result, const struct fault *error)
{
	struct screen_page *page = container_of(call, struct screen_page, call);

	bridge_answered(page->bridge, "a screen", page->refused ? NULL : error); /* logged once */
	page->refused = error != NULL;
	if (error)
		buffer_finish(&page->sent);
}

static struct screen_page *find(struct bridge *bridge, uint32_t serial)
{
	for (size_t i = 0; i < LCD_MAX_SCREENS; i++)
		if (bridge->pages[i].serial == serial)
			return &bridge->pages[i];
	return NULL;
}

static struct screen_page *page_for(struct bridge *bridge, const struct lcd_screen *screen)
{
	struct screen_page *page = find(bridge, screen->serial);

	if (page)
		return page;
	page = find(bridge, 0);
	assert(page); /* the pages of deleted screens have been released */
	page->bridge = bridge;
	page->serial = screen->serial;
	page->call.done = on_reply;
	/* With the process's id, since two gateways may share a display. */
	snprintf(page->name, sizeof(page->name), "lcdproc-%d-%u", getpid(), screen->serial);
	return page;
}

static void send_page(struct screen_page *page, struct lcd_screen *screen, usec_t now)
{
	cJSON *params = lcd_describe_page(screen, now, &page->valid_until);
	struct buffer json = { 0 };

	screen->changed = false;
	json_add(&json, params);
	if (strcmp(buffer_string(&json), buffer_string(&page->sent)) == 0) {
		cJSON_Delete(params);
		buffer_finish(&json);
		return;
	}
	buffer_finish(&page->sent);
	page->sent = json;
	json_put_string(params, "page", page->name);
	if (!bridge_call(page->bridge, &page->call, "page", params)) {
		buffer_finish(&page->sent);
		page->refused = true;
	}
}

static void remove_deleted(struct bridge *bridge)
{
	for (size_t i = 0; i < LCD_MAX_SCREENS; i++) {
		struct screen_page *page = &bridge->pages[i];

		if (page->serial == 0 || lcd_server_find_screen(&bridge->server, page->serial))
			continue;

		cJSON *params = cJSON_CreateObject();

		json_put_string(params, "page", page->name);
		bridge_call(bridge, NULL, "remove_page", params);
		rpc_call_cancel(&page->call);
		buffer_finish(&page->sent);
		*page = (struct screen_page){ 0 };
	}
}

usec_t screen_pages_update(struct bridge *bridge, usec_t now)
{
	usec_t next = USEC_NEVER;

	remove_deleted(bridge);
	list_for_each (struct lcd_screen, screen, &bridge->server.screens, link) {
		struct screen_page *page = page_for(bridge, screen);

		if (rpc_call_is_waiting(&page->call))
			continue;
		if (screen->changed || page->valid_until <= lcd_screen_age(screen, now))
			send_page(page, screen, now);
		if (screen == bridge->server.showing)
			next = lcd_screen_time_of(screen, page->valid_until);
	}
	return next;
}

void screen_pages_invalidate(struct bridge *bridge)
{
	for (size_t i = 0; i < LCD_MAX_SCREENS; i++) {
		buffer_finish(&bridge->pages[i].sent);
		bridge->pages[i].valid_until = 0;
	}
}

void screen_pages_retry(struct bridge *bridge)
{
	for (size_t i = 0; i < LCD_MAX_SCREENS; i++)
		if (bridge->pages[i].refused)
			bridge->pages[i].valid_until = 0;
}

struct lcd_screen *screen_pages_find(const struct bridge *bridge, const char *name)
{
	for (size_t i = 0; name && i < LCD_MAX_SCREENS; i++)
		if (strcmp(bridge->pages[i].name, name) == 0)
			return lcd_server_find_screen(&bridge->server, bridge->pages[i].serial);
	return NULL;
}

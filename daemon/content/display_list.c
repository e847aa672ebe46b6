#include "daemon/content/display_list.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/content/edit.h"
#include "daemon/content/keys.h"
#include "lib/base/alloc.h"

struct member {
	struct display display;
	struct display_list *displays;
	struct waiter stop_waiter;
	bool removed;
};

static struct member *member_of(struct display *display)
{
	return container_of(display, struct member, display);
}

static void destroy(struct member *member)
{
	display_finish(&member->display);
	free(member);
}

static void dispatch(struct display *display, const struct event *event)
{
	if (event->kind == EVENT_RAW_KEY) {
		display_route_key(display, event->index, event->action);
	} else if (event->kind == EVENT_DISCONNECTED) {
		display_drop_pages(display, event->owner);
		display_release_keys(display, event->owner);
	} else {
		display_handle_event(display, event);
	}
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct display_list *displays = container_of(subscriber, struct display_list, subscriber);

	if (event->device)
		dispatch(display_of(event->device), event);
	else
		for (size_t i = 0; i < displays->count; i++)
			dispatch(displays->all[i], event);
}

void display_list_init(struct display_list *displays, struct core *core)
{
	*displays = (struct display_list){ .core = core };
	sources_init(&displays->sources, core);
	events_subscribe(&core->events, &displays->subscriber, on_event);
}

void display_list_finish(struct display_list *displays)
{
	list_remove(&displays->subscriber.link);
	while (displays->count > 0)
		destroy(member_of(displays->all[--displays->count]));
	sources_finish(&displays->sources);
	config_destroy(displays->config);
}

struct display *display_list_find(const struct display_list *displays, const char *name)
{
	for (size_t i = 0; i < displays->count; i++)
		if (strcmp(displays->all[i]->device.config.name, name) == 0)
			return displays->all[i];
	return NULL;
}

static void on_stopped(struct waiter *waiter, UNUSED const struct answer *answer)
{
	struct member *member = container_of(waiter, struct member, stop_waiter);
	struct display_list *displays = member->displays;

	if (member->removed)
		destroy(member);
	if (--displays->stopping == 0 && displays->stopped)
		displays->stopped(displays);
}

static void begin_stop(struct display_list *displays, struct display *display)
{
	displays->stopping++;
	display_freeze(display);
	device_stop(&display->device, &member_of(display)->stop_waiter);
}

static void remove_at(struct display_list *displays, size_t index)
{
	struct display *display = displays->all[index];
	const bool was_online = device_is_online(&display->device);

	displays->count--;
	for (size_t i = index; i < displays->count; i++)
		displays->all[i] = displays->all[i + 1];
	device_log(&display->device, LOG_INFO, "removed");
	device_emit(&display->device, EVENT_REMOVED);
	device_mute(&display->device);
	member_of(display)->removed = true;
	begin_stop(displays, display);
	if (was_online) /* its last event */
		events_emit(&displays->core->events,
			    &(struct event){ .kind = EVENT_ONLINE, .device = &display->device });
}

static void add_at(struct display_list *displays, size_t index)
{
	struct member *member = xnew(struct member);

	member->displays = displays;
	member->stop_waiter.done = on_stopped;
	display_init(&member->display, displays->core, &displays->sources, &displays->budget,
		     &displays->config->displays[index]);
	for (size_t i = displays->count++; i > index; i--)
		displays->all[i] = displays->all[i - 1];
	displays->all[index] = &member->display;
	device_emit(&member->display.device, EVENT_ADDED);
}

static bool is_configured(const struct config *config, const struct display *display)
{
	for (size_t i = 0; i < config->display_count; i++)
		if (strcmp(config->displays[i].device.name, display->device.config.name) == 0)
			return true;
	return false;
}

/* The values and all pages change together, so that no page is filled from the wrong values. */
static void switch_config(struct display_list *displays, struct config *config)
{
	struct display *in_order[MAX_DISPLAYS];
	size_t count = 0;

	sources_configure(&displays->sources, config);
	for (size_t i = 0; i < config->display_count; i++) {
		struct display *display =
			display_list_find(displays, config->displays[i].device.name);

		if (!display)
			continue;
		display_reconfigure(display, &config->displays[i]);
		in_order[count++] = display;
	}
	for (size_t i = 0; i < count; i++)
		displays->all[i] = in_order[i];
	config_destroy(displays->config);
	displays->config = config;
}

void display_list_configure(struct display_list *displays, struct config *config)
{
	for (size_t i = displays->count; i-- > 0;)
		if (!is_configured(config, displays->all[i]))
			remove_at(displays, i);
	switch_config(displays, config);
	for (size_t i = 0; i < config->display_count; i++)
		if (i == displays->count || displays->all[i]->config != &config->displays[i])
			add_at(displays, i);
}

void display_list_stop(struct display_list *displays, void (*stopped)(struct display_list *))
{
	displays->stopped = stopped;
	for (size_t i = 0; i < displays->count; i++)
		begin_stop(displays, displays->all[i]);
}

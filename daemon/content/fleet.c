#include "daemon/content/fleet.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"

struct member {
	struct display display;
	struct fleet *fleet;
	struct waiter departure;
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

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct fleet *fleet = container_of(subscriber, struct fleet, subscriber);

	if (event->device)
		display_hear(display_of(event->device), event);
	else
		for (size_t i = 0; i < fleet->count; i++)
			display_hear(fleet->displays[i], event);
}

void fleet_init(struct fleet *fleet, struct core *core)
{
	*fleet = (struct fleet){ .core = core };
	sources_init(&fleet->sources, core);
	events_subscribe(&core->events, &fleet->subscriber, on_event);
}

void fleet_finish(struct fleet *fleet)
{
	list_remove(&fleet->subscriber.link);
	while (fleet->count > 0)
		destroy(member_of(fleet->displays[--fleet->count]));
	sources_finish(&fleet->sources);
	config_destroy(fleet->config);
}

struct display *fleet_find(const struct fleet *fleet, const char *name)
{
	for (size_t i = 0; i < fleet->count; i++)
		if (strcmp(fleet->displays[i]->device.config.name, name) == 0)
			return fleet->displays[i];
	return NULL;
}

static void on_departed(struct waiter *waiter, UNUSED const struct answer *answer)
{
	struct member *member = container_of(waiter, struct member, departure);
	struct fleet *fleet = member->fleet;

	if (member->removed)
		destroy(member);
	if (--fleet->stopping == 0 && fleet->stopped)
		fleet->stopped(fleet);
}

static void send_off(struct fleet *fleet, struct display *display)
{
	fleet->stopping++;
	display_freeze(display);
	presence_stop(&display->device, &member_of(display)->departure);
}

static void remove_at(struct fleet *fleet, size_t index)
{
	struct display *display = fleet->displays[index];
	const bool was_online = presence_is_online(&display->device);

	fleet->count--;
	for (size_t i = index; i < fleet->count; i++)
		fleet->displays[i] = fleet->displays[i + 1];
	device_log(&display->device, LOG_INFO, "removed");
	device_emit(&display->device, EVENT_REMOVED);
	display->device.muted = true;
	member_of(display)->removed = true;
	send_off(fleet, display);
	if (was_online) /* the last that is heard of it */
		events_emit(&fleet->core->events,
			    &(struct event){ .kind = EVENT_ONLINE, .device = &display->device });
}

static struct display *add(struct fleet *fleet, const struct display_config *config)
{
	struct member *member = xnew(struct member);

	member->fleet = fleet;
	member->departure.done = on_departed;
	display_init(&member->display, fleet->core, &fleet->sources, config);
	fleet->displays[fleet->count++] = &member->display;
	device_emit(&member->display.device, EVENT_ADDED);
	return &member->display;
}

static bool is_configured(const struct config *config, const struct display *display)
{
	for (size_t i = 0; i < config->display_count; i++)
		if (strcmp(config->displays[i].device.name, display->device.config.name) == 0)
			return true;
	return false;
}

void fleet_configure(struct fleet *fleet, struct config *config)
{
	struct display *in_order[MAX_DISPLAYS];

	for (size_t i = fleet->count; i-- > 0;)
		if (!is_configured(config, fleet->displays[i]))
			remove_at(fleet, i);
	values_configure(&fleet->sources.values, config->values, config->value_count);
	for (size_t i = 0; i < config->display_count; i++) {
		in_order[i] = fleet_find(fleet, config->displays[i].device.name);
		if (in_order[i])
			display_reconfigure(in_order[i], &config->displays[i]);
		else
			in_order[i] = add(fleet, &config->displays[i]);
	}
	for (size_t i = 0; i < config->display_count; i++)
		fleet->displays[i] = in_order[i];
	config_destroy(fleet->config);
	fleet->config = config;
}

void fleet_stop(struct fleet *fleet, void (*stopped)(struct fleet *))
{
	fleet->stopped = stopped;
	for (size_t i = 0; i < fleet->count; i++)
		send_off(fleet, fleet->displays[i]);
}

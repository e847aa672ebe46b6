#include "daemon/mqtt/publisher.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/describe.h"
#include "daemon/base/clock.h"
#include "lib/base/alloc.h"
#include "lib/base/hash.h"
#include "lib/base/utf8.h"

#define STATE_INTERVAL MSEC(500)
#define IMAGE_INTERVAL SECONDS(5)
#define DISCOVERY_INTERVAL SECONDS(3) /* Home Assistant mishandles two in quick succession */
#define EVENT_LIFETIME SECONDS(3)

static const struct mqtt_config *config_of(const struct publisher *publisher)
{
	return &publisher->retained->session->config;
}

/* A `payload` of NULL is for a topic that this display does not have, but may have had. */
static void put(struct publisher *publisher, const char *leaf, const char *payload)
{
	char *topic = xasprintf("%s%s", publisher->prefix, leaf);

	retained_put(publisher->retained, topic, payload);
	free(topic);
}

/* Takes `json` over. */
static void put_json(struct publisher *publisher, const char *leaf, cJSON *json)
{
	json = json_flatten(json);
	put(publisher, leaf, json->valuestring);
	cJSON_Delete(json);
}

static const char *availability(bool available)
{
	return available ? "online" : "offline";
}

static void put_output(struct publisher *publisher, uint8_t index)
{
	const struct device *device = &publisher->display->device;
	const char *state = device_output_is_on(device, index) ? "ON" : "OFF";
	char leaf[16];

	snprintf(leaf, sizeof(leaf), "gpo/%d", index + 1);
	put(publisher, leaf, index < device->model.outputs ? state : NULL);
}

static void put_probe(struct publisher *publisher, const struct probe *probe, bool listed)
{
	char leaf[48];

	snprintf(leaf, sizeof(leaf), "probe/%s", probe->id);
	if (!listed)
		put(publisher, leaf, NULL);
	else if (!probe->error)
		put_json(publisher, leaf, cJSON_CreateNumber(probe->celsius));
	snprintf(leaf, sizeof(leaf), "probe/%s/availability", probe->id);
	put(publisher, leaf, listed ? availability(!probe->error) : NULL);
}

/* A missing value's payload is empty. With `again`, it goes out even if it is the same. */
static void put_value(struct publisher *publisher, size_t index, bool again)
{
	const struct sources *sources = publisher->display->sources;
	const struct value_config *value = &sources->values.all[index].config;
	struct buffer text = { 0 };

	if (!value_is_published_on(value, publisher->display))
		return;

	char *topic = xasprintf("%svalue/%s", publisher->prefix, value->name);

	if (again)
		retained_forget(publisher->retained, topic);
	sources_add_text(&text, sources, index);
	retained_put(publisher->retained, topic, buffer_string(&text));
	buffer_finish(&text);
	free(topic);
}

static void put_values(struct publisher *publisher, bool again)
{
	for (size_t i = 0; i < publisher->display->sources->values.count; i++)
		put_value(publisher, i, again);
}

/* An output's state is published once its command has left for the display. */
static void put_hardware(struct publisher *publisher)
{
	const struct device *device = &publisher->display->device;

	for (uint8_t i = 0; device_has_connected(device) && i < MAX_OUTPUTS; i++)
		put_output(publisher, i);
	for (size_t i = 0; i < device_probe_count(device); i++)
		put_probe(publisher, device_probe(device, i), true);
	put(publisher, "availability", availability(device_is_online(device)));
}

static uint32_t pack_settings(const struct display *display)
{
	const struct device *device = &display->device;

	return (uint32_t)(device_setting(device, SETTING_BRIGHTNESS) << 16 |
			  device_setting(device, SETTING_CONTRAST) << 8 |
			  device_setting(device, SETTING_LIGHT) << 1 | display->pages.rotate);
}

void publisher_flush(struct publisher *publisher)
{
	cJSON *state = cJSON_CreateObject();
	cJSON *screen = cJSON_CreateObject();

	describe_state(state, publisher->display);
	describe_screen(screen, publisher->display, false);
	put_json(publisher, "state", state);
	put_json(publisher, "screen", screen);
	publisher->settings = pack_settings(publisher->display);
}

static void put_state(struct throttle *throttle)
{
	publisher_flush(container_of(throttle, struct publisher, state));
}

static bool is_discoverable(const struct publisher *publisher)
{
	return config_of(publisher)->discovery && publisher->display->device.model_known;
}

static void put_image(struct throttle *throttle)
{
	struct publisher *publisher = container_of(throttle, struct publisher, image);
	struct buffer svg = { 0 };

	describe_picture(&svg, publisher->display);
	put(publisher, "image", buffer_string(&svg));
	buffer_finish(&svg);
}

static void put_home_assistant_state(struct publisher *publisher)
{
	announcement_select(&publisher->announcement);
	put_json(publisher, HOME_ASSISTANT_LEAF,
		 discovery_describe_state(config_of(publisher), &publisher->display->device,
					  publisher->announcement.selected, publisher->since));
}

/*
 * Returns whether the message differs from the last. If so, another look follows, to confirm it.
 * The select's state goes first, because the message may drop its old state from the options.
 */
static bool announce(struct publisher *publisher, const cJSON *message)
{
	char *text = cJSON_PrintUnformatted(message);

	put_home_assistant_state(publisher);

	const bool changed = retained_put(publisher->retained, publisher->discovery_topic, text);

	if (changed)
		throttle_request(&publisher->discovery);
	else if (publisher->announced) /* an entity drops a state that its old range did not have */
		put_values(publisher, true);
	publisher->announced = changed;
	free(text);
	return changed;
}

static void put_discovery(struct throttle *throttle)
{
	struct publisher *publisher = container_of(throttle, struct publisher, discovery);
	struct announcement *announcement = &publisher->announcement;
	struct retained *retained = publisher->retained;

	if (!is_discoverable(publisher))
		return;
	/* The last message may not have reached Home Assistant yet, or only just. */
	if (backlog_lags(&retained->session->backlog, DISCOVERY_INTERVAL)) {
		throttle_request(throttle);
		return;
	}

	cJSON *message = announcement_build(announcement, config_of(publisher), clock_now());
	const usec_t due = MIN(announcement->add_at, announcement->prune_at);

	if (!announce(publisher, message)) {
		announcement_confirm(announcement, message);
		announce(publisher, message);
	}
	cJSON_Delete(message);
	timer_set_by(&throttle->timer, MAX(due, throttle->last + throttle->interval));
	if (announcement->saved_changed)
		store_touch(retained->store);
	announcement->saved_changed = false;
}

/*
 * A key press or a code that comes late is worse than none. What a stalled broker has in its socket
 * cannot be called back, but at QoS 2 it passes a message on only after our PUBREL, and by then we
 * have closed the connection. Returns the message id, or 0 if nothing was sent.
 */
static int publish_now(struct session *session, const struct outgoing *message)
{
	const struct publication publication = {
		.topic = message->topic,
		.payload = message->payload,
		.size = strlen(message->payload),
		.retain = message->retain,
		.qos = EXACTLY_ONCE,
		.lifetime = EVENT_LIFETIME,
	};

	return backlog_lags(&session->backlog, 0) ? 0 : session_publish(session, &publication);
}

static void publish_event(struct publisher *publisher, const struct event *event)
{
	cJSON *params = cJSON_CreateObject();
	char *topic = xasprintf("%s%s", publisher->prefix, event_name(event->kind));

	describe_event(params, event);
	params = json_flatten(params);
	publish_now(publisher->retained->session,
		    &(struct outgoing){ .topic = topic, .payload = params->valuestring });
	cJSON_Delete(params);
	free(topic);
}

bool publisher_send(struct publisher *publisher, const struct outgoing *message)
{
	const int mid = publish_now(publisher->retained->session, message);

	if (mid != 0)
		publisher->request_mid = mid;
	return mid != 0;
}

void publisher_handle_loss(struct publisher *publisher)
{
	if (publisher->request_mid != 0)
		device_emit(&publisher->display->device, EVENT_PUBLISH_FAILED);
}

void publisher_handle_ack(struct publisher *publisher, const struct ack *ack)
{
	if (ack->mid != publisher->request_mid)
		return;
	if (ack_is_refusal(ack))
		publisher_handle_loss(publisher);
	publisher->request_mid = 0;
}

/* Home Assistant records each picture, so a step of scrolling text is not worth a new one. */
static bool has_only_scrolled(struct publisher *publisher)
{
	const struct frame *frame = &publisher->display->frame;
	const uint64_t before = publisher->still_cells;
	struct buffer still = { 0 };
	bool scrolls = false;

	for (size_t i = 0; i < geometry_cells(frame->size); i++) {
		scrolls |= frame->cells[i].moving;
		utf8_add(&still, frame->cells[i].moving ? '\n' : frame->cells[i].ch);
	}
	publisher->still_cells = hash_string(buffer_string(&still));
	buffer_finish(&still);
	return scrolls && publisher->still_cells == before;
}

static void request_all(struct publisher *publisher)
{
	if (is_discoverable(publisher)) {
		throttle_request(&publisher->discovery);
		throttle_request(&publisher->image);
	}
	throttle_request(&publisher->state);
}

void publisher_handle_event(struct publisher *publisher, const struct event *event)
{
	switch (event->kind) {
	case EVENT_KEY:
	case EVENT_MENU:
		publish_event(publisher, event);
		break;
	case EVENT_VALUE:
		put_value(publisher, event->index, false);
		break;
	case EVENT_GPO:
		put_output(publisher, event->index);
		break;
	case EVENT_PROBE:
	case EVENT_PROBE_REMOVED:
		put_probe(publisher, event->probe, event->kind == EVENT_PROBE);
		break;
	case EVENT_ONLINE:
		put_hardware(publisher);
		break;
	case EVENT_SCREEN:
		throttle_request(&publisher->state);
		if (is_discoverable(publisher) && !has_only_scrolled(publisher))
			throttle_request(&publisher->image);
		break;
	case EVENT_STATE:
		/* Home Assistant works out a step of brightness from the last state that it got. */
		if (pack_settings(publisher->display) != publisher->settings)
			publisher_flush(publisher);
		if (publisher->announcement.selected[0] != '\0')
			put_home_assistant_state(publisher);
		request_all(publisher);
		break;
	default:
		break;
	}
}

void publisher_announce(struct publisher *publisher)
{
	put_values(publisher, false);
	publisher->announcement.spent_until = publisher->announcement.prune_at = 0; /* be exact */
	retained_forget(publisher->retained, publisher->discovery_topic);
	throttle_request(&publisher->discovery);
}

bool publisher_owns(const struct publisher *publisher, const char *topic)
{
	const bool discovery = config_of(publisher)->discovery;
	char id[ONEWIRE_ID_SIZE];

	if (!topic_skip(&topic, publisher->prefix))
		return discovery && strcmp(topic, publisher->discovery_topic) == 0;
	if (topic_skip(&topic, "value/")) {
		const struct value *value =
			values_find(&publisher->display->sources->values, topic);

		return value && value_is_published_on(&value->config, publisher->display);
	}
	if (sscanf(topic, "probe/%15[^/]", id) == 1)
		return device_find_probe(&publisher->display->device, id) != NULL;
	return discovery ||
	       (strcmp(topic, "image") != 0 && strcmp(topic, HOME_ASSISTANT_LEAF) != 0);
}

void publisher_create(struct list *publishers, struct retained *retained, struct display *display)
{
	struct publisher *publisher = xnew(struct publisher);
	struct core *core = display->device.core;

	publisher->retained = retained;
	publisher->display = display;
	publisher->since = clock_wall();
	publisher->prefix =
		xasprintf("%s/%s/", config_of(publisher)->base_topic, display->device.config.name);
	publisher->discovery_topic = discovery_topic(config_of(publisher), &display->device);
	announcement_init(&publisher->announcement, display,
			  store_section(retained->store, "mqtt"));
	list_append(publishers, &publisher->link);
	throttle_init(&publisher->state, core, STATE_INTERVAL, put_state);
	throttle_init(&publisher->image, core, IMAGE_INTERVAL, put_image);
	throttle_init(&publisher->discovery, core, DISCOVERY_INTERVAL, put_discovery);
	/* An earlier publisher, or an earlier run, may have announced it a moment ago. */
	if (publisher->announcement.components->child) {
		publisher->discovery.last = clock_now();
		if (is_discoverable(publisher))
			put_home_assistant_state(publisher);
	}
	put_hardware(publisher);
	put_values(publisher, false);
	request_all(publisher);
}

void publisher_destroy(struct publisher *publisher)
{
	list_remove(&publisher->link);
	throttle_finish(&publisher->state);
	throttle_finish(&publisher->image);
	throttle_finish(&publisher->discovery);
	free(publisher->prefix);
	free(publisher->discovery_topic);
	free(publisher);
}

/*
 * Messages from the broker, with a blank line between them: a topic below the base, a space, and
 * the payload. A "!" ahead of the topic marks one that is replayed.
 *
 * All answers are JSON on topics of ours, a replayed message moves no output and raises no
 * notification, and without allow_admin nothing reaches the display's memory.
 */

#include "daemon/broker/library.h"
#include "daemon/mqtt/inbox.h"
#include "lib/base/alloc.h"
#include "tests/fuzz/world.h"

#define BASE "orbital/pi"
#define CONFIG                                                                                 \
	"[mqtt]\nbase_topic = " BASE "\n"                                                      \
	"[display hall]\ndevice = sim:LK204-25\nprobe_interval = 0\n"                          \
	"[value plain]\ntopic = " BASE "/plain\n"                                              \
	"[value deep]\ntopic = " BASE "/deep\nfield = a.0.b\ndecimals = 2\n"                   \
	"[page hall values]\nrow1 = {value:plain}\nrow2 = {value:deep}\nbar3 = {value:deep}\n" \
	"[page hall tall]\ndigits1 = {value:plain}\n"

enum { MAX_MESSAGES = 16 };

/* As a broker would have it. */
static bool is_topic(const char *topic)
{
	return mosquitto_validate_utf8(topic, (int)strlen(topic)) == MOSQ_ERR_SUCCESS &&
	       mosquitto_pub_topic_check(topic) == MOSQ_ERR_SUCCESS;
}

static void on_published(UNUSED struct world *world, const struct publication *publication)
{
	cJSON *json = check_json(publication->payload, publication->size);

	CHECK(is_topic(publication->topic) && !publication->retain);
	CHECK(strncmp(publication->topic, BASE "/", strlen(BASE "/")) == 0);
	if (json_get(json, "error"))
		check_error(json_get(json, "error"));
	cJSON_Delete(json);
}

static void deliver(struct world *world, struct inbox *inbox, const struct delivery *delivery)
{
	const struct display *display = world->displays.all[0];
	const size_t notifications = display->notifications.count;
	const size_t pending = inbox->caller.pending;

	inbox_receive(inbox, delivery);
	if (delivery->replayed)
		CHECK(display->notifications.count <= notifications &&
		      inbox->caller.pending == pending);
}

static void play(struct world *world, struct inbox *inbox, struct input *input)
{
	struct buffer leaf = { 0 };
	struct buffer payload = { 0 };

	input_until(input, " ", &leaf);
	input_until(input, "\n\n", &payload);

	const bool replayed = leaf.data[0] == '!';
	char *topic = xasprintf(BASE "/%s", leaf.data + replayed);

	if (is_topic(topic))
		deliver(world, inbox,
			&(struct delivery){ .topic = topic,
					    .payload = payload.data,
					    .size = payload.size,
					    .replayed = replayed });
	free(topic);
	buffer_finish(&leaf);
	buffer_finish(&payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	struct world world;

	world_init(&world, world_config(CONFIG), NULL);
	world.published = on_published;

	struct session session = { .core = &world.core, .config = world.displays.config->mqtt };
	struct inbox inbox;

	inbox_init(&inbox, &world.api, &session);
	world_settle(&world);

	const struct sim_counters *counters =
		&sim_state(wire_of(world_device(&world)->channel.link)->sim)->counters;

	for (size_t i = 0; i < MAX_MESSAGES && input.size > 0; i++) {
		play(&world, &inbox, &input);
		world_run(&world, MSEC(20));
	}
	world_settle(&world);
	world_check_screen(&world);
	CHECK_INT(counters->saves + counters->lacked + counters->bad_args + counters->overruns, 0);
	inbox_finish(&inbox);
	world_finish(&world, NULL);
	CHECK_INT(inbox.caller.pending, 0);
	return 0;
}

/*
 * JSON-RPC, a message to a line. Each is answered once, with a well-formed reply for each request
 * that is due one, a request that is refused changes nothing, and what the rest made outlasts a
 * restart.
 */

#include "daemon/api/rpc.h"
#include "tests/fuzz/world.h"

#define CONFIG "[display hall]\ndevice = /dev/ttyS0\nprobe_interval = 0\n"

enum { MAX_LINES = 16 };

struct sent_line {
	struct rpc_sink sink;
	size_t least, most; /* replies that are due */
	size_t answers;
	bool refused;
};

/* One without an id is due a reply only if it is malformed, which is the daemon's to say. */
static void count_request(struct sent_line *sent, const cJSON *request)
{
	sent->most++;
	sent->least += json_get(request, "id") || !json_get_string(request, "method", NULL);
}

static void count_requests(struct sent_line *sent, const struct buffer *line)
{
	struct fault fault;
	cJSON *json = json_parse(line->data, line->size, &fault);

	if (cJSON_IsArray(json) && json->child && cJSON_GetArraySize(json) <= MAX_BATCH) {
		json_for_each (request, json)
			count_request(sent, request);
	} else {
		count_request(sent, json);
	}
	cJSON_Delete(json);
}

static void check_reply(const cJSON *reply)
{
	CHECK_INT(cJSON_GetArraySize(reply), 3);
	CHECK_STRING(json_get_string(reply, "jsonrpc", ""), "2.0");
	CHECK(json_get(reply, "id"));
	if (!cJSON_IsObject(json_get(reply, "result")))
		check_error(json_get(reply, "error"));
}

static void on_reply(struct rpc_sink *sink, struct buffer *text)
{
	struct sent_line *sent = container_of(sink, struct sent_line, sink);
	cJSON *json = text->size > 0 ? check_json(text->data, text->size) : NULL;
	size_t count = 0;

	if (cJSON_IsObject(json)) {
		check_reply(json);
		count++;
	} else if (json) {
		CHECK(json->child);
		json_for_each (reply, json) {
			check_reply(reply);
			count++;
		}
	}
	CHECK(count >= sent->least && count <= sent->most);
	sent->answers++;
	sent->refused = json_get(json, "error");
	cJSON_Delete(json);
}

static void on_subscribe(UNUSED struct caller *caller, uint32_t events, const char *display)
{
	CHECK(events < 1U << CLIENT_EVENT_COUNT);
	CHECK(!display || strcmp(display, "hall") == 0);
}

static cJSON *describe(struct world *world)
{
	cJSON *all = world_snapshot(world);

	cJSON_AddNumberToObject(all, "notifications",
				(double)world->displays.all[0]->notifications.count);
	cJSON_AddNumberToObject(all, "queued", (double)device_queued(world_device(world)));
	return all;
}

static void send_line(struct world *world, struct sent_line *sent, const struct buffer *line)
{
	cJSON *before = describe(world);

	*sent = (struct sent_line){ .sink.reply = on_reply };
	count_requests(sent, line);
	for (struct rpc_message *rest =
		     rpc_start(&world->api, &world->caller, line->data, line->size, &sent->sink);
	     rest;)
		rest = rpc_resume(rest);
	if (sent->refused)
		check_alike(describe(world), before);
	else
		cJSON_Delete(before);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	struct sent_line sent[MAX_LINES];
	struct buffer line = { 0 };
	struct world world;
	size_t count = 0;

	world_init(&world, world_config(CONFIG), NULL);
	world.caller.subscribe = on_subscribe;
	api_connect(&world.api, &world.caller);
	world_settle(&world);
	while (count < MAX_LINES && input.size > 0) {
		input_until(&input, "\n", &line);
		send_line(&world, &sent[count++], &line);
		world_run(&world, MSEC(20));
	}
	world_run(&world, SECONDS(2));

	const struct moment end = world_moment();
	cJSON *entry = world_snapshot(&world);

	world_finish(&world, NULL);
	world_check_restores(CONFIG, entry, end);
	for (size_t i = 0; i < count; i++)
		CHECK_INT(sent[i].answers, 1);
	buffer_finish(&line);
	return 0;
}

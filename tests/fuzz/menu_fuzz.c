/*
 * Menu trees and keys. Each line is a method with its parameters, as in `menu {"items": []}`, or
 * else keys. In a line of keys, a capital is a press, a small letter is a key that is held, "." is
 * a long wait, and "!" disconnects the client.
 *
 * No tree and no keys put a menu out of range, no key that it takes is broadcast, and every call is
 * answered.
 */

#include "daemon/menu/menus.h"
#include "tests/fuzz/world.h"
#include "tests/unit/menu/invariants.h"

enum { MAX_LINES = 16, MAX_KEYS = 64 };

#define CONFIG                                                                              \
	"[mqtt]\nhost = localhost\n"                                                        \
	"[display hall]\ndevice = sim:LK202-25\nprobe_interval = 0\ncheck_interval = 0\n"   \
	"repaint_interval = 0\nkeypad = 123A/456B/789./*0#-\ncode_topic = code\n"           \
	"[key hall D]\naction = menu\n[key hall E]\nrole = up\n"                            \
	"[item hall More/Pages]\ntype = pages\n[item hall More/Light]\ntype = brightness\n" \
	"[item hall Fan]\ntype = toggle\ngpo = 1\nconfirm = yes\n"                          \
	"[item hall Heat]\ntype = number\nmin = -5\nmax = 30\nstep = 0.5\npublish = heat\n"

struct listener {
	struct subscriber subscriber;
	size_t presses; /* that were broadcast */
};

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	container_of(subscriber, struct listener, subscriber)->presses +=
		event->kind == EVENT_KEY && event->action == KEY_PRESS;
}

static void on_subscribe(UNUSED struct caller *caller, UNUSED uint32_t events,
			 UNUSED const char *display)
{
}

static struct dialog *showing(const struct world *world)
{
	return menus_queue(&world->menus, world->displays.all[0])->showing;
}

static void send_key(struct world *world, char letter, enum key_action action)
{
	device_emit_event(world_device(world), (struct event){ .kind = EVENT_RAW_KEY,
							       .index = (uint8_t)(letter - 'A'),
							       .action = action });
}

static void press(struct world *world, const struct listener *listener, char letter, bool held)
{
	const bool taken = showing(world) != NULL;
	const size_t presses = listener->presses;

	send_key(world, letter, KEY_PRESS);
	if (held) {
		send_key(world, letter, KEY_HOLD);
		world_run(world, MSEC(500));
	}
	send_key(world, letter, KEY_RELEASE);
	CHECK(!taken || listener->presses == presses);
}

static void play_keys(struct world *world, const struct listener *listener, const char *keys)
{
	for (size_t i = 0; i < MAX_KEYS && keys[i] != '\0'; i++) {
		if (keys[i] >= 'A' && keys[i] <= 'Y') {
			press(world, listener, keys[i], false);
		} else if (keys[i] >= 'a' && keys[i] <= 'y') {
			press(world, listener, (char)(keys[i] - 'a' + 'A'), true);
		} else if (keys[i] == '.') {
			world_run(world, SECONDS(4));
		} else if (keys[i] == '!') {
			api_disconnect(&world->api, &world->caller);
			api_connect(&world->api, &world->caller);
		}
		if (showing(world))
			check_menu(&showing(world)->menu, world_device(world)->model.size,
				   world->now);
	}
}

/* Returns false if the line is not a call. */
static bool play_call(struct world *world, const struct buffer *line)
{
	static const char *const methods[] = { "ask", "menu", "update_menu", "close_menu",
					       "notify" };
	struct fault fault;

	for (size_t i = 0; i < ARRAY_SIZE(methods); i++) {
		const size_t length = strlen(methods[i]);

		if (strncmp(buffer_string(line), methods[i], length) == 0) {
			world_call(world, methods[i],
				   json_parse(line->data + length, line->size - length, &fault));
			return true;
		}
	}
	return false;
}

/* The configured menu and half a code have no client, so only their timeout ends them. */
static void check_timeout(struct world *world)
{
	if (!showing(world) || showing(world)->owner != NO_OWNER)
		return;
	world_run(world, SECONDS(31));
	CHECK(!showing(world) || showing(world)->owner != NO_OWNER);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	struct listener listener = { 0 };
	struct buffer line = { 0 };
	struct world world;

	world_init(&world, world_config(CONFIG), NULL);
	world.caller.subscribe = on_subscribe;
	world.caller.lenient = size % 2;
	api_connect(&world.api, &world.caller);
	events_subscribe(&world.core.events, &listener.subscriber, on_event);
	world_settle(&world);
	for (size_t i = 0; i < MAX_LINES && input.size > 0; i++) {
		input_until(&input, "\n", &line);
		if (!play_call(&world, &line))
			play_keys(&world, &listener, buffer_string(&line));
		world_run(&world, MSEC(20));
	}
	check_timeout(&world);
	list_remove(&listener.subscriber.link);
	world_finish(&world, NULL);
	buffer_finish(&line);
	return 0;
}

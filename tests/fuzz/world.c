#include "tests/fuzz/world.h"

#include <errno.h>
#include <sys/inotify.h>

#include "daemon/api/rpc.h"
#include "daemon/base/files.h"
#include "daemon/broker/outbox.h"
#include "lib/base/alloc.h"
#include "tests/unit/entry.h"

#define BOOT_TIME SECONDS(1000)
#define EPOCH SECONDS(1700000000)
#define WORK_TIME MSEC(1)
#define TIMER_TIME 50 /* microseconds, or a timer that is always due would stop the clock */

/* Each of these names is in meson.build too. */
#define STANDS_IN(name) __typeof__(name) fake_##name __asm__("__wrap_" #name)
#define KEEPS(name) __typeof__(name) real_##name __asm__("__real_" #name)

/* With a 64-bit time_t on a 32-bit machine, glibc gives clock_gettime() another symbol. */
#if __TIMESIZE == 32 && defined(_TIME_BITS) && _TIME_BITS == 64
#define CLOCK_SYMBOL "__clock_gettime64"
#else
#define CLOCK_SYMBOL "clock_gettime"
#endif
__typeof__(clock_gettime) fake_clock_gettime __asm__("__wrap_" CLOCK_SYMBOL);
__typeof__(clock_gettime) real_clock_gettime __asm__("__real_" CLOCK_SYMBOL);

STANDS_IN(file_make_parents);
STANDS_IN(file_read);
STANDS_IN(file_replace);
STANDS_IN(fputs);
STANDS_IN(inotify_init1);
STANDS_IN(link_open);
STANDS_IN(session_publish);
STANDS_IN(socket);
STANDS_IN(work_start);
KEEPS(fputs);

static struct world *current; /* the clock and the files are told of no owner */

int fake_clock_gettime(clockid_t clock, struct timespec *time)
{
	if (!current)
		return real_clock_gettime(clock, time);

	const usec_t now = current->now + (clock == CLOCK_REALTIME ? EPOCH : 0);

	*time = (struct timespec){ now / SECONDS(1), now % SECONDS(1) * 1000 };
	return 0;
}

bool fake_file_make_parents(UNUSED const char *path)
{
	return true;
}

bool fake_file_read(UNUSED const char *path, UNUSED size_t limit, struct buffer *out)
{
	errno = ENOENT;
	if (!current || !current->file.data)
		return false;
	buffer_add(out, current->file.data, current->file.size);
	return true;
}

bool fake_file_replace(UNUSED const char *path, const char *bytes, size_t size)
{
	buffer_truncate(&current->file, 0);
	buffer_add(&current->file, bytes, size);
	return true;
}

int fake_fputs(const char *line, FILE *to)
{
	if (!current)
		return real_fputs(line, to);
	check_printable(line, strlen(line) - 1);
	return 0;
}

int fake_inotify_init1(UNUSED int flags)
{
	errno = EACCES;
	return -1;
}

int fake_socket(UNUSED int domain, UNUSED int type, UNUSED int protocol)
{
	errno = EACCES;
	return -1;
}

struct link *fake_link_open(struct core *core, const struct link_config *config,
			    struct link_listener *listener)
{
	return wire_open(core, config, listener);
}

int fake_session_publish(UNUSED struct session *session, const struct publication *publication)
{
	current->published(current, publication);
	return 1;
}

void fake_work_start(struct work *work, UNUSED uv_loop_t *loop, void (*run)(struct work *),
		     void (*done)(struct work *))
{
	CHECK(!work_is_running(work) && current->work_count < MAX_WORKS);
	*work = (struct work){ .signal = &current->busy, .run = run, .done = done };
	current->works[current->work_count++] = work;
}

static void do_work(struct world *world)
{
	struct work *work = world->works[0];

	world->work_count--;
	for (size_t i = 0; i < world->work_count; i++)
		world->works[i] = world->works[i + 1];
	world->now += WORK_TIME;
	work->run(work);
	work->signal = NULL;
	work->done(work);
}

static void find_earliest(uv_handle_t *handle, void *result)
{
	struct timer **earliest = result;
	struct timer *timer = handle->data;

	if (handle->type == UV_TIMER && uv_is_active(handle) &&
	    (!*earliest || timer->due < (*earliest)->due))
		*earliest = timer;
}

/* Does the next thing that is due by `end`. Returns false if there is none. */
static bool step(struct world *world, usec_t end)
{
	struct timer *timer = NULL;

	uv_walk(&world->core.loop, find_earliest, &timer);
	if (world->work_count > 0 && !(timer && timer->due <= world->now)) {
		do_work(world);
		return true;
	}
	if (!timer || timer->due > end)
		return false;
	world->now = MAX(world->now + TIMER_TIME, timer->due);
	timer_set(timer, USEC_NEVER);
	timer->fire(timer, world->now);
	return true;
}

void world_run(struct world *world, usec_t duration)
{
	const usec_t end = world->now + duration;

	while (world->now < end && step(world, end))
		continue;
	world->now = MAX(world->now, end);
}

static bool is_settled(const struct device *device)
{
	return device_is_online(device) && !channel_has_frame(&device->channel) &&
	       sim_backlog(wire_of(device->channel.link)->sim) == 0;
}

void world_settle(struct world *world)
{
	const usec_t end = world->now + MINUTES(1);

	while (!is_settled(world_device(world)))
		CHECK(world->now < end && step(world, end));
}

/* A key goes down, may be held, and comes up. */
static void check_key(struct world *world, const struct event *event)
{
	CHECK(event->index < KEY_COUNT);
	CHECK(world->keys_down[event->index] == (event->action != KEY_PRESS));
	world->keys_down[event->index] = event->action != KEY_RELEASE;
}

static void on_event(struct subscriber *subscriber, const struct event *event)
{
	struct world *world = container_of(subscriber, struct world, subscriber);
	struct buffer line = { 0 };

	if (event->kind >= CLIENT_EVENT_COUNT)
		return;
	if (event->kind == EVENT_KEY && event->device == world_device(world))
		check_key(world, event);
	rpc_add_event(&line, event);
	cJSON_Delete(check_json(line.data, line.size));
	buffer_finish(&line);
}

static bool refuse_reload(UNUSED struct api *api, struct config *checked, struct fault *fault)
{
	config_destroy(checked);
	return fail(fault, FAULT_UNSUPPORTED, "there is no file");
}

static bool refuse_purge(UNUSED struct api *api, size_t *topics, UNUSED struct waiter *waiter,
			 struct fault *fault)
{
	*topics = 0;
	return fail(fault, FAULT_UNSUPPORTED, "there is no broker");
}

static bool refuse_outgoing(UNUSED struct outbox *outbox, UNUSED const struct outgoing *message)
{
	return false;
}

void world_init(struct world *world, struct config *config, const struct buffer *file)
{
	static struct outbox outbox = { refuse_outgoing };

	CHECK(!current);
	current = world;
	*world = (struct world){
		.core.outbox = &outbox,
		.api = { .displays = &world->displays,
			 .menus = &world->menus,
			 .reload = refuse_reload,
			 .purge = refuse_purge },
		.caller.may_administer = true,
		.now = BOOT_TIME,
	};
	if (file)
		buffer_add(&world->file, file->data, file->size);
	log_init(&world->core.log, true);
	list_init(&world->core.events.subscribers);
	CHECK(uv_loop_init(&world->core.loop) == 0);
	display_list_init(&world->displays, &world->core);
	menus_init(&world->menus, &world->core);
	store_init(&world->store, &world->displays, "/nonexistent");
	display_list_configure(&world->displays, config);
	events_subscribe(&world->core.events, &world->subscriber, on_event);
}

struct config *world_config(const char *text)
{
	struct buffer mistakes = { 0 };
	struct config *config = config_parse("world", text, strlen(text), &mistakes);

	if (!config)
		FAIL("%s", buffer_string(&mistakes));
	return config;
}

static void on_saved(struct store *store)
{
	container_of(store, struct world, store)->over = true;
}

static void on_stopped(struct display_list *displays)
{
	struct world *world = container_of(displays, struct world, displays);

	store_touch(&world->store);
	store_flush(&world->store, on_saved);
}

void world_finish(struct world *world, struct buffer *file)
{
	const usec_t end = world->now + SECONDS(2);

	menus_finish(&world->menus);
	display_list_stop(&world->displays, on_stopped);
	while (!world->over)
		CHECK(world->now < end && step(world, end));
	CHECK_INT(world->caller.pending, 0);
	CHECK_INT(world->api.held, 0);
	CHECK(!memchr(world->keys_down, true, sizeof(world->keys_down)));
	list_remove(&world->subscriber.link);
	store_finish(&world->store);
	display_list_finish(&world->displays);
	while (world->work_count > 0)
		do_work(world);
	uv_run(&world->core.loop, UV_RUN_NOWAIT);
	CHECK(uv_loop_close(&world->core.loop) == 0);
	if (file)
		*file = world->file;
	else
		buffer_finish(&world->file);
	current = NULL;
}

static void on_outcome(struct outcome *outcome, const cJSON *result, const struct fault *fault)
{
	struct buffer text = { 0 };

	if (fault)
		rpc_add_error(&text, fault);
	else
		json_add(&text, result);
	cJSON_Delete(check_json(text.data, text.size));
	buffer_finish(&text);
	free(outcome);
}

void world_call(struct world *world, const char *method, cJSON *params)
{
	struct outcome *outcome = xnew(struct outcome);

	outcome->done = on_outcome;
	api_call(&world->api, &world->caller, method, params, outcome);
	cJSON_Delete(params);
}

cJSON *world_snapshot(struct world *world)
{
	display_refresh(world->displays.all[0]);
	return entry_take(world->displays.all[0], world_moment());
}

void world_check_restores(const char *config, cJSON *entry, struct moment taken)
{
	struct buffer text = { 0 };
	struct world world;
	struct fault fault;

	json_add(&text, entry);
	world_init(&world, world_config(config), NULL);
	world.now = taken.now;

	cJSON *read = check_json(text.data, text.size);

	if (!entry_restore(world.displays.all[0], read, taken, &fault))
		FAIL("%s, in %s", fault.message, text.data);
	check_alike(world_snapshot(&world), entry);
	buffer_finish(&text);
	world_finish(&world, NULL);
}

void world_check_screen(struct world *world)
{
	const struct device *device = world_device(world);
	const struct screen *shown = &device->painter.shown;
	const struct sim_state *state = sim_state(wire_of(device->channel.link)->sim);

	for (size_t cell = 0; cell < screen_cells(shown); cell++) {
		const uint8_t code = shown->codes[cell];

		CHECK_INT(state->cells[cell / shown->size.cols][cell % shown->size.cols], code);
		if (code < SLOT_COUNT)
			CHECK(pattern_equal(state->slots[code], shown->slots[code].pattern));
	}
}

#include "tests/unit/device/fixture.h"

#include <time.h>

#define WORK_TIME MSEC(1)
#define TIMER_TIME 20 /* microseconds, or a timer that is always due would stop the clock */

/* Each of these names is in meson.build too. */
#define FAKE(name) __typeof__(name) fake_##name __asm__("__wrap_" #name)

#if __TIMESIZE == 32 && defined(_TIME_BITS) && _TIME_BITS == 64
__typeof__(clock_gettime) fake_clock_gettime __asm__("__wrap___clock_gettime64");
#else
FAKE(clock_gettime);
#endif
FAKE(link_open);
FAKE(log_line);
FAKE(timer_finish);
FAKE(timer_init);
FAKE(timer_set);
FAKE(timer_set_by);
FAKE(work_start);

struct fixture fixture;

/* A thread is a timer too. */
static struct {
	usec_t now;
	struct timer *timers[32];
	struct thread {
		struct timer timer;
		struct work *work;
	} threads[4];
	uv_async_t running;
} loop;

static struct subscriber subscriber;
static size_t dots_left;
static struct frame_source source;
static const struct glyphs no_glyphs;

int fake_clock_gettime(UNUSED clockid_t clock, struct timespec *time)
{
	*time = (struct timespec){ loop.now / SECONDS(1), loop.now % SECONDS(1) * 1000 };
	return 0;
}

void fake_log_line(UNUSED struct log *log, UNUSED struct log_limit *limit, UNUSED int priority,
		   UNUSED const char *format, ...)
{
}

static struct timer **find_timer(const struct timer *timer)
{
	for (size_t i = 0; i < ARRAY_SIZE(loop.timers); i++)
		if (loop.timers[i] == timer)
			return &loop.timers[i];
	FAIL("no such timer, or too many");
}

void fake_timer_init(struct timer *timer, UNUSED uv_loop_t *uv,
		     void (*fire)(struct timer *, usec_t))
{
	*timer = (struct timer){ .due = USEC_NEVER, .fire = fire };
	*find_timer(NULL) = timer;
}

void fake_timer_finish(struct timer *timer)
{
	*find_timer(timer) = NULL;
}

void fake_timer_set(struct timer *timer, usec_t due)
{
	timer->due = due;
}

void fake_timer_set_by(struct timer *timer, usec_t due)
{
	timer->due = MIN(timer->due, due);
}

static void end_thread(struct timer *timer, UNUSED usec_t now)
{
	struct work *work = container_of(timer, struct thread, timer)->work;

	work->run(work);
	work->signal = NULL;
	work->done(work);
}

void fake_work_start(struct work *work, UNUSED uv_loop_t *uv, void (*run)(struct work *),
		     void (*done)(struct work *))
{
	struct thread *thread = loop.threads;

	while (thread->timer.due != USEC_NEVER)
		CHECK(++thread < loop.threads + ARRAY_SIZE(loop.threads));
	*work = (struct work){ .signal = &loop.running, .run = run, .done = done };
	thread->work = work;
	thread->timer.due = loop.now + WORK_TIME;
}

struct link *fake_link_open(struct core *core, const struct link_config *config,
			    struct link_listener *owner)
{
	const size_t index = strcmp(config->device, "/dev/ttyS1") == 0;
	struct link *link = wire_connect(core, config, owner, fixture.sims[index]);

	if (fixture.unplugged[index])
		wire_unplug(wire_of(link));
	return link;
}

void fixture_run(usec_t duration)
{
	const usec_t end = loop.now + duration;

	while (loop.now < end) {
		struct timer *first = NULL;

		for (size_t i = 0; i < ARRAY_SIZE(loop.timers); i++)
			if (loop.timers[i] && (!first || loop.timers[i]->due < first->due))
				first = loop.timers[i];
		if (!first || first->due > end)
			break;
		loop.now = MAX(loop.now + TIMER_TIME, first->due);
		first->due = USEC_NEVER;
		first->fire(first, loop.now);
	}
	loop.now = MAX(loop.now, end);
}

static void on_traffic(UNUSED struct device *owner, struct trace trace)
{
	if (!trace.kinds)
		buffer_add(&fixture.sent, (const char *)trace.bytes, trace.size);
}

static void on_event(UNUSED struct subscriber *self, const struct event *event)
{
	const int32_t letters[] = { 'A' + event->index, '_', 'a' + event->index };

	fixture.events[event->kind]++;
	if (event->kind == EVENT_RAW_KEY)
		buffer_printf(&fixture.keys, "%c", letters[event->action]);
	else if (event->kind == EVENT_TRACE)
		on_traffic(NULL, *event->trace);
}

static void ignore(UNUSED struct device *owner)
{
}

static void on_failed(UNUSED struct device *owner, const struct fault *fault)
{
	channel_close(&fixture.channel, fault);
}

static void on_key(UNUSED struct device *owner, uint8_t code, UNUSED bool more)
{
	buffer_printf(&fixture.keys, "%c", code & ~MORE_KEYS);
}

static void on_suspicion(UNUSED struct device *owner, UNUSED const char *sign)
{
	fixture.suspicions++;
}

static void begin_dots(UNUSED struct device *owner)
{
	dots_left = 200;
}

static bool write_dots(UNUSED struct device *owner, struct message *out, size_t limit,
		       UNUSED usec_t *extra)
{
	for (; dots_left > 0 && out->size < limit; dots_left--)
		out->bytes[out->size++] = '.';
	return dots_left == 0;
}

void fixture_init(const char *model)
{
	struct fault fault;

	memset(&loop, 0, sizeof(loop));
	loop.now = SECONDS(1000);
	for (size_t i = 0; i < ARRAY_SIZE(loop.threads); i++)
		fake_timer_init(&loop.threads[i].timer, NULL, end_thread);
	memset(&fixture, 0, sizeof(fixture));
	CHECK(model_named(&fixture.model, model, 0, &fault));
	for (size_t i = 0; i < DISPLAY_COUNT; i++)
		fixture.sims[i] = sim_create(&fixture.model);
	frame_init(&fixture.frame, fixture.model.size);
	list_init(&fixture.core.events.subscribers);
	events_subscribe(&fixture.core.events, &subscriber, on_event);
}

void fixture_finish(void)
{
	if (fixture.device.core)
		device_finish(&fixture.device);
	if (fixture.channel.ops) {
		channel_close(&fixture.channel, &(struct fault){ .kind = FAULT_OFFLINE });
		channel_finish(&fixture.channel);
	}
	fixture_run(4 * WORK_TIME);
	for (size_t i = 0; i < DISPLAY_COUNT; i++)
		sim_destroy(fixture.sims[i]);
	buffer_finish(&fixture.sent);
	buffer_finish(&fixture.keys);
}

struct device_config fixture_config(const char *text)
{
	struct buffer file = { 0 };
	struct buffer mistakes = { 0 };

	buffer_printf(&file, "[display hall]\n%s%s",
		      strstr(text, "device") ? "" : "device = /dev/ttyS0\n", text);

	struct config *config = config_parse("test", file.data, file.size, &mistakes);

	if (!config)
		FAIL("%s", buffer_string(&mistakes));

	const struct device_config device = config->displays[0].device;

	config_destroy(config);
	buffer_finish(&file);
	return device;
}

void fixture_open(const char *config)
{
	static const struct channel_ops ops = { ignore, on_failed,  on_key,     on_suspicion,
						ignore, on_traffic, begin_dots, write_dots };

	fixture.config = fixture_config(config);
	channel_init(&fixture.channel, &fixture.core, &ops, NULL);
	fixture.channel.reads_input = true;
	channel_open(&fixture.channel, &fixture.core, &fixture.config.link,
		     (struct link_params){ DEFAULT_BAUD, DEFAULT_I2C_ADDRESS });
	RUN_UNTIL(channel_is_open(&fixture.channel));
}

static const struct frame *give_frame(UNUSED struct frame_source *self)
{
	return &fixture.frame;
}

struct frame_source *fixture_source(void)
{
	source = (struct frame_source){ give_frame, &no_glyphs };
	return &source;
}

void fixture_start(const char *config)
{
	fixture.config = fixture_config(config);
	device_init(&fixture.device, &fixture.core, &fixture.config, fixture_source());
}

const struct sim_state *fixture_display(void)
{
	sim_advance(fixture.sims[0], loop.now);
	return sim_state(fixture.sims[0]);
}

void result_record(struct result *result, const struct answer *answer)
{
	result->calls++;
	result->failed = answer->fault != NULL;
	result->first_byte = !answer->fault && answer->size > 0 ? answer->bytes[0] : 0;
	result->at = loop.now;
}

static void on_result(struct waiter *waiter, const struct answer *answer)
{
	result_record(container_of(waiter, struct result, waiter), answer);
}

struct waiter *result_waiter(struct result *result)
{
	*result = (struct result){ .waiter.done = on_result };
	return &result->waiter;
}

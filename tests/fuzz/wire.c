#include "tests/fuzz/wire.h"

#include "daemon/base/clock.h"
#include "lib/base/alloc.h"
#include "tests/unit/check.h"

static size_t take_noise(struct wire *wire, uint8_t *bytes, size_t capacity)
{
	const size_t size = MIN(wire->noise.size, capacity);

	memcpy(bytes, buffer_string(&wire->noise), size);
	buffer_consume(&wire->noise, size);
	return size;
}

static void schedule(struct wire *wire)
{
	const bool noisy = wire->noise.size > 0 && !wire->link.ops->polled;

	timer_set(&wire->timer, noisy ? 0 : sim_deadline(wire->sim));
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct wire *wire = container_of(timer, struct wire, timer);
	uint8_t bytes[2 * MAX_TRANSFER];
	size_t size = wire->link.ops->polled ? 0 : take_noise(wire, bytes, MAX_TRANSFER);
	const size_t said = sim_read(wire->sim, &bytes[size], MAX_TRANSFER, now);

	size += wire->hushed ? 0 : said;
	schedule(wire);
	if (size > 0 && !wire->link.ops->polled)
		wire->link.listener->received(wire->link.listener, bytes, size);
}

static void serial_transfer(struct link *link, const uint8_t *bytes, size_t size,
			    UNUSED size_t read_size)
{
	sim_write(wire_of(link)->sim, bytes, size, clock_now());
	schedule(wire_of(link));
}

static void on_i2c_transferred(struct link *link)
{
	struct wire *wire = wire_of(link);
	uint8_t bytes[MAX_TRANSFER] = { 0 };

	for (size_t i = take_noise(wire, bytes, wire->read_size); i < wire->read_size; i++)
		if (!wire->hushed)
			sim_i2c_read(wire->sim, link->config.i2c_address, &bytes[i], clock_now());
	link->listener->received(link->listener, bytes, wire->read_size);
}

static void i2c_transfer(struct link *link, const uint8_t *bytes, size_t size, size_t read_size)
{
	sim_advance(wire_of(link)->sim, clock_now());
	sim_feed(wire_of(link)->sim, bytes, size);
	wire_of(link)->read_size = read_size;
	link_work(link, NULL, on_i2c_transferred);
}

static void set_baud(struct link *link)
{
	sim_set_host_baud(wire_of(link)->sim, link->config.baud);
}

void wire_add_noise(struct wire *wire, const uint8_t *bytes, size_t size)
{
	buffer_add(&wire->noise, (const char *)bytes, size);
	schedule(wire);
}

void wire_tap(struct wire *wire, char key, usec_t duration)
{
	sim_tap(wire->sim, key, duration, clock_now());
	schedule(wire);
}

void wire_unplug(struct wire *wire)
{
	link_fail(&wire->link, "it was unplugged");
	if (!link_is_busy(&wire->link))
		wire->link.listener->failed(wire->link.listener, &wire->link.fault);
}

static void stop(struct link *link)
{
	timer_finish(&wire_of(link)->timer);
}

static void close_wire(struct link *link)
{
	if (wire_of(link)->owns_sim)
		sim_destroy(wire_of(link)->sim);
	buffer_finish(&wire_of(link)->noise);
}

static void on_opened(struct link *link)
{
	link->listener->opened(link->listener);
}

static const struct link_ops serial_wire = {
	.name = "serial",
	.timeout = MSEC(400),
	.transfer = serial_transfer,
	.set_baud = set_baud,
	.stop = stop,
	.close = close_wire,
};

static const struct link_ops i2c_wire = {
	.name = "i2c",
	.polled = true,
	.timeout = MSEC(400),
	.transfer = i2c_transfer,
	.stop = stop,
	.close = close_wire,
};

struct link *wire_connect(struct core *core, const struct link_config *config,
			  struct link_listener *listener, struct sim *sim)
{
	struct wire *wire = xnew(struct wire);

	wire->link = (struct link){ .ops = config->kind == LINK_I2C ? &i2c_wire : &serial_wire,
				    .core = core,
				    .listener = listener,
				    .config = *config };
	wire->sim = sim;
	sim_traits(sim)->on_i2c = config->kind == LINK_I2C;
	set_baud(&wire->link);
	timer_init(&wire->timer, &core->loop, on_timer);
	link_work(&wire->link, NULL, on_opened);
	return &wire->link;
}

struct link *wire_open(struct core *core, const struct link_config *config,
		       struct link_listener *listener)
{
	struct onewire_address probe;
	struct model model;
	struct fault fault;

	CHECK(model_named(&model, config->kind == LINK_SIM ? config->target : "LK204-25", 0,
			  &fault));
	CHECK(onewire_parse_id("28-0000075a3f1c", &probe));

	struct wire *wire = wire_of(wire_connect(core, config, listener, sim_create(&model)));

	wire->owns_sim = true;
	sim_set_probe(wire->sim, &probe, 21.5);
	return &wire->link;
}

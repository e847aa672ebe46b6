/* The built-in simulated display, with two thermometers on its bus. */

#include "daemon/link/sim.h"

#include "daemon/base/clock.h"
#include "daemon/base/timer.h"
#include "lib/sim/control.h"

struct sim_link {
	struct link link;
	struct sim *sim;
	struct timer timer;
};

static struct sim_link *sim_of(struct link *link)
{
	return container_of(link, struct sim_link, link);
}

static void sim_link_open(struct link *link)
{
	static const struct {
		const char *id;
		double celsius;
	} probes[] = { { "28-0000075a3f1c", 21.5 }, { "10-000802b4c6d1", -3.5 } };
	struct onewire_address address;
	struct model model;

	link->has_failed = !model_named(&model, link->config.target, 0, &link->fault);
	if (link->has_failed)
		return;
	sim_of(link)->sim = sim_create(&model);
	sim_set_host_baud(sim_of(link)->sim, link->config.baud);
	for (size_t i = 0; i < ARRAY_SIZE(probes); i++)
		if (onewire_parse_id(probes[i].id, &address))
			sim_set_probe(sim_of(link)->sim, &address, probes[i].celsius);
}

static void schedule(struct sim_link *self)
{
	timer_set(&self->timer, sim_deadline(self->sim));
}

static void on_timer(struct timer *timer, usec_t now)
{
	struct sim_link *self = container_of(timer, struct sim_link, timer);
	uint8_t bytes[MAX_RECEIVE];
	const size_t size = sim_read(self->sim, bytes, sizeof(bytes), now);

	schedule(self);
	if (size > 0)
		self->link.listener->received(self->link.listener, bytes, size);
}

static void sim_link_opened(struct link *link)
{
	timer_init(&sim_of(link)->timer, &link->core->loop, on_timer);
}

static void sim_link_transfer(struct link *link, const uint8_t *bytes, size_t size,
			      UNUSED size_t read_size)
{
	sim_write(sim_of(link)->sim, bytes, size, clock_now());
	schedule(sim_of(link));
}

static void sim_link_set_baud(struct link *link)
{
	sim_set_host_baud(sim_of(link)->sim, link->config.baud);
}

void sim_link_press(struct link *link, char key, usec_t duration)
{
	if (duration > 0)
		sim_tap(sim_of(link)->sim, key, duration, clock_now());
	else
		sim_key(sim_of(link)->sim, key, false, clock_now());
	schedule(sim_of(link));
}

void sim_link_set_probe(struct link *link, const struct onewire_address *address,
			const double *celsius)
{
	if (celsius)
		sim_set_probe(sim_of(link)->sim, address, *celsius);
	else
		sim_remove_probe(sim_of(link)->sim, address);
}

static void sim_link_stop(struct link *link)
{
	if (sim_of(link)->timer.handle)
		timer_finish(&sim_of(link)->timer);
}

static void sim_link_close(struct link *link)
{
	if (sim_of(link)->sim)
		sim_destroy(sim_of(link)->sim);
}

const struct link_ops sim_ops = {
	.name = "sim",
	.size = sizeof(struct sim_link),
	.timeout = MSEC(400),
	.open = sim_link_open,
	.opened = sim_link_opened,
	.transfer = sim_link_transfer,
	.set_baud = sim_link_set_baud,
	.stop = sim_link_stop,
	.close = sim_link_close,
};

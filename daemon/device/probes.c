#include <string.h>
#include <strings.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

/* Without a bridge each search times out while the screen stands still, so searches back off. */
enum { MAX_SEARCH_TIMEOUTS = 3, BACKOFF_FACTOR = 20 };

/* A reading lasts for three intervals, but always for as long as the next round may take. */
enum { READING_INTERVALS = 3 };
#define LONGEST_ROUND SECONDS(3)

static const char NOT_READ[] = "it has not been read yet";
static const char TURNED_OFF[] = "it is not being read";
static const char NO_ANSWER[] = "the display did not answer";
static const char TOO_OLD[] = "its last reading is too old";
static const char OFFLINE[] = "the display is offline";
static const char REMOVED[] = "it has been removed";

static const struct probe_config *config_of(const struct device *device, const struct probe *probe)
{
	for (size_t i = 0; i < device->config.probe_count; i++)
		if (onewire_address_equal(&device->config.probes[i].address, &probe->address))
			return &device->config.probes[i];
	return NULL;
}

/* The sum is rounded to four decimals, the most that a thermometer's sixteenths need. */
static double add_offset(double celsius, const struct probe_config *section)
{
	if (!section || section->offset == 0)
		return celsius;

	const double scaled = (celsius + section->offset) * 1e4;

	return (double)(int64_t)(scaled + (scaled < 0 ? -0.5 : 0.5)) / 1e4;
}

static void set_reading(struct device *device, struct probe *probe, const char *error,
			double measured)
{
	const double celsius = add_offset(measured, config_of(device, probe));

	probe->measured = measured;
	if (error == probe->error && (error || celsius == probe->celsius))
		return;
	probe->error = error;
	probe->celsius = celsius;
	device_emit_event(device, (struct event){ .kind = EVENT_PROBE, .probe = probe });
}

/* Drops the readings that are too old, and sets the timer for the next that will be. */
static void expire_readings(struct device *device, usec_t now)
{
	const usec_t interval = device->config.probe_interval;
	const usec_t lifetime = MAX(READING_INTERVALS * interval, interval + LONGEST_ROUND);
	usec_t due = USEC_NEVER;

	for (size_t i = 0; i < device->probes.count && interval > 0; i++) {
		struct probe *probe = &device->probes.all[i];

		if (!probe->error && probe->read_at + lifetime <= now)
			set_reading(device, probe, TOO_OLD, 0);
		else if (!probe->error)
			due = MIN(due, probe->read_at + lifetime);
	}
	timer_set(&device->probes.expiry_timer, due);
}

static void on_expiry_timer(struct timer *timer, usec_t now)
{
	expire_readings(container_of(timer, struct device, probes.expiry_timer), now);
}

static void take_reading(struct device *device, struct probe *probe, double measured)
{
	probe->read_at = clock_now();
	set_reading(device, probe, NULL, measured);
	device_emit_event(device, (struct event){ .kind = EVENT_PROBE_READ, .probe = probe });
	expire_readings(device, probe->read_at);
}

const char *device_probe_name(const struct device *device, const struct probe *probe)
{
	const struct probe_config *section = config_of(device, probe);

	return section && section->name[0] != '\0' ? section->name : probe->id;
}

const struct probe *device_find_probe(const struct device *device, const char *name)
{
	for (size_t i = 0; i < device->probes.count; i++) {
		const struct probe *probe = &device->probes.all[i];

		if (strcmp(device_probe_name(device, probe), name) == 0 ||
		    strcasecmp(probe->id, name) == 0)
			return probe;
	}
	return NULL;
}

static void drop(struct device *device, size_t index)
{
	struct probes *probes = &device->probes;
	struct probe *probe = &probes->all[index];

	set_reading(device, probe, REMOVED, 0);
	device_emit_event(device, (struct event){ .kind = EVENT_PROBE_REMOVED, .probe = probe });
	memmove(probe, probe + 1, (--probes->count - index) * sizeof(*probe));
	if (index < probes->next)
		probes->next--;
	else if (index == probes->next && probes->state == PROBES_READING)
		probes->discard_reading = true;
	device_emit(device, EVENT_DEVICE_CHANGED);
	device_emit(device, EVENT_SAVE_SOON);
}

bool device_remove_probe(struct device *device, const char *name, struct fault *fault)
{
	const struct probe *probe = device_find_probe(device, name);

	if (!probe)
		return fail(fault, FAULT_NOT_FOUND,
			    "there is no probe \"%.40s\"; `probes` lists them", name);
	if (config_of(device, probe))
		return fail(fault, FAULT_DENIED,
			    "the probe %s is in the configuration; take it out there and reload "
			    "first",
			    probe->id);
	drop(device, (size_t)(probe - device->probes.all));
	return true;
}

void probes_forget(struct device *device)
{
	for (size_t i = device->probes.count; i-- > 0;)
		if (!config_of(device, &device->probes.all[i]))
			drop(device, i);
}

/* When the list is full, a probe that is missing and not configured is dropped to make room. */
static struct probe *find_room(struct device *device)
{
	for (size_t i = 0; i < MAX_PROBES && device->probes.count == MAX_PROBES; i++) {
		const struct probe *probe = &device->probes.all[i];

		if (probe->error && !probe->found && !config_of(device, probe))
			drop(device, i);
	}
	return device->probes.count < MAX_PROBES ? &device->probes.all[device->probes.count++]
						 : NULL;
}

struct probe *device_add_probe(struct device *device, const struct onewire_address *address)
{
	for (size_t i = 0; i < device->probes.count; i++)
		if (onewire_address_equal(&device->probes.all[i].address, address))
			return &device->probes.all[i];

	struct probe *probe = find_room(device);

	if (!probe)
		return NULL;
	*probe = (struct probe){ .address = *address, .error = NOT_READ };
	onewire_format_id(address, probe->id);
	device_emit(device, EVENT_DEVICE_CHANGED);
	device_emit(device, EVENT_SAVE_SOON);
	return probe;
}

static void answer_all(struct device *device, struct list *waiters, const struct fault *fault)
{
	while (!list_empty(waiters)) {
		struct waiter *waiter = container_of(list_pop(waiters), struct waiter, link);

		device->probes.waiter_count--;
		waiter->done(waiter, &(struct answer){ .fault = fault });
	}
}

static bool is_periodic(const struct device *device)
{
	return device_has_probes(device) && device->config.probe_interval > 0 &&
	       device->probes.bridge != BRIDGE_ABSENT;
}

static void set_all(struct device *device, size_t from, const char *error)
{
	for (size_t i = from; i < device->probes.count; i++)
		set_reading(device, &device->probes.all[i], error, 0);
}

static void end_round(struct device *device, const struct fault *fault)
{
	struct probes *probes = &device->probes;
	const usec_t interval =
		device->config.probe_interval *
		(probes->search_timeouts >= MAX_SEARCH_TIMEOUTS ? BACKOFF_FACTOR : 1);

	probes->state = PROBES_IDLE;
	timer_set(&probes->timer, usec_after(clock_now(), probes->periodic ? interval : 0));
	if (!list_empty(&probes->next_waiters))
		timer_set(&probes->timer, 0);
	answer_all(device, &probes->waiters, fault);
}

/* A timeout ends the round, or one probe's late reply could be taken for the next probe's. */
static bool round_continues(struct device *device, const struct answer *answer)
{
	if (device->probes.state == PROBES_STOPPED)
		return false;
	if (!answer->fault)
		return true;
	set_all(device, device->probes.next, NO_ANSWER);
	/* With no probe known, silence only means that there is no bridge. */
	end_round(device, device->probes.count > 0 ? answer->fault : NULL);
	return false;
}

static struct device *device_of(struct job *job)
{
	return container_of(job, struct device, probes.job);
}

static struct job *new_job(struct device *device, void (*done)(struct job *, const struct answer *))
{
	device->probes.job = (struct job){ .expects = EXPECT_PACKETS, .done = done };
	return &device->probes.job;
}

static void on_read(struct job *job, const struct answer *answer);

static bool may_be_there(const struct device *device, const struct probe *probe)
{
	return probe->found || !device->probes.search_complete;
}

static void read_next(struct device *device)
{
	struct probes *probes = &device->probes;

	while (probes->next < probes->count && !may_be_there(device, &probes->all[probes->next]))
		set_reading(device, &probes->all[probes->next++], reading_text(READING_ABSENT), 0);
	if (probes->next == probes->count) {
		if (!probes->periodic && list_empty(&probes->waiters))
			set_all(device, 0, TURNED_OFF); /* since this round began */
		end_round(device, NULL);
		return;
	}
	onewire_add_read(&new_job(device, on_read)->message, &probes->all[probes->next].address);
	channel_add(&device->channel, &probes->job);
}

static void on_read(struct job *job, const struct answer *answer)
{
	struct device *device = device_of(job);
	struct probes *probes = &device->probes;
	struct probe *probe = &probes->all[probes->next];
	enum probe_result reading = READING_ABSENT;
	double celsius = 0;

	if (!round_continues(device, answer))
		return;
	if (probes->discard_reading) {
		probes->discard_reading = probes->retried = false;
		read_next(device);
		return;
	}
	if (answer->size > SCRATCHPAD_SIZE && answer->bytes[0] == ONEWIRE_OK)
		reading = onewire_decode(probe->address.bytes[0], &answer->bytes[1], &celsius);
	probes->retried = reading == READING_BAD_CRC && !probes->retried;
	if (reading == READING_GOOD)
		take_reading(device, probe, celsius);
	else if (!probes->retried)
		set_reading(device, probe, reading_text(reading), 0);
	probes->next += !probes->retried;
	read_next(device);
}

static void on_converting(struct job *job, const struct answer *answer)
{
	struct device *device = device_of(job);

	if (round_continues(device, answer))
		timer_set(&device->probes.timer, clock_now() + CONVERSION_TIME);
}

static void on_found(struct job *job, const uint8_t *payload, size_t size)
{
	struct device *device = device_of(job);
	struct onewire_address address = { 0 };

	if (payload[0] == ONEWIRE_OK && size > sizeof(address.bytes))
		memcpy(address.bytes, &payload[1], sizeof(address.bytes));
	if (!onewire_address_valid(&address)) {
		device->probes.search_complete &= payload[0] == ONEWIRE_NO_DEVICE;
	} else if (onewire_is_thermometer(&address)) {
		struct probe *probe = device_add_probe(device, &address);

		if (probe)
			probe->found = true;
	} else if (device->probes.other_count < MAX_PROBES) {
		device->probes.others[device->probes.other_count++] = address;
	}
}

/* Firmware without a bridge prints part of a search, so there it is not repeated unasked. */
static bool bridge_is_uncertain(const struct device *device)
{
	return device->probes.bridge == BRIDGE_UNKNOWN && (device->model.uncertain & CAN_ONEWIRE);
}

static void note_bridge(struct device *device, bool answered)
{
	if (answered) {
		device->probes.bridge = BRIDGE_PRESENT;
	} else if (bridge_is_uncertain(device)) {
		device->probes.bridge = BRIDGE_ABSENT;
		device_log(device, LOG_INFO,
			   "it did not answer a 1-Wire search, so it is taken to have no bridge");
	}
	device->probes.periodic = is_periodic(device);
}

static void on_searched(struct job *job, const struct answer *answer)
{
	struct device *device = device_of(job);
	struct probes *probes = &device->probes;
	bool any = false;

	probes->search_timeouts =
		answer->fault ? MIN(probes->search_timeouts + 1, MAX_SEARCH_TIMEOUTS) : 0;
	if (probes->state != PROBES_STOPPED)
		note_bridge(device, !answer->fault);
	if (!round_continues(device, answer))
		return;
	for (size_t i = 0; i < probes->count; i++)
		any |= may_be_there(device, &probes->all[i]);
	probes->state = any ? PROBES_CONVERTING : PROBES_READING;
	if (any) {
		onewire_add_convert(&new_job(device, on_converting)->message);
		channel_add(&device->channel, &probes->job);
	} else {
		read_next(device);
	}
}

static void begin_round(struct device *device)
{
	struct probes *probes = &device->probes;

	while (!list_empty(&probes->next_waiters))
		list_append(&probes->waiters, list_pop(&probes->next_waiters));
	probes->state = PROBES_SEARCHING;
	probes->next = probes->other_count = 0;
	probes->discard_reading = probes->retried = false;
	probes->search_complete = !device_is_on_i2c(device); /* where only one packet fits */
	for (size_t i = 0; i < probes->count; i++)
		probes->all[i].found = false;
	message_add0(&new_job(device, on_searched)->message, CMD_ONEWIRE_SEARCH);
	probes->job.packet = on_found;
	probes->job.urgent = bridge_is_uncertain(device);
	channel_add(&device->channel, &probes->job);
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, probes.timer);

	if (device->probes.state == PROBES_IDLE) {
		begin_round(device);
	} else {
		device->probes.state = PROBES_READING;
		read_next(device);
	}
}

bool device_has_probes(const struct device *device)
{
	return model_can(&device->model, CAN_ONEWIRE) && device_answers(device);
}

void probes_follow_config(struct device *device)
{
	struct probes *probes = &device->probes;
	const struct device_config *config = &device->config;
	const bool was_periodic = probes->periodic;

	for (size_t i = 0; i < config->probe_count; i++)
		device_add_probe(device, &config->probes[i].address);
	if (probes->state == PROBES_STOPPED) {
		set_all(device, 0, OFFLINE);
		return;
	}
	probes->periodic = is_periodic(device);
	probes->search_timeouts = 0;
	for (struct probe *probe = probes->all; probe < probes->all + probes->count; probe++)
		if (probe->error == OFFLINE || probe->error == NOT_READ ||
		    probe->error == TURNED_OFF)
			set_reading(device, probe, probes->periodic ? NOT_READ : TURNED_OFF, 0);
		else if (!probe->error) /* for a new offset */
			set_reading(device, probe, NULL, probe->measured);
	expire_readings(device, clock_now());
	if (probes->state != PROBES_IDLE || probes->waiter_count > 0)
		return;
	if (was_periodic && !probes->periodic)
		set_all(device, 0, TURNED_OFF); /* or the last readings would stand for ever */
	timer_set(&probes->timer, probes->periodic ? clock_now() : USEC_NEVER);
}

void probes_start(struct device *device)
{
	device->probes.state = PROBES_IDLE;
	device->probes.bridge = BRIDGE_UNKNOWN;
	probes_follow_config(device);
	/* A search that may be printed goes ahead of the first frame. */
	if (device->probes.periodic && bridge_is_uncertain(device)) {
		timer_set(&device->probes.timer, USEC_NEVER);
		begin_round(device);
	}
}

void probes_stop(struct device *device, const struct fault *fault)
{
	device->probes.state = PROBES_STOPPED;
	timer_set(&device->probes.timer, USEC_NEVER);
	answer_all(device, &device->probes.waiters, fault);
	answer_all(device, &device->probes.next_waiters, fault);
	set_all(device, 0, OFFLINE);
}

void device_read_probes(struct device *device, struct waiter *waiter)
{
	list_append(&device->probes.next_waiters, &waiter->link);
	device->probes.waiter_count++;
	if (device->probes.state == PROBES_IDLE)
		timer_set(&device->probes.timer, 0);
}

void probes_init(struct device *device)
{
	device_add_timer(device, &device->probes.timer, on_timer);
	device_add_timer(device, &device->probes.expiry_timer, on_expiry_timer);
	list_init(&device->probes.waiters);
	list_init(&device->probes.next_waiters);
}

const struct probes *device_probes(const struct device *device)
{
	return &device->probes;
}

size_t device_probe_count(const struct device *device)
{
	return device->probes.count;
}

const struct probe *device_probe(const struct device *device, size_t index)
{
	return &device->probes.all[index];
}

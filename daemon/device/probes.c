#include "daemon/device/probes.h"

#include <string.h>
#include <strings.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

/* A bridge that is not there costs a time-out for each search, with the screen standing still. */
enum { MAX_SILENCES = 3, SILENT_SLOWDOWN = 20 };

static const char NOT_READ[] = "it has not been read yet";
static const char TURNED_OFF[] = "it is not being read";
static const char NO_ANSWER[] = "the display did not answer";
static const char OFFLINE[] = "the display is offline";
static const char REMOVED[] = "it has been removed";

static void set_reading(struct device *device, struct probe *probe, const char *error,
			double celsius)
{
	if (error == probe->error && (error || celsius == probe->celsius))
		return;
	probe->error = error;
	probe->celsius = celsius;
	device_tell(device, (struct event){ .kind = EVENT_PROBE, .probe = probe });
}

static const struct probe_config *config_of(const struct device *device, const struct probe *probe)
{
	for (size_t i = 0; i < device->config.probe_count; i++)
		if (onewire_address_equal(&device->config.probes[i].address, &probe->address))
			return &device->config.probes[i];
	return NULL;
}

const char *probe_name(const struct device *device, const struct probe *probe)
{
	const struct probe_config *config = config_of(device, probe);

	return config && config->name[0] != '\0' ? config->name : probe->id;
}

const struct probe *probes_find(const struct device *device, const char *name)
{
	for (size_t i = 0; i < device->probes.count; i++) {
		const struct probe *probe = &device->probes.all[i];

		if (strcmp(probe_name(device, probe), name) == 0 ||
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
	device_tell(device, (struct event){ .kind = EVENT_PROBE_REMOVED, .probe = probe });
	memmove(probe, probe + 1, (--probes->count - index) * sizeof(*probe));
	if (index < probes->next)
		probes->next--;
	else if (index == probes->next && probes->round == ROUND_READING)
		probes->orphaned = true;
	device_emit(device, EVENT_DEVICE_CHANGED);
	device_emit(device, EVENT_SAVE_SOON);
}

bool probes_remove(struct device *device, const char *name, struct fault *fault)
{
	const struct probe *probe = probes_find(device, name);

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

/* When the list is full, a probe that is lost and that nobody has named makes way. */
static struct probe *find_room(struct device *device)
{
	struct probes *probes = &device->probes;

	for (size_t i = 0; i < MAX_PROBES && probes->count == MAX_PROBES; i++) {
		const struct probe *probe = &probes->all[i];

		if (probe->error && !probe->found && !config_of(device, probe))
			drop(device, i);
	}
	return probes->count < MAX_PROBES ? &probes->all[probes->count++] : NULL;
}

struct probe *probes_remember(struct device *device, const struct onewire_address *address)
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

static void tell(struct probes *probes, struct list *waiters, const struct fault *fault)
{
	while (!list_empty(waiters)) {
		struct waiter *waiter = container_of(list_pop(waiters), struct waiter, link);

		probes->waiter_count--;
		waiter->done(waiter, &(struct answer){ .fault = fault });
	}
}

static bool is_periodic(const struct device *device)
{
	return probes_possible(device) && device->config.probe_interval > 0;
}

static void set_all(struct device *device, size_t from, const char *error)
{
	for (size_t i = from; i < device->probes.count; i++)
		set_reading(device, &device->probes.all[i], error, 0);
}

static void end_round(struct device *device, const struct fault *fault)
{
	struct probes *probes = &device->probes;
	const usec_t interval = device->config.probe_interval *
				(probes->silences >= MAX_SILENCES ? SILENT_SLOWDOWN : 1);

	probes->round = ROUND_NONE;
	timer_set(&probes->timer, usec_after(clock_now(), interval));
	if (!list_empty(&probes->late_waiters))
		timer_set(&probes->timer, 0);
	tell(probes, &probes->waiters, fault);
}

/* Going on after a time-out could put one probe's late reply down to the next. */
static bool goes_on(struct device *device, const struct answer *answer)
{
	struct probes *probes = &device->probes;
	struct fault fault;

	if (!presence_is_online(device)) {
		device_explain_absence(device, &fault);
		end_round(device, &fault);
		return false;
	}
	if (!answer->fault)
		return true;
	set_all(device, probes->next, NO_ANSWER);
	end_round(device, probes->count > 0 ? answer->fault : NULL); /* or it has no bus */
	return false;
}

static struct job *new_job(struct probes *probes, void (*done)(struct job *, const struct answer *))
{
	probes->job = (struct job){ .expects = EXPECT_PACKETS, .done = done };
	return &probes->job;
}

static void on_read(struct job *job, const struct answer *answer);

static bool may_be_there(const struct probes *probes, const struct probe *probe)
{
	return probe->found || !probes->search_whole;
}

static void read_next(struct device *device)
{
	struct probes *probes = &device->probes;

	while (probes->next < probes->count && !may_be_there(probes, &probes->all[probes->next]))
		set_reading(device, &probes->all[probes->next++], reading_text(READING_ABSENT), 0);
	if (probes->next == probes->count) {
		if (!is_periodic(device) && list_empty(&probes->waiters))
			set_all(device, 0, TURNED_OFF); /* since this round began */
		end_round(device, NULL);
		return;
	}
	onewire_add_read(&new_job(probes, on_read)->message, &probes->all[probes->next].address);
	queue_add(device, &probes->job);
}

static void on_read(struct job *job, const struct answer *answer)
{
	struct device *device = job->device;
	struct probes *probes = &device->probes;
	struct probe *probe = &probes->all[probes->next];
	enum reading reading = READING_ABSENT;
	double celsius = 0;

	if (!goes_on(device, answer))
		return;
	if (probes->orphaned) {
		probes->orphaned = probes->retried = false;
		read_next(device);
		return;
	}
	if (answer->size > SCRATCHPAD_SIZE && answer->bytes[0] == ONEWIRE_OK)
		reading = onewire_decode(probe->address.bytes[0], &answer->bytes[1], &celsius);
	probes->retried = reading == READING_BAD_CRC && !probes->retried;
	if (!probes->retried) {
		set_reading(device, probe, reading == READING_GOOD ? NULL : reading_text(reading),
			    celsius);
		probes->next++;
	}
	read_next(device);
}

static void on_converting(struct job *job, const struct answer *answer)
{
	if (goes_on(job->device, answer))
		timer_set(&job->device->probes.timer, clock_now() + CONVERSION_TIME);
}

static void on_found(struct job *job, const uint8_t *payload, size_t size)
{
	struct probes *probes = &job->device->probes;
	struct onewire_address address = { 0 };

	if (payload[0] == ONEWIRE_OK && size > sizeof(address.bytes))
		memcpy(address.bytes, &payload[1], sizeof(address.bytes));
	if (!onewire_address_valid(&address)) {
		probes->search_whole &= payload[0] == ONEWIRE_NO_DEVICE;
	} else if (onewire_is_thermometer(&address)) {
		struct probe *probe = probes_remember(job->device, &address);

		if (probe)
			probe->found = true;
	}
}

static void on_searched(struct job *job, const struct answer *answer)
{
	struct device *device = job->device;
	struct probes *probes = &device->probes;
	bool any = false;

	probes->silences = answer->fault ? MIN(probes->silences + 1, MAX_SILENCES) : 0;
	if (!goes_on(device, answer))
		return;
	for (size_t i = 0; i < probes->count; i++)
		any |= may_be_there(probes, &probes->all[i]);
	probes->round = any ? ROUND_CONVERTING : ROUND_READING;
	if (any) {
		onewire_add_convert(&new_job(probes, on_converting)->message);
		queue_add(device, &probes->job);
	} else {
		read_next(device);
	}
}

static void begin_round(struct device *device)
{
	struct probes *probes = &device->probes;

	while (!list_empty(&probes->late_waiters))
		list_append(&probes->waiters, list_pop(&probes->late_waiters));
	probes->round = ROUND_SEARCHING;
	probes->next = 0;
	probes->orphaned = probes->retried = false;
	probes->search_whole = !device_is_on_i2c(device); /* where only one answer fits */
	for (size_t i = 0; i < probes->count; i++)
		probes->all[i].found = false;
	message_add0(&new_job(probes, on_searched)->message, CMD_ONEWIRE_SEARCH);
	probes->job.packet = on_found;
	queue_add(device, &probes->job);
}

static void on_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, probes.timer);

	if (!presence_is_online(device))
		return;
	if (device->probes.round == ROUND_NONE) {
		begin_round(device);
	} else {
		device->probes.round = ROUND_READING;
		read_next(device);
	}
}

bool probes_possible(const struct device *device)
{
	return model_can(&device->model, CAN_ONEWIRE) && device_answers(device);
}

static void review_online(struct device *device, usec_t now)
{
	struct probes *probes = &device->probes;
	const bool periodic = is_periodic(device);

	probes->silences = 0;
	for (struct probe *probe = probes->all; probe < probes->all + probes->count; probe++)
		if (probe->error == OFFLINE || probe->error == NOT_READ ||
		    probe->error == TURNED_OFF)
			set_reading(device, probe, periodic ? NOT_READ : TURNED_OFF, 0);
	if (probes->round != ROUND_NONE || probes->waiter_count > 0)
		return;
	if (!periodic && probes->timer.due != USEC_NEVER)
		set_all(device, 0, TURNED_OFF); /* or the last readings would stand for ever */
	timer_set(&probes->timer, periodic ? now : USEC_NEVER);
}

void probes_review(struct device *device, usec_t now)
{
	struct probes *probes = &device->probes;
	struct fault fault;

	for (size_t i = 0; i < device->config.probe_count; i++)
		probes_remember(device, &device->config.probes[i].address);
	if (device_is_reachable(device, &fault)) {
		review_online(device, now);
		return;
	}
	tell(probes, &probes->late_waiters, &fault);
	end_round(device, &fault);
	timer_set(&probes->timer, USEC_NEVER);
	set_all(device, 0, OFFLINE);
}

void probes_refresh(struct device *device, struct waiter *waiter)
{
	struct probes *probes = &device->probes;

	list_append(&probes->late_waiters, &waiter->link);
	probes->waiter_count++;
	if (probes->round == ROUND_NONE)
		timer_set(&probes->timer, 0);
}

void probes_init(struct device *device)
{
	timer_init(&device->probes.timer, &device->core->loop, on_timer);
	list_init(&device->probes.waiters);
	list_init(&device->probes.late_waiters);
}

void probes_finish(struct device *device)
{
	timer_finish(&device->probes.timer);
}

/*
 * One display as a piece of hardware, whether it is connected or not. The rest of the daemon uses
 * only the device_ functions and the first four members.
 *
 * Inside, each part is a file that keeps its state in one member, and defines the functions below
 * that concern it. It calls only the parts whose members come before its own. presence.c, the last,
 * starts and stops the others.
 */
#pragma once

#include "daemon/device/identify.h"
#include "daemon/device/keypad.h"
#include "daemon/device/outputs.h"
#include "daemon/device/painter.h"
#include "daemon/device/presence.h"
#include "daemon/device/probes.h"
#include "daemon/device/raw.h"
#include "daemon/device/saved_info.h"
#include "daemon/device/settings.h"
#include "daemon/device/setup.h"
#include "daemon/device/watchdog.h"

struct device {
	/* Anyone may read these. */
	struct core *core;
	struct device_config config;
	struct model model; /* see identify_choose_model() */
	bool model_known;

	char key_letters[KEY_COUNT + 1]; /* for `model.keys`: its own and its input devices' */
	bool muted;
	struct log_limit log_limit;
	struct timer *timers[12];
	size_t timer_count;

	struct channel channel;
	struct saved_info info;
	struct identify identify;
	struct settings settings;
	struct keypad keypad;
	struct outputs outputs;
	struct probes probes;
	struct setup setup;
	struct painter painter;
	struct watchdog watchdog;
	struct raw raw;
	struct presence presence;
};

/* The link is opened once the loop runs, so there is time to restore the device's state. */
void device_init(struct device *device, struct core *core, const struct device_config *config,
		 struct frame_source *source);
/* Applies only what has changed. */
void device_reconfigure(struct device *device, const struct device_config *config);
/* Ends timed outputs and closes the link, within a second of device_saving_until(). */
void device_stop(struct device *device, struct waiter *waiter);
/* Fails every waiting request. To end timed outputs, use device_stop() first. */
void device_finish(struct device *device);

/* These emit an event of this device, and log a rate-limited line that begins with its name. */
void device_emit_event(struct device *device, struct event event);
#define device_emit(device, event_kind) \
	device_emit_event(device, (struct event){ .kind = (event_kind) })
void device_log(struct device *device, int priority, const char *format, ...) PRINTF_LIKE(3, 4);
/* No more events are emitted, for a device that is being removed. */
void device_mute(struct device *device);
/* For the parts. device_finish() finishes the timer. */
void device_add_timer(struct device *device, struct timer *timer,
		      void (*fire)(struct timer *, usec_t));

/* The connection. */

struct device_status {
	const char *problem;       /* why it is offline; "" if there is no known reason */
	const char *input_problem; /* why an input device is not open, or NULL */
	struct link_params params;
	struct channel_counters counters;
	uint64_t frames, presses, connections;
	size_t jobs;
	uint32_t saves_left;
};

struct device_status device_status(const struct device *device);
bool device_is_online(const struct device *device);
/* The same, with the reason as a fault. */
bool device_is_reachable(const struct device *device, struct fault *fault);
/* Whether it has been online since the daemon started, so that its outputs' states are known. */
bool device_has_connected(const struct device *device);
/* Whether it can answer queries on its link. An unknown model is assumed to. */
bool device_answers(const struct device *device);
/* How many requests wait for the hardware. */
size_t device_queued(const struct device *device);
/* The waiter is called when all that was accepted so far has left. The display must be online. */
void device_sync(struct device *device, struct waiter *waiter);
/* When the link will take the next command: after a save, or a pause that the display asked for. */
usec_t device_saving_until(const struct device *device, usec_t now);
/* The open link of a simulated display, for link/sim.h; or NULL. */
struct link *device_simulator(const struct device *device);

static inline bool device_is_on_i2c(const struct device *device)
{
	return device->config.link.kind == LINK_I2C;
}

/* What is remembered of the display. */

const struct saved_info *device_saved_info(const struct device *device);
/* Takes `info` from the state file. `link` is the configuration under which it was saved. */
void device_restore_info(struct device *device, const struct saved_info *info,
			 const struct link_config *link);
/* The remembered rate and address, or else the configured ones. */
struct link_params device_likeliest_params(const struct device *device);
/* Writes the firmware version, such as "5.7". Returns false while it is not known. */
bool device_firmware(const struct device *device, char text[8]);
/* Refuses a command that the display's data lock would make it ignore. */
bool device_allows(const struct device *device, enum command_id id, struct fault *fault);

/* The screen. */

/* The frame has changed. The device asks its frame source for it when the wire is free. */
void device_invalidate_frame(struct device *device);
/* The same after a client's write, which also takes the screen back from drawing commands. */
void device_note_write(struct device *device);
/* Whether the glass follows the frame: it is online, and no command has drawn over it. */
bool device_shows_frame(const struct device *device);
/* The screen as the next frame would leave it. */
void device_preview(const struct device *device, struct screen *screen);

/* The settings, as clients have set them. */

uint8_t device_setting(const struct device *device, enum setting setting);
/* Also asks for a save, and emits EVENT_DEVICE_CHANGED. */
void device_set(struct device *device, enum setting setting, uint8_t value);
/* Whether it has brightness, or contrast. A model that is not known yet may have either. */
bool device_has_level(const struct device *device, enum setting level);
/*
 * Lets the content overrule the light without changing the settings. `max_brightness` is UINT8_MAX
 * for no cap; a display that saves each brightness ignores it. Returns whether anything changed.
 */
bool device_set_lighting(struct device *device, enum lighting lighting, uint8_t max_brightness);
/* Whether the light is on, by the settings and the content together. */
bool device_is_lit(const struct device *device);

/* The keys. For the outputs, see outputs.h. */

/* Whether it has keys whose presses can reach us. */
bool device_has_keys(const struct device *device);
/*
 * Keeps key codes and text out of the trace, for secret input. Calls nest. A call from the handler
 * of a key covers that key too.
 */
void device_hide_keys(struct device *device, bool hide);

/* The thermometers. */

/* Whether this model, on this link, can have any. */
bool device_has_probes(const struct device *device);
const struct probes *device_probes(const struct device *device);
size_t device_probe_count(const struct device *device);
const struct probe *device_probe(const struct device *device, size_t index);
/* By its name or its id; or NULL. */
const struct probe *device_find_probe(const struct device *device, const char *name);
/* The configured name, or else the id. */
const char *device_probe_name(const struct device *device, const struct probe *probe);
/* Lists a probe, unless it is listed. Returns NULL if there is no room. */
struct probe *device_add_probe(struct device *device, const struct onewire_address *address);
/* By its name or its id. If the probe is still on the bus, the next round lists it again. */
bool device_remove_probe(struct device *device, const char *name, struct fault *fault);
/* The waiter is called after a round that begins later than this call. It must be online. */
void device_read_probes(struct device *device, struct waiter *waiter);

/* The display's own commands. */

/* Whether the command can go over this display's link, and be answered if it has a reply. */
bool device_can_run(const struct device *device, enum command_id id, struct fault *fault);
/* The display must be online. Unless the command is refused, the waiter gets its reply. */
bool device_run_command(struct device *device, const struct invocation *invocation, bool confirmed,
			struct waiter *waiter, struct fault *fault);
/* Writes codes of the character ROM from a cell on, as a command that draws. */
bool device_put_codes(struct device *device, uint8_t col, uint8_t row, const struct message *text,
		      struct waiter *waiter, struct fault *fault);

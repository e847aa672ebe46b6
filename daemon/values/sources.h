/*
 * What placeholders show, beyond one display. Whatever changes a value, the formulas that depend on
 * it follow at once, and then one EVENT_SOURCE tells of it all. Nothing else need poll.
 */
#pragma once

#include "daemon/base/core.h"
#include "daemon/system/locale.h"
#include "daemon/system/meters.h"
#include "daemon/system/monitor.h"
#include "daemon/values/pollers.h"
#include "daemon/values/values.h"

enum broker_state { BROKER_NONE, BROKER_AWAY, BROKER_CONNECTED };

/* By enum broker_state, as {broker} and the API spell them. */
extern const char *const broker_state_names[];

struct change {
	struct input_set changed; /* these may have another text */
	struct input_set renewed; /* these values have had a reading, and so have another age */
	/* Those of them that are news: not missing, and not from a replay, a start or a reload. */
	struct input_set read;
	bool replayed;  /* the cause is one of those three */
	uint32_t round; /* how many changes in a row have been made in answer to another */
};

/* What is sampled when a placeholder asks for it. */
struct samples {
	struct meters meters;
	struct pollers pollers;
	struct sources *sources;
};

/* A zeroed struct is enough for the functions of placeholders.h. */
struct sources {
	struct core *core;
	const struct config *config;
	struct values values;
	enum broker_state broker;
	char broker_problem[2 * SETTING_SIZE]; /* why it is away, or "" */
	struct glass_locale locale;
	enum temperature_unit temperature_unit;
	struct samples *samples;
	struct change change; /* valid while EVENT_SOURCE is being emitted */

	const struct device *devices[MAX_DISPLAYS];
	size_t device_count;

	struct change pending;
	uint32_t pending_kinds; /* have changed too, but their readers have had another event */
	bool settling;
	struct subscriber subscriber;
	struct monitor monitor;
	struct timer expiry;    /* due no later than the next value goes stale */
	struct timer recompute; /* due when the next formula or `available_when` is */
};

/* Without a `core`, time stands still, files are read once and at once, and there are no events. */
void sources_init(struct sources *sources, struct core *core);
void sources_finish(struct sources *sources);

/* Borrows from `config` until the next call, during which the previous one must still exist. */
void sources_configure(struct sources *sources, const struct config *config);

/* Whether the event being emitted may have changed one of `inputs`. False for unrelated kinds. */
bool sources_event_affects(const struct sources *sources, const struct event *event,
			   const struct input_set *inputs);

/* Both emit EVENT_BROKER at a change. Any state but BROKER_AWAY clears the problem. */
void sources_set_broker(struct sources *sources, enum broker_state state);
void sources_set_broker_problem(struct sources *sources, const char *problem);

/* Returns whether any value is taken from this topic. */
bool sources_receive(struct sources *sources, const char *topic, const char *payload, size_t size,
		     bool replayed);

/* Gives the payload to the values whose hook has this token. Returns how many those are. */
size_t sources_receive_hook(struct sources *sources, const char *token, const char *payload,
			    size_t size);

/*
 * Gives the value with this index a payload, as a message would. It refuses for a formula, and what
 * a setting cannot be. During an EVENT_SOURCE the value changes at once, and its own event follows.
 */
bool sources_set_value(struct sources *sources, size_t index, const char *payload, size_t size,
		       struct fault *fault);

/* Takes the state file's word. A name that is no setting's is passed over. */
void sources_restore_setting(struct sources *sources, const char *name, const char *text);

/* Adds a setting's plain text, or another value's text as it is shown. False if it is missing. */
bool sources_add_text(struct buffer *out, const struct sources *sources, size_t index);

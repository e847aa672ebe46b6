/* What a display is as hardware. */
#pragma once

#include "daemon/config/key_config.h"
#include "daemon/config/link_config.h"
#include "daemon/config/output_config.h"
#include "lib/protocol/model.h"
#include "lib/protocol/onewire.h"

struct probe_config {
	struct onewire_address address;
	char name[NAME_SIZE]; /* "" if it has none */
	double offset;        /* °C, to add to each reading */
};

enum { MAX_INPUTS = 4, MAX_BINDINGS = 96 };

struct input_config {
	char paths[MAX_INPUTS][SETTING_SIZE]; /* "" past the last */
	struct {
		uint16_t code; /* the kernel's */
		uint8_t index; /* of the key that it presses */
	} bindings[MAX_BINDINGS];
	size_t binding_count;
};

/* Holds no pointer, so that a device can keep a copy across reloads. */
struct device_config {
	char name[NAME_SIZE]; /* letters, digits, _ and - */
	struct link_config link;
	char model[MODEL_NAME_SIZE]; /* one that model_named() knows, or "" to ask the display */
	uint8_t cols, rows;          /* 0 to take the model's */
	struct geometry
		known_size; /* from those or the model; 0 columns if only the display can say */
	int32_t charset;    /* an enum rom, or NOT_SET */
	enum choice flow_control;
	uint32_t max_rate; /* bytes a second, or 0 */
	bool replies;
	bool custom_characters;
	bool invert_brightness;
	uint8_t brightness, contrast;
	bool brightness_configured, contrast_configured; /* in the file, and not just the default */
	uint8_t debounce;                                /* in the display's steps of 6.554 ms */
	usec_t probe_interval, check_interval, repaint_interval; /* 0 turns each off */
	struct output_config outputs[MAX_OUTPUTS];
	struct key_config keys[KEY_COUNT]; /* from A */
	struct input_config input;
	uint32_t
		extra_keys; /* those that the plate and the input devices press, with bit 0 for A */
	struct probe_config probes[MAX_PROBES];
	size_t probe_count;
};

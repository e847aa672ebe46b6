/* What other sections need of the [gpo] sections. */
#pragma once

#include "daemon/config/sections.h"

/* The index of the output with this number or name; or -1, and a fault. */
int32_t gpo_find(const struct device_config *device, const char *text, struct fault *fault);

/* The same for the text of a key, whose mistake is reported. -1 also if the key is not given. */
int32_t gpo_find_in_key(struct parser *parser, const struct section *section, const char *key,
			const struct device_config *device);

/* Makes `section` the output's driver, or reports at `key` why it cannot be. */
void gpo_set_driver(struct parser *parser, const struct section *section, const char *key,
		    struct output_config *output);

void gpo_interlock(struct device_config *device, size_t one, size_t other);

/* Warns if what drives an output names a probe that is never read. `expression` may be NULL. */
void gpo_check_probes(struct parser *parser, const struct section *section, const char *key,
		      const struct device_config *device, const struct expression *expression);

/* For a key that is read later, from the section, once what it names is known. */
key_reader read_later;

/*
 * Adds to `found` the values behind `inputs` that would keep their last reading for ever if their
 * sender fell silent, and whose sections do not ask for that with `stale_after = 0`.
 */
void gpo_find_everlasting(const struct parser *parser, const struct input_set *inputs,
			  struct input_set *found);

/* All that a display's `on_when`s, `off_when`s and thermostats depend on directly. */
struct input_set gpo_driver_inputs(const struct control_config *control);

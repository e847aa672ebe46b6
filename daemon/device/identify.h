/*
 * Finds out what is at the other end of a link. Until the model is known only FE 37 is safe to
 * send, and its reply may come among key codes. So an attempt asks twice: unfenced, to see what
 * kind of display it could be, and then as that kind allows, for a reply that can be trusted.
 */
#pragma once

#include "daemon/device/channel.h"

struct identity {
	uint8_t type, firmware;
};

struct identify {
	void (*done)(struct device *device, const struct identity *identity);

	struct job job, notice;
	struct link_params usual; /* restored after an attempt at another rate */
	uint32_t failures;        /* in a row */

	/* Bytes that came unasked. They are keys if the attempt succeeds, and else noise. */
	uint8_t keys[16];
	size_t key_count;
};

/* Ends in a call of `done`, with NULL if the display gave no answer that can be trusted. */
void identify_attempt(struct device *device,
		      void (*done)(struct device *, const struct identity *));
void identify_add_key(struct device *device, uint8_t code);

/* Whether attempts have failed at every rate that there is reason to try. */
bool identify_has_tried_all(const struct device *device);

/* Writes on the display, which may be listening, that it does not answer and what to set. */
void identify_show_notice(struct device *device);

/* Says, with advice, that the display does not answer. */
void identify_explain_silence(const struct device *device, struct fault *fault);

/*
 * Works out the model from the configuration and the saved identity. A model that is not known has
 * no abilities, and the configured or else the largest size.
 */
void identify_choose_model(struct device *device);

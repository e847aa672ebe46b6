/*
 * A display in software: bytes in, pixels and replies out. It has the wire's speed, the 80-byte
 * buffer and the firmware's slowness, and is moved along by whoever holds the clock.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/usec.h"
#include "lib/protocol/model.h"
#include "lib/protocol/onewire.h"

struct sim;

/* Powered on, as it left the factory, with nothing on its 1-Wire bus. */
struct sim *sim_create(const struct model *model);
void sim_destroy(struct sim *sim);

/* The rate that the host's port is set to. Bytes are understood only if the display's is alike. */
void sim_set_host_baud(struct sim *sim, uint32_t baud);

/* The host writes. The bytes queue for the wire and arrive at its speed. */
void sim_write(struct sim *sim, const uint8_t *bytes, size_t size, usec_t now);

/* Moves time on to `now`, and hands over what has reached the host by then. */
size_t sim_read(struct sim *sim, uint8_t *bytes, size_t capacity, usec_t now);

/* When sim_read() should next be called, or USEC_NEVER. */
usec_t sim_deadline(const struct sim *sim);

/* `letter` is one of the model's keys. */
void sim_key(struct sim *sim, char letter, bool down, usec_t now);

/* Puts a thermometer on the bus, or changes its temperature. */
void sim_set_probe(struct sim *sim, const struct onewire_address *address, double celsius);

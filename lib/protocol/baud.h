/* How each dialect spells a baud rate. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "lib/base/buffer.h"
#include "lib/protocol/model.h"

enum { MIN_BAUD = 977, MAX_BAUD = 153800, SLOWEST_STANDARD_BAUD = 1200, STANDARD_RATE_COUNT = 10 };

/* The argument of FE 39 for `rate`, and back. False, or 0, where the model has no such rate. */
bool baud_to_code(const struct model *model, uint32_t rate, uint8_t *code);
uint32_t baud_from_code(const struct model *model, uint8_t code);

/* Adds the rates that the model has codes for, as "1200, 2400, ...". */
void baud_add_rates(struct buffer *out, const struct model *model);

/* The last of those, or 0 if it has none. */
uint32_t baud_fastest(const struct model *model);

/* The argument of FE A4 for a rate from MIN_BAUD to MAX_BAUD, and the rate that it really gives. */
uint16_t baud_to_divisor(uint32_t rate);
uint32_t baud_from_divisor(uint16_t divisor);

/* Whether a port at one rate understands a port at the other: within 3%. */
bool baud_compatible(uint32_t a, uint32_t b);

/* The standard rates by index from 0, the likeliest first; 0 past the last. */
uint32_t baud_standard_rate(uint32_t index);

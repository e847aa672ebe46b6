/* Transactions on /dev/i2c-N. These block, and leave the reason for a failure in errno. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Writes `size` bytes, if any, and then reads one unless `in` is NULL. */
bool i2c_dev_transfer(int fd, uint8_t address, const uint8_t *out, size_t size, uint8_t *in);

/* Whether one of the kernel's drivers has a device at this address. Nothing is sent. */
bool i2c_dev_is_claimed(int fd, uint8_t address);

/* Whether an errno means that a byte was not acknowledged. Adapters differ in how they say so. */
bool i2c_dev_is_nak(int error);

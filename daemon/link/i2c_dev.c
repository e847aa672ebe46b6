#include "daemon/link/i2c_dev.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>

bool i2c_dev_transfer(int fd, uint8_t address, const uint8_t *out, size_t size, uint8_t *in)
{
	/* The kernel's struct has one pointer for both directions, and so lacks the const. */
	const union {
		const uint8_t *given;
		uint8_t *taken;
	} bytes = { out };
	struct i2c_msg messages[] = {
		{ .addr = address, .len = (uint16_t)size, .buf = bytes.taken },
		{ .addr = address, .flags = I2C_M_RD, .len = 1, .buf = in },
	};
	struct i2c_rdwr_ioctl_data transaction = { .msgs = &messages[size == 0],
						   .nmsgs = size > 0 && in ? 2 : 1 };

	return ioctl(fd, I2C_RDWR, &transaction) >= 0;
}

bool i2c_dev_is_claimed(int fd, uint8_t address)
{
	return ioctl(fd, I2C_SLAVE, (unsigned long)address) < 0 && errno == EBUSY;
}

bool i2c_dev_is_nak(int error)
{
	return error == EREMOTEIO || error == ENXIO || error == EIO || error == EAGAIN;
}

/* What a bad cable does to the bytes that go one way. A zeroed struct is a good cable. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct faults {
	double drop, corrupt;             /* the chance for each byte, from 0 to 1 */
	uint32_t drop_next, corrupt_next; /* so many bytes, for certain */
	uint64_t seed;
	uint32_t count; /* of the bytes harmed so far */
};

/* Works in place, and returns how many bytes are left. To corrupt is to flip one bit. */
size_t faults_apply(struct faults *faults, uint8_t *bytes, size_t size);

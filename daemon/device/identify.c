#include "daemon/device/identify.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"
#include "lib/protocol/baud.h"

enum { MAX_KEYS_AHEAD = 12 }; /* more is a start-up banner, or noise */

/* One wrong bit makes another model, and no later check would notice. Replies have no checksum. */
enum { REPEATS = 3 };

enum { BLANKS_AT_ONCE = 64 }; /* which leaves room in the display's buffer for the question */

static bool hunts(const struct device *device)
{
	return device->config.link.baud == BAUD_AUTO && device->link->ops->retune;
}

uint32_t identify_round(const struct device *device)
{
	return hunts(device) ? 2 * STANDARD_RATE_COUNT : 4;
}

/* Every other attempt is at the likeliest rate, so that a display that returns is soon found. */
static uint32_t rate_to_try(const struct device *device)
{
	const uint32_t attempt = device->identify.attempt;
	const uint32_t configured = device->config.link.baud;

	if (attempt % 2 == 0 || !device->link->ops->retune)
		return device_likeliest_tuning(device).baud;
	return hunts(device) ? baud_standard_rate(attempt / 2 % STANDARD_RATE_COUNT) : configured;
}

/* A model that the user has named is taken at their word; of any other we must hope. */
static bool may_have(const struct device *device, enum command_id id)
{
	return device->config.model[0] == '\0' || model_has(&device->model, id);
}

/* The first answer was put among the early keys. Returns whether it is there, and takes it out. */
static bool take_from_keys(struct keypad *keypad, uint8_t type)
{
	uint8_t *found = memchr(keypad->early, type, keypad->early_count);

	if (found)
		memmove(found, found + 1, (size_t)(&keypad->early[--keypad->early_count] - found));
	return found != NULL;
}

/* Earlier attempts may have been answered late, and those answers are no keys either. */
static bool take_first_answers(struct device *device, uint8_t type)
{
	uint32_t taken = 0;

	while (taken <= device->identify.attempt && take_from_keys(&device->keypad, type))
		taken++;
	return taken > 0;
}

static bool is_unanimous(const struct answer *answer)
{
	return memcmp(answer->bytes, answer->bytes + 2, answer->size - 2) == 0;
}

static void on_second_answer(struct job *job, const struct answer *answer)
{
	struct device *device = job->device;

	if (answer->fault || answer->bytes[0] == 0 || !is_unanimous(answer) ||
	    !(device_is_on_i2c(device) || take_first_answers(device, answer->bytes[0])))
		presence_unidentified(device);
	else
		presence_identified(device, answer->bytes[0], answer->bytes[1]);
}

static void ask_again(struct device *device, bool fenced)
{
	struct job *job = &device->identify.job;

	*job = (struct job){ .expects = EXPECT_BARE,
			     .reply_size = 2 * REPEATS,
			     .fenced = fenced,
			     .done = on_second_answer };
	for (size_t i = 0; i < REPEATS; i++) {
		message_add0(&job->message, CMD_READ_MODULE_TYPE);
		message_add0(&job->message, CMD_READ_VERSION);
	}
	queue_add(device, job);
}

static void on_forgotten(struct job *job, const struct answer *answer)
{
	if (answer->fault)
		presence_unidentified(job->device);
	else
		ask_again(job->device, true);
}

static bool could_have_keys(const struct device *device, const struct answer *answer)
{
	struct model model;
	struct fault fault;

	if (!may_have(device, CMD_POLL_KEY) || !may_have(device, CMD_SET_REMEMBER))
		return false;
	for (size_t i = 0; i < answer->size; i++)
		if (model_identify(&model, answer->bytes[i], 0, &fault) &&
		    model_can(&model, CAN_KEYS))
			return true;
	return false;
}

static void on_first_answer(struct job *job, const struct answer *answer)
{
	struct device *device = job->device;
	const bool on_i2c = device_is_on_i2c(device);

	if (answer->fault || (!on_i2c && (answer->size == 0 || answer->size > MAX_KEYS_AHEAD))) {
		presence_unidentified(device);
		return;
	}
	for (size_t i = 0; i < answer->size; i++)
		if (answer->bytes[i] != 0)
			keypad_receive(device, answer->bytes[i], clock_now());
	if (on_i2c || !could_have_keys(device, answer)) {
		ask_again(device, false);
		return;
	}
	*job = (struct job){ .done = on_forgotten }; /* or the fence would be saved */
	message_add1(&job->message, CMD_SET_REMEMBER, 0);
	queue_add(device, job);
}

/* On I2C the first step asks nothing: it turns replies our way and empties their buffer. */
static void add_i2c_greeting(const struct device *device, struct job *job)
{
	job->reply_size = I2C_REPLY_BUFFER_SIZE;
	if (may_have(device, CMD_SET_REMEMBER))
		message_add1(&job->message, CMD_SET_REMEMBER, 0);
	if (may_have(device, CMD_SET_PROTOCOL))
		message_add1(&job->message, CMD_SET_PROTOCOL, 0);
	if (may_have(device, CMD_AUTO_TRANSMIT_OFF))
		message_add0(&job->message, CMD_AUTO_TRANSMIT_OFF);
}

/*
 * Noise, or a program that died, may have left the display waiting for the rest of a start-up
 * screen, and it would swallow our questions for half a minute. So the first retries at the
 * likeliest rate bring a screenful of blanks between them.
 */
static void add_blanks(uint32_t attempt, struct message *message)
{
	if (attempt == 0 || attempt % 2 == 1 || attempt / 2 > MAX_CELLS / BLANKS_AT_ONCE + 1)
		return;
	memset(&message->bytes[message->size], ' ', BLANKS_AT_ONCE);
	message->size += BLANKS_AT_ONCE;
}

static void add_serial_greeting(const struct device *device, struct job *job)
{
	add_blanks(device->identify.attempt, &job->message);
	if (device->identify.attempt >= 2) {
		/* An LK202-24-USB may ignore the question until it has been cleared. */
		message_add0(&job->message, CMD_CLEAR_SCREEN);
		/* Another program may have sent the replies to I2C, and left "remember" on. */
		if (device->config.model[0] != '\0' &&
		    model_has(&device->model, CMD_SET_PROTOCOL)) {
			message_add1(&job->message, CMD_SET_REMEMBER, 0);
			message_add1(&job->message, CMD_SET_PROTOCOL, 1);
		}
	}
	message_add0(&job->message, CMD_READ_MODULE_TYPE);
}

void identify_begin(struct device *device)
{
	struct job *job = &device->identify.job;

	*job = (struct job){ .expects = EXPECT_ANYTHING, .done = on_first_answer };
	if (device_is_on_i2c(device)) {
		add_i2c_greeting(device, job);
	} else {
		add_serial_greeting(device, job);
		device->keypad.early_count = 0;
		device->tuning.baud = rate_to_try(device);
		queue_retune(device);
	}
	queue_add(device, job);
}

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "daemon/device/device.h"
#include "lib/protocol/baud.h"

enum { MAX_KEYS_AHEAD = 12 }; /* more is a start-up banner, or noise */

/* One wrong bit makes another model, and no later check would notice. Replies have no checksum. */
enum { REPEATS = 3 };

enum { BLANKS_AT_ONCE = 64 }; /* which leaves room in the display's buffer for the query */

enum { LAST_BLANKS = 2 * (MAX_CELLS / BLANKS_AT_ONCE + 1) }; /* the last attempt that has any */

/* In attempts. A clear before each would make the notice flicker. */
enum { CLEAR_INTERVAL = 20 };

enum { FIXED_RATE_ROUND = 4 }; /* attempts before a display counts as silent */

static bool can_change_rate(const struct device *device)
{
	return link_kind_ops(device->config.link.kind)->set_baud != NULL;
}

static bool scans_rates(const struct device *device)
{
	return device->config.link.baud == BAUD_AUTO && can_change_rate(device);
}

bool identify_has_tried_all(const struct device *device)
{
	return device->identify.failures >=
	       (scans_rates(device) ? 2 * STANDARD_RATE_COUNT : FIXED_RATE_ROUND);
}

/* Every other attempt is at the likeliest rate, so that a display that returns is soon found. */
static uint32_t rate_to_try(const struct device *device)
{
	const uint32_t attempt = device->identify.failures;
	const uint32_t configured = device->config.link.baud;

	if (attempt % 2 == 0 || !can_change_rate(device))
		return device->identify.usual.baud;
	return scans_rates(device) ? baud_standard_rate(attempt / 2 % STANDARD_RATE_COUNT)
				   : configured;
}

/* A configured model's commands are known. Any other display may have the command. */
static bool may_have(const struct device *device, enum command_id id)
{
	return device->config.model[0] == '\0' || model_has(&device->model, id);
}

/* On I2C such bytes may as well be replies that another program left in the buffer. */
void identify_add_key(struct device *device, uint8_t code)
{
	if (!device_is_on_i2c(device) &&
	    device->identify.key_count < ARRAY_SIZE(device->identify.keys))
		device->identify.keys[device->identify.key_count++] = code;
}

/*
 * The reply to the first query was stored among the keys, and so were late replies to earlier
 * attempts. Removes those, and returns whether there was one.
 */
static bool remove_first_replies(struct device *device, uint8_t type)
{
	uint8_t *keys = device->identify.keys;
	uint32_t removed = 0;

	for (uint8_t *found; removed <= device->identify.failures &&
			     (found = memchr(keys, type, device->identify.key_count));
	     removed++)
		memmove(found, found + 1, (size_t)(&keys[--device->identify.key_count] - found));
	return removed > 0;
}

static void fail_attempt(struct device *device)
{
	device->identify.failures++;
	channel_set_params(&device->channel, device->identify.usual);
	device->identify.done(device, NULL);
}

static bool is_unanimous(const struct answer *answer)
{
	return memcmp(answer->bytes, answer->bytes + 2, answer->size - 2) == 0;
}

static void on_second_answer(struct job *job, const struct answer *answer)
{
	struct device *device = container_of(job, struct device, identify.job);

	if (answer->fault || answer->bytes[0] == 0 || !is_unanimous(answer) ||
	    !(device_is_on_i2c(device) || remove_first_replies(device, answer->bytes[0])))
		fail_attempt(device);
	else
		device->identify.done(device,
				      &(struct identity){ answer->bytes[0], answer->bytes[1] });
}

static void ask_again(struct device *device, bool fenced)
{
	struct job *job = &device->identify.job;

	*job = (struct job){ .expects = EXPECT_BARE,
			     .reply_size = 2 * REPEATS,
			     .fenced = fenced,
			     .exclusive = rate_to_try(device) != device->identify.usual.baud,
			     .done = on_second_answer };
	for (size_t i = 0; i < REPEATS; i++) {
		message_add0(&job->message, CMD_READ_MODULE_TYPE);
		message_add0(&job->message, CMD_READ_VERSION);
	}
	channel_add(&device->channel, job);
}

static void on_remember_off(struct job *job, const struct answer *answer)
{
	struct device *device = container_of(job, struct device, identify.job);

	if (answer->fault)
		fail_attempt(device);
	else
		ask_again(device, true);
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
	struct device *device = container_of(job, struct device, identify.job);
	const bool on_i2c = device_is_on_i2c(device);

	if (answer->fault || (!on_i2c && (answer->size == 0 || answer->size > MAX_KEYS_AHEAD))) {
		fail_attempt(device);
		return;
	}
	for (size_t i = 0; i < answer->size; i++)
		if (answer->bytes[i] != 0)
			identify_add_key(device, answer->bytes[i]);
	if (on_i2c || !could_have_keys(device, answer)) {
		ask_again(device, false);
		return;
	}
	*job = (struct job){ .done = on_remember_off }; /* or the fence would be saved */
	message_add1(&job->message, CMD_SET_REMEMBER, 0);
	channel_add(&device->channel, job);
}

/* On I2C the first job asks nothing. It directs replies to the bus, and empties their buffer. */
static void add_i2c_prelude(const struct device *device, struct job *job)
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
 * Noise, or a program that crashed, may have left the display waiting for the rest of a start-up
 * screen, and it would consume our queries for half a minute. So the first retries at the
 * likeliest rate together send a screenful of blanks.
 */
static void add_blanks(uint32_t attempt, struct message *message)
{
	if (attempt == 0 || attempt % 2 == 1 || attempt > LAST_BLANKS)
		return;
	memset(&message->bytes[message->size], ' ', BLANKS_AT_ONCE);
	message->size += BLANKS_AT_ONCE;
}

static void add_first_query(const struct device *device, struct job *job)
{
	add_blanks(device->identify.failures, &job->message);
	if (device->identify.failures >= 2 &&
	    (device->identify.failures <= LAST_BLANKS || scans_rates(device) ||
	     device->identify.failures % CLEAR_INTERVAL == 0)) {
		/* Another program may have sent the replies to I2C, and left "remember" on. */
		if (device->config.model[0] != '\0' &&
		    model_has(&device->model, CMD_SET_PROTOCOL)) {
			message_add1(&job->message, CMD_SET_REMEMBER, 0);
			message_add1(&job->message, CMD_SET_PROTOCOL, 1);
		}
		/* An LK202-24-USB may ignore the query until it has been cleared. */
		message_add0(&job->message, CMD_CLEAR_SCREEN);
	}
	message_add0(&job->message, CMD_READ_MODULE_TYPE);
}

static void change_rate(struct job *job)
{
	struct device *device = container_of(job, struct device, identify.job);
	struct link_params params = device->identify.usual;

	params.baud = rate_to_try(device);
	job->exclusive = params.baud != device->identify.usual.baud;
	channel_set_params(&device->channel, params);
	device->identify.key_count = 0;
}

void identify_attempt(struct device *device, void (*done)(struct device *, const struct identity *))
{
	struct job *job = &device->identify.job;

	device->identify.done = done;
	device->identify.usual = device->channel.params;
	*job = (struct job){ .expects = EXPECT_ANYTHING, .done = on_first_answer };
	if (device_is_on_i2c(device)) {
		add_i2c_prelude(device, job);
	} else {
		add_first_query(device, job);
		job->prepare = change_rate;
	}
	channel_add(&device->channel, job);
}

static void add_row(struct message *message, uint8_t row, const char *text)
{
	message_add(message, CMD_SET_CURSOR, (const uint8_t[]){ 1, row }, 2);
	message_append(message, (const uint8_t *)text, strlen(text));
}

/* The size may be unknown, so the text fits 16x2, and leaves the last cell, which may scroll. */
void identify_show_notice(struct device *device)
{
	struct job *job = &device->identify.notice;
	const char *advice = "model = generic";

	if (job->queued)
		return;
	if (device->info.identified)
		advice = "checking wires";
	else if (device->config.model[0] != '\0')
		advice = "replies = no";
	else if (device_is_on_i2c(device))
		advice = "setting model";
	*job = (struct job){ 0 };
	if (device_is_on_i2c(device) &&
	    device->identify.failures % CLEAR_INTERVAL == FIXED_RATE_ROUND)
		message_add0(&job->message, CMD_CLEAR_SCREEN);
	add_row(&job->message, 1, "No answer. Try");
	add_row(&job->message, 2, advice);
	channel_add(&device->channel, job);
}

void identify_explain_silence(const struct device *device, struct fault *fault)
{
	const struct link_config *link = &device->config.link;
	const char *remedy = link->kind == LINK_TCP    ? ", and the server's baud rate"
			     : link->baud == BAUD_AUTO ? ""
						       : ", or try `baud = auto`";
	char rate[32] = "every baud rate";

	if (link->baud != BAUD_AUTO)
		snprintf(rate, sizeof(rate), "%" PRIu32 " baud", link->baud);
	if (link->kind == LINK_I2C)
		fault_set(fault, FAULT_OFFLINE,
			  "the display on %s is silent when asked for its type; old firmware "
			  "cannot tell it over I2C, so set `model`",
			  link->device);
	else
		fault_set(
			fault, FAULT_OFFLINE,
			"%s is silent at %s: orbitald gets no answer; check power and wiring%s; "
			"set `model` if it was last on I2C, with `replies = no` if it cannot answer; "
			"a clone needs `size` and `model = generic` (or Adafruit)",
			link->device, rate, remedy);
}

/* The saved version chooses the dialect only if it was read from a display of that type. */
static bool find_configured_model(const char *name, const struct saved_info *info,
				  struct model *model)
{
	struct fault fault;

	return model_named(model, name, 0, &fault) &&
	       (!info->identified || info->type != model->type ||
		model_named(model, name, info->firmware, &fault));
}

void identify_choose_model(struct device *device)
{
	struct model *model = &device->model;
	char *letter = device->key_letters;
	const struct device_config *config = &device->config;
	const struct saved_info *info = &device->info;
	struct fault fault;
	const bool known = config->model[0] != '\0'
				   ? find_configured_model(config->model, info, model)
				   : info->identified && model_identify(model, info->type,
									info->firmware, &fault);

	if (!known)
		*model = (struct model){ .size = { MAX_COLS, MAX_ROWS, CELL_HEIGHT }, .keys = "" };
	if (config->cols > 0) {
		model->size_certain &=
			config->cols == model->size.cols && config->rows == model->size.rows;
		model->size.cols = config->cols;
		model->size.rows = config->rows;
	}
	for (int32_t key = 0; key < KEY_COUNT; key++)
		if (strchr(model->keys, 'A' + key) || (config->extra_keys >> key & 1))
			*letter++ = (char)('A' + key);
	*letter = '\0';
	model->keys = device->key_letters;
	if (config->charset != NOT_SET)
		model->rom = (enum rom)config->charset;
	if (config->flow_control == CHOICE_YES)
		model->abilities |= CAN_FLOW_CONTROL;
	model->trusted = model->documented && model->size_certain && info->identified &&
			 info->type == model->type && device_answers(device);
	device->model_known = known;
}

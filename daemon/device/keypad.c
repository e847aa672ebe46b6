#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"

#define HOLD_TIME MSEC(600)
#define POLL_INTERVAL MSEC(50)
#define POLL_BACKOFF SECONDS(1) /* each poll that is not answered holds up the queue */

const char *const key_action_names[] = { "press", "hold", "release" };

static void emit(struct device *device, size_t key, enum key_action action)
{
	device_emit_event(device, (struct event){ .kind = EVENT_RAW_KEY,
						  .index = (uint8_t)key,
						  .action = action });
}

static void release(struct device *device, size_t key)
{
	if (!device->keypad.down[key])
		return;
	device->keypad.down[key] = false;
	device->keypad.hold_at[key] = 0;
	emit(device, key, KEY_RELEASE);
}

/* A key whose release will not be reported is released at once. */
static void press(struct device *device, size_t key, bool release_follows)
{
	struct keypad *keypad = &device->keypad;

	keypad->presses++;
	keypad->down[key] = true;
	keypad->hold_at[key] = clock_now() + HOLD_TIME;
	emit(device, key, KEY_PRESS);
	if (release_follows)
		timer_set_by(&keypad->hold_timer, keypad->hold_at[key]);
	else
		release(device, key);
}

/* While the display is away nobody can see what a key would do, so it does nothing. */
static void on_input_key(struct inputs *inputs, uint8_t key, bool down)
{
	struct device *device = container_of(inputs, struct device, keypad.inputs);

	if (!down)
		release(device, key);
	else if (device->keypad.state != KEYPAD_STOPPED && !device->keypad.down[key])
		press(device, key, true);
}

static void on_hold_timer(struct timer *timer, usec_t now)
{
	struct device *device = container_of(timer, struct device, keypad.hold_timer);

	for (size_t key = 0; key < KEY_COUNT; key++) {
		if (device->keypad.hold_at[key] > now) {
			timer_set_by(timer, device->keypad.hold_at[key]);
		} else if (device->keypad.hold_at[key] > 0) {
			device->keypad.hold_at[key] = 0;
			emit(device, key, KEY_HOLD);
		}
	}
}

void keypad_receive(struct device *device, uint8_t code, bool more)
{
	struct keypad *keypad = &device->keypad;
	const struct model *model = &device->model;
	const uint8_t *codes = device->info.key_codes;
	const uint8_t *found = memchr(codes, code & ~MORE_KEYS, sizeof(device->info.key_codes));
	const bool sends_keys = model_can(model, CAN_KEYS) || model->dialect == DIALECT_HD44780;

	if (keypad->state == KEYPAD_STOPPED || !sends_keys)
		return;
	if (more && !keypad->poll.queued)
		timer_set(&keypad->poll_timer, 0);
	if (!found)
		return;

	const uint8_t key = (uint8_t)((found - codes) % KEY_COUNT);
	const bool is_press = found < codes + KEY_COUNT;

	if (model->documented && !strchr(model->keys, 'A' + key))
		return;
	if (is_press && keypad->down[key])
		device->channel.ops->suspect(device, "a key was pressed twice with no release");
	release(device, key);
	if (is_press)
		press(device, key,
		      keypad->mode.repeat == REPEAT_UP_DOWN && keypad->state == KEYPAD_READY);
}

static bool has_keypad(const struct device *device)
{
	return model_can(&device->model, CAN_KEYS) && device->config.replies;
}

bool device_has_keys(const struct device *device)
{
	return has_keypad(device) || device->config.extra_keys != 0;
}

/* Keys either come unasked, which the channel must know, or are polled after `wait`. */
static void listen_for_keys(struct device *device, usec_t wait)
{
	const bool listens = device->keypad.state != KEYPAD_STOPPED && has_keypad(device);
	const bool polls = listens && device->keypad.mode.buffered && !device->keypad.poll.queued;

	device->channel.keys_live = listens && !device->keypad.mode.buffered;
	timer_set(&device->keypad.poll_timer, polls ? clock_now() + wait : USEC_NEVER);
}

static void on_polled(struct job *job, const struct answer *answer)
{
	struct device *device = container_of(job, struct device, keypad.poll);
	const uint8_t code = answer->fault ? 0 : answer->bytes[0];

	keypad_receive(device, code, false);
	if (answer->fault)
		listen_for_keys(device, POLL_BACKOFF + POLL_INTERVAL);
	else
		listen_for_keys(device, code & MORE_KEYS ? 0 : POLL_INTERVAL);
}

static void on_poll_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, keypad.poll_timer);

	device->keypad.poll = (struct job){
		.expects = EXPECT_BARE, .reply_size = 1, .polls_key = true, .done = on_polled
	};
	/* Old firmware on I2C returns a key for a plain read. */
	if (!device_is_on_i2c(device) || model_has(&device->model, CMD_SET_PROTOCOL))
		message_add0(&device->keypad.poll.message, CMD_POLL_KEY);
	channel_add(&device->channel, &device->keypad.poll);
}

void keypad_add_setup(const struct device *device, struct message *out)
{
	const struct keypad_mode *mode = &device->keypad.mode;

	if (!model_can(&device->model, CAN_KEYS))
		return;
	message_add0(out, mode->buffered ? CMD_AUTO_TRANSMIT_OFF : CMD_AUTO_TRANSMIT_ON);
	message_add1(out, CMD_SET_DEBOUNCE, mode->debounce);
	if (mode->repeat == REPEAT_OFF)
		message_add0(out, CMD_AUTO_REPEAT_OFF);
	else
		message_add1(out, CMD_SET_AUTO_REPEAT, (uint8_t)mode->repeat);
}

void keypad_setup_sent(struct device *device)
{
	if (device->keypad.state == KEYPAD_STARTING)
		device->keypad.state = KEYPAD_READY;
}

void keypad_set_mode(struct device *device, struct keypad_mode mode)
{
	device->keypad.mode = mode;
	listen_for_keys(device, POLL_INTERVAL);
}

void keypad_release_all(struct device *device)
{
	for (size_t key = 0; key < KEY_COUNT; key++)
		release(device, key);
}

void device_hide_keys(struct device *device, bool hide)
{
	device->keypad.secret_entries += hide ? 1 : -1;
	device->keypad.secret = true;
}

void keypad_expire_secret(struct device *device)
{
	if (device->keypad.secret_entries == 0 &&
	    !memchr(device->keypad.down, true, sizeof(device->keypad.down)))
		device->keypad.secret = false;
}

void keypad_start(struct device *device)
{
	device->keypad.state = KEYPAD_STARTING;
	keypad_set_mode(device, (struct keypad_mode){ REPEAT_UP_DOWN, device_is_on_i2c(device),
						      device->config.debounce });
}

void keypad_stop(struct device *device)
{
	device->keypad.state = KEYPAD_STOPPED;
	listen_for_keys(device, 0);
	keypad_release_all(device);
}

void keypad_init(struct device *device)
{
	device_add_timer(device, &device->keypad.hold_timer, on_hold_timer);
	device_add_timer(device, &device->keypad.poll_timer, on_poll_timer);
	inputs_init(&device->keypad.inputs, device->core, on_input_key);
	inputs_configure(&device->keypad.inputs, &device->config);
}

#include "lib/protocol/encode.h"

#include <inttypes.h>
#include <string.h>

#include "lib/protocol/baud.h"
#include "lib/protocol/onewire.h"

enum { PACKET_START = 0x23, ONEWIRE_DATA_AT = 3 };

struct arg_range arg_range(const struct model *model, const struct arg *arg)
{
	const struct geometry size = model->size;
	const bool modern = model->dialect == DIALECT_MODERN;

	switch (arg->kind) {
	case ARG_COLUMN:
		return (struct arg_range){ 1, size.cols, 1 };
	case ARG_ROW:
		return (struct arg_range){ 1, size.rows, 1 };
	case ARG_DIGIT_ROW: /* on the classic, row 0 shows a digit's lower half */
		return (struct arg_range){ modern ? 1 : 0, size.rows, 1 };
	case ARG_BAR_LENGTH:
		return (struct arg_range){ 0, size.cols * 5, 1 };
	case ARG_BAR_HEIGHT: /* the manuals allow more than two rows can show */
		return (struct arg_range){ 0, MAX(size.rows * 8, modern ? 32 : 20), 1 };
	case ARG_OUTPUT:
		return (struct arg_range){ 1, model->outputs, 1 };
	case ARG_MINUTES:
		if (model->dialect == DIALECT_24_USB)
			return (struct arg_range){ 0, 180, 1 };
		return (struct arg_range){ 0, model->dialect == DIALECT_CLASSIC ? 100 : 90, 1 };
	case ARG_BAUD:
		return (struct arg_range){ SLOWEST_STANDARD_BAUD, (int32_t)baud_fastest(model), 1 };
	case ARG_CUSTOM_BAUD:
		return (struct arg_range){ MIN_BAUD, MAX_BAUD, 1 };
	case ARG_I2C_ADDRESS: /* the bus reserves the rest */
		return (struct arg_range){ 0x10, 0xEE, 1 };
	case ARG_PIXELS:
		return (struct arg_range){ arg->min, arg->max, 8 };
	case ARG_SCREEN:
		return (struct arg_range){ arg->min, arg->max, geometry_cells(size) };
	case ARG_CUSTOMER_DATA:
		return (struct arg_range){ arg->min, arg->max, 16 };
	case ARG_KEY_CODES:
		return (struct arg_range){ arg->min, arg->max, KEY_COUNT };
	case ARG_ONEWIRE_DATA:
		return (struct arg_range){ arg->min, arg->max, ONEWIRE_MAX_BYTES };
	case ARG_NUMBER:
	case ARG_LOCK:
		break;
	}
	return (struct arg_range){ arg->min, arg->max, 1 };
}

static bool encode_baud(const struct model *model, uint32_t rate, struct message *out,
			struct fault *fault)
{
	struct buffer rates = { 0 };

	if (baud_to_code(model, rate, &out->bytes[out->size++]))
		return true;
	baud_add_rates(&rates, model);
	fault_set(fault, FAULT_INVALID, "rate must be one of %s on the %s", buffer_string(&rates),
		  model->name);
	buffer_finish(&rates);
	return false;
}

static bool encode_custom_baud(uint32_t rate, struct message *out, struct fault *fault)
{
	const uint16_t divisor = baud_to_divisor(rate);

	if (!baud_compatible(rate, baud_from_divisor(divisor)))
		return fail(fault, FAULT_INVALID,
			    "rate: the nearest that the display can make is %" PRIu32
			    ", which is over 3%% away",
			    baud_from_divisor(divisor));
	out->bytes[out->size++] = (uint8_t)divisor;
	out->bytes[out->size++] = (uint8_t)(divisor >> 8);
	return true;
}

static bool encode_value(const struct model *model, const struct arg *arg, int32_t value,
			 struct message *out, struct fault *fault)
{
	const struct arg_range range = arg_range(model, arg);

	if (arg->kind == ARG_BAUD)
		return encode_baud(model, (uint32_t)value, out, fault);
	if (value < range.min || value > range.max)
		return fail(fault, FAULT_INVALID,
			    "%s must be from %" PRId32 " to %" PRId32 ", not %" PRId32, arg->name,
			    range.min, range.max, value);
	if (arg->kind == ARG_CUSTOM_BAUD)
		return encode_custom_baud((uint32_t)value, out, fault);
	if (arg->kind == ARG_I2C_ADDRESS && value % 2 != 0)
		return fail(fault, FAULT_INVALID,
			    "address must be even: twice what Linux calls it");
	if (arg->kind == ARG_LOCK &&
	    (value & ~(LOCK_SPEED | LOCK_SETTINGS | LOCK_COMMANDS | LOCK_TEXT)))
		return fail(fault, FAULT_INVALID,
			    "level must be a sum of 8 (speed), 16 (settings), 64 (commands) and "
			    "128 (text)");
	if (arg->kind == ARG_SCREEN && value == COMMAND_PREFIX)
		return fail(fault, FAULT_INVALID, "text cannot hold 254, which begins a command");
	if (arg->kind == ARG_KEY_CODES && value == PACKET_START)
		return fail(fault, FAULT_INVALID, "%s cannot hold 35 (#), which begins a packet",
			    arg->name);
	out->bytes[out->size++] = (uint8_t)value;
	return true;
}

static size_t value_count(const struct model *model, const struct arg *arg,
			  const struct invocation *invocation)
{
	if (arg->kind != ARG_ONEWIRE_DATA)
		return arg_range(model, arg).count;
	if (invocation->count < ONEWIRE_DATA_AT)
		return 0;

	const int32_t send_bits = invocation->values[1];

	/* Any amount of data will do for a wrong count of bits, so that it gets the blame. */
	if (send_bits < 0 || send_bits > UINT8_MAX)
		return invocation->count - ONEWIRE_DATA_AT;
	return onewire_bytes((uint8_t)send_bits);
}

static bool check_count(const struct model *model, const struct invocation *invocation,
			struct fault *fault)
{
	const struct command *command = &commands[invocation->id];
	struct buffer usage = { 0 };
	size_t wanted = 0;

	for (const struct arg *arg = command->args; arg->name; arg++) {
		const size_t count = value_count(model, arg, invocation);

		buffer_printf(&usage, "%s%s", arg == command->args ? "" : ", ", arg->name);
		if (count != 1)
			buffer_printf(&usage, " (%zu values)", count);
		wanted += count;
	}
	if (wanted != invocation->count)
		fault_set(fault, FAULT_INVALID, "%s takes %s, and was given %zu value%s",
			  command->name, usage.size > 0 ? buffer_string(&usage) : "none",
			  invocation->count, invocation->count == 1 ? "" : "s");
	buffer_finish(&usage);
	return wanted == invocation->count;
}

/* What cannot be seen in one argument alone. */
static bool check_together(const struct invocation *invocation, struct fault *fault)
{
	const int32_t *values = invocation->values;

	if (invocation->id == CMD_FLOW_CONTROL_ON && values[0] + values[1] >= DISPLAY_BUFFER_SIZE)
		return fail(fault, FAULT_INVALID, "full and empty must add up to less than %d",
			    DISPLAY_BUFFER_SIZE);
	if (invocation->id == CMD_ONEWIRE_TRANSACTION &&
	    (values[0] & ~(ONEWIRE_RESET | ONEWIRE_CHECK_CRC | ONEWIRE_ADD_CRC)))
		return fail(fault, FAULT_INVALID,
			    "flags must be a sum of 1 (reset), 2 (check CRC) and 8 (add CRC)");
	if (invocation->id != CMD_ASSIGN_KEY_CODES)
		return true;
	for (size_t i = 0; i < invocation->count; i++)
		for (size_t j = 0; j < i; j++)
			if (values[i] == values[j])
				return fail(fault, FAULT_INVALID,
					    "key codes must all differ, and %" PRId32
					    " is given twice",
					    values[i]);
	return true;
}

static bool encode_args(const struct model *model, const struct invocation *invocation,
			struct message *out, struct fault *fault)
{
	const int32_t *value = invocation->values;

	for (const struct arg *arg = commands[invocation->id].args; arg->name; arg++)
		for (size_t left = value_count(model, arg, invocation); left > 0; left--)
			if (!encode_value(model, arg, *value++, out, fault))
				return false;
	return true;
}

bool command_encode(const struct model *model, const struct invocation *invocation,
		    struct message *message, struct fault *fault)
{
	struct message args = { 0 };

	if (!check_count(model, invocation, fault) ||
	    !encode_args(model, invocation, &args, fault) || !check_together(invocation, fault)) {
		fault_prefix(fault, "args");
		return false;
	}
	message_add(message, invocation->id, args.bytes, args.size);
	return true;
}

size_t command_args_size(const struct model *model, enum command_id id, const uint8_t *args,
			 size_t size)
{
	size_t total = 0;

	for (const struct arg *arg = commands[id].args; arg->name; arg++) {
		if (arg->kind == ARG_ONEWIRE_DATA)
			total += size > 1 ? onewire_bytes(args[1]) : 0; /* send_bits */
		else
			total += arg->kind == ARG_CUSTOM_BAUD ? 2 : arg_range(model, arg).count;
	}
	return total;
}

/* Of two commands with one opcode, the one that the model has. NULL if none matches. */
static const struct command *find_opcode(const struct model *model, const uint8_t *bytes,
					 size_t size)
{
	const struct command *found = NULL;

	for (enum command_id id = 0; id < COMMAND_COUNT; id++) {
		const size_t length = strlen(commands[id].opcode);

		if (length <= size && memcmp(bytes, commands[id].opcode, length) == 0 &&
		    (!found || model_has(model, id)))
			found = &commands[id];
	}
	return found;
}

size_t command_decode(const struct model *model, const uint8_t *bytes, size_t size,
		      const char **name)
{
	const uint8_t *prefix = memchr(bytes, COMMAND_PREFIX, size);

	if (prefix != bytes) {
		*name = "text";
		return prefix ? (size_t)(prefix - bytes) : size;
	}

	const struct command *command = find_opcode(model, bytes + 1, size - 1);

	*name = command ? command->name : "unknown";
	if (!command)
		return MIN(size, 2);

	const size_t head = 1 + strlen(command->opcode);
	const enum command_id id = (enum command_id)(command - commands);

	return MIN(head + command_args_size(model, id, &bytes[head], size - head), size);
}

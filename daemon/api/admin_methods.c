/* The methods that use the display's own commands or its link directly. */

#include <string.h>

#include "daemon/api/arguments.h"
#include "daemon/api/call.h"
#include "lib/base/words.h"

enum { FIRST_PRINTABLE_CODE = 0x10 }; /* below it are the slots and the control codes */

static cJSON *describe_command(const struct model *model, enum command_id id)
{
	const struct command *command = &commands[id];
	cJSON *object = cJSON_CreateObject();

	json_put_string(object, "name", command->name);

	cJSON *args = cJSON_AddArrayToObject(object, "args");

	for (const struct arg *arg = command->args; arg->name; arg++) {
		const struct arg_range range = arg_range(model, arg);
		cJSON *item = json_append_object(args);

		json_put_string(item, "name", arg->name);
		cJSON_AddNumberToObject(item, "min", range.min);
		cJSON_AddNumberToObject(item, "max", range.max);
		cJSON_AddNumberToObject(item, "count", (double)range.count);
	}
	cJSON_AddBoolToObject(object, "saves", command_saves(model, id));
	cJSON_AddBoolToObject(object, "confirm", command_needs_confirming(model, id));
	return object;
}

static bool run_commands(struct call *call)
{
	const struct device *device = &call->display->device;
	cJSON *list = cJSON_AddArrayToObject(call->result, "commands");

	if (!device->model_known)
		return device_is_reachable(device, &call->fault);
	for (enum command_id id = 0; id < COMMAND_COUNT; id++)
		if (model_has(&device->model, id) && device_can_run(device, id, &call->fault))
			cJSON_AddItemToArray(list, describe_command(&device->model, id));
	return true;
}

static bool finish_command(struct call *call, const struct answer *answer)
{
	const bool replies = command_is_answered(call->asked.command);

	json_put_bytes(call->result, "bytes", answer->bytes, replies ? answer->size : 0);
	return true;
}

static bool check_address_is_free(struct call *call, int32_t address)
{
	const struct display_list *displays = call->api->displays;
	const struct device *device = &call->display->device;

	for (size_t i = 0; i < displays->count; i++) {
		const struct device *other = &displays->all[i]->device;

		if (other != device && link_kind_is_i2c(other->config.link.kind) &&
		    strcmp(other->config.link.target, device->config.link.target) == 0 &&
		    device_likeliest_params(other).i2c_address == address)
			return fail(&call->fault, FAULT_INVALID,
				    "the display %s has that address on the same bus",
				    other->config.name);
	}
	return true;
}

static bool run_command(struct call *call)
{
	struct device *device = &call->display->device;
	struct invocation invocation;

	if (!command_named(&device->model, json_get_string(call->params, "name", ""),
			   &invocation.id, &call->fault) ||
	    !arguments_read(&device->model, params_get(call->params, "args"), &invocation,
			    &call->fault))
		return false;
	if (invocation.id == CMD_SET_I2C_ADDRESS &&
	    !check_address_is_free(call, invocation.values[0] / 2))
		return false;
	call->asked.command = invocation.id;
	if (!device_run_command(device, &invocation, json_get_bool(call->params, "confirm", false),
				call_wait(call, finish_command), &call->fault))
		return false;
	if (invocation.id == CMD_BACKLIGHT_ON) {
		display_wake(call->display);
		display_refresh(call->display); /* or the waking would stop the command's timer */
	}
	return true;
}

static bool finish_onewire(struct call *call, const struct answer *answer)
{
	const size_t size = onewire_bytes(call->asked.onewire.receive_bits);
	const uint8_t status = answer->bytes[0];
	const uint8_t *data = &answer->bytes[1];
	struct buffer hex = { 0 };

	if (status != ONEWIRE_OK)
		return fail(&call->fault,
			    status == ONEWIRE_NO_DEVICE ? FAULT_NOT_FOUND : FAULT_UNSUPPORTED,
			    "1-Wire: %s", onewire_status_text(status));
	if (answer->size <= size)
		return fail(&call->fault, FAULT_TIMEOUT, "1-Wire: %zu of %zu bytes came back",
			    answer->size - 1, size);
	json_put_bytes(call->result, "bytes", data, size);
	for (size_t i = 0; i < size; i++)
		buffer_printf(&hex, "%02x", data[i]);
	json_put_string(call->result, "data", buffer_string(&hex));
	buffer_finish(&hex);
	if (call->asked.onewire.checks_crc)
		cJSON_AddBoolToObject(call->result, "crc_ok", onewire_crc(data, size) == 0);
	return true;
}

static uint8_t onewire_flags(const cJSON *params)
{
	return (json_get_bool(params, "reset", true) ? ONEWIRE_RESET : 0) |
	       (json_get_bool(params, "check_crc", false) ? ONEWIRE_CHECK_CRC : 0) |
	       (json_get_bool(params, "add_crc", false) ? ONEWIRE_ADD_CRC : 0);
}

static bool run_onewire(struct call *call)
{
	struct device *device = &call->display->device;
	const uint8_t flags = onewire_flags(call->params);
	struct invocation invocation = { .id = CMD_ONEWIRE_TRANSACTION };
	uint8_t bytes[ONEWIRE_MAX_BYTES];
	size_t size;

	if (!model_has(&device->model, invocation.id))
		return fail(&call->fault, FAULT_UNSUPPORTED, "the %s has no 1-Wire bus",
			    device->model.name);
	if (!word_to_bytes(json_get_string(call->params, "send", ""), bytes, sizeof(bytes), &size))
		return fail(&call->fault, FAULT_INVALID,
			    "send must be pairs of hexadecimal digits, such as \"CC 44\", and at "
			    "most %d bits",
			    UINT8_MAX);

	const uint8_t bits = params_byte(call->params, "send_bits", (uint8_t)(size * 8));

	if (onewire_bytes(bits) != size)
		return fail(&call->fault, FAULT_INVALID,
			    "send_bits must end in the last byte of send, and is at most %d",
			    UINT8_MAX);
	call->asked.onewire.receive_bits = params_byte(call->params, "receive_bits", 0);
	call->asked.onewire.checks_crc = flags & ONEWIRE_CHECK_CRC;
	invocation.values[invocation.count++] = flags;
	invocation.values[invocation.count++] = bits;
	invocation.values[invocation.count++] = call->asked.onewire.receive_bits;
	for (size_t i = 0; i < size; i++)
		invocation.values[invocation.count++] = bytes[i];
	return device_run_command(device, &invocation, false, call_wait(call, finish_onewire),
				  &call->fault);
}

static bool run_put_codes(struct call *call)
{
	const struct geometry size = call->display->device.model.size;
	const uint8_t col = params_byte(call->params, "col", 1);
	struct message text = { 0 };

	json_for_each (code, json_get(call->params, "codes")) {
		if (!json_is_int(code, FIRST_PRINTABLE_CODE, COMMAND_PREFIX - 1) ||
		    col + text.size > size.cols)
			return fail(&call->fault, FAULT_INVALID,
				    "codes must be numbers from %d to %d, and fit the row",
				    FIRST_PRINTABLE_CODE, COMMAND_PREFIX - 1);
		text.bytes[text.size++] = (uint8_t)code->valuedouble;
	}
	return device_put_codes(&call->display->device, col, params_byte(call->params, "row", 1),
				&text, call_wait(call, NULL), &call->fault);
}

static bool run_trace(struct call *call)
{
	if (!call_needs_socket(call, "trace", "there is none, since keys pass through it"))
		return false;
	call->caller->subscribe(call->caller, 1U << EVENT_TRACE,
				call->display ? call->display->device.config.name : NULL);
	return true;
}

static const struct param arg_members[] = {
	{ "name", PARAM_STRING, .help = "What the argument is." },
	{ "min", PARAM_INT, .help = "Its lowest value." },
	{ "max", PARAM_INT, .help = "Its highest." },
	{ "count", PARAM_INT, .help = "How many such values it takes." },
	{ 0 },
};

static const struct param command_members[] = {
	{ "name", PARAM_STRING, .help = "For the method `command`." },
	{ "args", PARAM_LIST, .members = arg_members, .help = "Its arguments." },
	{ "saves", PARAM_BOOL, .help = "Whether it writes to the display's memory." },
	{ "confirm", PARAM_BOOL, .help = "Whether it needs `confirm`." },
	{ 0 },
};

static const struct param commands_params[] = {
	{ .help = "Lists the display's own commands. It is always allowed.",
	  .members = TABLE({ "commands", PARAM_LIST, .members = command_members,
			     .help = "Those of this model." }) },
};

static const struct param onewire_result[] = {
	{ "bytes", PARAM_LIST, .of = PARAM_LEVEL, .help = "What was read." },
	{ "data", PARAM_STRING, .help = "The same, in hexadecimal." },
	{ "crc_ok", PARAM_BOOL, .occasional = true, .help = "With `check_crc`." },
	{ 0 },
};

static const struct param command_params[] = {
	{ "name", PARAM_STRING, .required = true, .help = "As `commands` lists it." },
	{ "args", PARAM_LIST, .help = "Numbers and texts." },
	{ "confirm", PARAM_BOOL, .preset = "no", .help = "Runs it although it is dangerous." },
	{ .help = "Runs one of the [display's own commands](commands.md).",
	  .members = TABLE({ "bytes", PARAM_LIST, .of = PARAM_LEVEL, .help = "Its reply." }) },
};

static const struct param onewire_params[] = {
	{ "send", PARAM_STRING, .help = "The bytes to send, in hexadecimal, such as `CC 44`." },
	{ "send_bits", PARAM_INT, .max = UINT8_MAX,
	  .help = "How many of their bits; by default all." },
	{ "receive_bits", PARAM_INT, .max = UINT8_MAX, .preset = "0",
	  .help = "How many bits to read." },
	{ "reset", PARAM_BOOL, .preset = "yes", .help = "Resets the bus first." },
	{ "add_crc", PARAM_BOOL, .preset = "no", .help = "Adds a CRC to what is sent." },
	{ "check_crc", PARAM_BOOL, .preset = "no", .help = "Checks the CRC of what is read." },
	{ .help = "Makes one raw 1-Wire transaction.", .members = onewire_result },
};

static const struct param put_codes_params[] = {
	{ "row", PARAM_ROWS, .preset = "1", .help = "Their row." },
	{ "col", PARAM_COLS, .preset = "1", .help = "The first column." },
	{ "codes", PARAM_LIST, .of = PARAM_INT, .required = true, .help = "From 16 to 253." },
	{ .help = "Shows codes of the character ROM as they are. Like a command that draws, it "
		  "has the screen until the next write of content." },
};

static const struct param trace_params[] = {
	{ .help = "Sends this client the bytes to and from a display, or all, for a bug report. "
		  "The `trace` events replace its subscription; see "
		  "[Tracing](commands.md#tracing). Socket only." },
};

const struct method admin_methods[] = {
	{ "commands", run_commands, commands_params, 0 },
	{ "command", run_command, command_params, ADMIN | QUEUES },
	{ "onewire", run_onewire, onewire_params, ADMIN | QUEUES },
	{ "put_codes", run_put_codes, put_codes_params, ADMIN | QUEUES },
	{ "trace", run_trace, trace_params, ADMIN | FOR_ANY },
	{ 0 },
};

#include "daemon/api/describe_device.h"

#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/output_reason.h"
#include "lib/base/words.h"

static void describe_model(cJSON *object, const struct device *device)
{
	static const char *const glasses[] = {
		[GLASS_LCD] = "lcd", [GLASS_VFD] = "vfd", [GLASS_OLED] = "oled"
	};
	const struct model *model = &device->model;
	const bool known = device->model_known;
	const bool sized = known || device->config.cols > 0;
	char firmware[8];

	json_put_string(object, "model", known ? model->name : NULL);
	json_put_string(object, "firmware", device_firmware(device, firmware) ? firmware : NULL);
	json_put_string(object, "dialect", known ? dialect_name(model->dialect) : NULL);
	json_put_string(object, "glass", known ? glasses[model->glass] : NULL);
	json_put_number(object, "cols", sized, model->size.cols);
	json_put_number(object, "rows", sized, model->size.rows);
	json_put_string(object, "keys", model->keys);
	cJSON_AddBoolToObject(object, "onewire", device_has_probes(device));
}

static void describe_link(cJSON *object, const struct device *device)
{
	const struct device_status status = device_status(device);
	const bool online = device_is_online(device);
	const bool on_i2c = link_kind_is_i2c(device->config.link.kind);

	json_put_string(object, "device", device->config.link.device);
	json_put_string(object, "link", link_kind_ops(device->config.link.kind)->name);
	cJSON_AddBoolToObject(object, "online", online);
	json_put_string(object, "problem", word_or_null(status.problem));
	json_put_string(object, "input_problem", status.input_problem);
	json_put_number(object, "baud", online && !on_i2c, status.params.baud);
	json_put_number(object, "i2c_address", online && on_i2c, status.params.i2c_address);
}

static void describe_outputs(cJSON *object, const struct device *device)
{
	cJSON *states = cJSON_AddArrayToObject(object, "gpo");
	cJSON *names = cJSON_AddArrayToObject(object, "gpo_names");
	cJSON *drivers = cJSON_AddArrayToObject(object, "gpo_drivers");
	cJSON *reasons = cJSON_AddArrayToObject(object, "gpo_reasons");
	struct buffer reason = { 0 };

	for (size_t i = 0; i < device->model.outputs; i++) {
		cJSON_AddItemToArray(states, cJSON_CreateBool(device_output_is_on(device, i)));
		json_append_string(names, word_or_null(device->config.outputs[i].name));
		json_append_string(drivers, word_or_null(device->config.outputs[i].driver));
		device_explain_output(device, i, &reason);
		json_append_string(reasons, word_or_null(buffer_string(&reason)));
		buffer_finish(&reason);
	}
}

static void describe_settings(cJSON *object, const struct device *device)
{
	cJSON_AddBoolToObject(object, "backlight", device_setting(device, SETTING_LIGHT));
	cJSON_AddBoolToObject(object, "lit", device_is_lit(device));
	json_put_number(object, "brightness", device_has_level(device, SETTING_BRIGHTNESS),
			device_setting(device, SETTING_BRIGHTNESS));
	json_put_number(object, "contrast", device_has_level(device, SETTING_CONTRAST),
			device_setting(device, SETTING_CONTRAST));
	json_put_string(object, "cursor", cursor_names[device_setting(device, SETTING_CURSOR)]);
}

const struct param device_members[] = {
	{ "name", PARAM_STRING, .help = "As configured." },
	{ "device", PARAM_STRING, .help = "As configured." },
	{ "link", PARAM_STRING, .help = "`serial`, `usb`, `i2c`, `tcp`, `hd44780` or `sim`." },
	{ "online", PARAM_BOOL, .help = "Whether the display answers." },
	{ "problem", PARAM_STRING, .nullable = true, .help = "Why it is offline." },
	{ "input_problem", PARAM_STRING, .nullable = true,
	  .help = "Why one of its input devices is not open." },
	{ "baud", PARAM_INT, .nullable = true, .help = "The rate in use." },
	{ "i2c_address", PARAM_INT, .nullable = true, .help = "The address in use." },
	{ "model", PARAM_STRING, .nullable = true,
	  .help = "Null until the display has been identified once, like the next five." },
	{ "firmware", PARAM_STRING, .nullable = true, .help = "Its version." },
	{ "dialect", PARAM_STRING, .nullable = true, .help = "Its set of commands." },
	{ "glass", PARAM_STRING, .nullable = true, .help = "`lcd`, `vfd` or `oled`." },
	{ "cols", PARAM_INT, .nullable = true, .help = "Its width." },
	{ "rows", PARAM_INT, .nullable = true, .help = "Its height." },
	{ "keys", PARAM_STRING, .help = "The letters of its keypad and its input devices." },
	{ "onewire", PARAM_BOOL, .help = "Whether it can have thermometers." },
	{ "gpo", PARAM_LIST, .of = PARAM_BOOL,
	  .help = "Each output's state. It is true until the command that switches it off has "
		  "left." },
	{ "gpo_names", PARAM_LIST, .help = "Each output's name, or null." },
	{ "gpo_drivers", PARAM_LIST,
	  .help = "For each output, the section that drives it, or null." },
	{ "gpo_reasons", PARAM_LIST,
	  .help = "For each output, why it is as it is, or null if it was simply switched so." },
	{ "backlight", PARAM_BOOL, .help = "The setting." },
	{ "lit", PARAM_BOOL,
	  .help = "Whether the light is on now, after timeouts, night and notifications." },
	{ "brightness", PARAM_LEVEL, .nullable = true, .help = "Null where the model has none." },
	{ "contrast", PARAM_LEVEL, .nullable = true, .help = "Likewise." },
	{ "cursor", PARAM_CHOICE, .choices = cursor_names, .help = "The setting." },
	{ 0 },
};

void describe_device(cJSON *object, const struct device *device)
{
	json_put_string(object, "name", device->config.name);
	describe_link(object, device);
	describe_model(object, device);
	describe_outputs(object, device);
	describe_settings(object, device);
}

const struct param counter_members[] = {
	{ "bytes_sent", PARAM_INT, .help = "To the display." },
	{ "bytes_received", PARAM_INT, .help = "From it." },
	{ "frames", PARAM_INT, .help = "That have been drawn." },
	{ "commands", PARAM_INT, .help = "That have been sent." },
	{ "keys", PARAM_INT, .help = "That have been pressed." },
	{ "timeouts", PARAM_INT, .help = "Queries that went unanswered." },
	{ "flow_stops", PARAM_INT, .help = "Times that its buffer was almost full." },
	{ "connections", PARAM_INT, .help = "Times that it came online." },
	{ "queued", PARAM_INT, .help = "Commands that are waiting now." },
	{ "saves_left", PARAM_INT, .help = "Saves to its memory that would be allowed now." },
	{ 0 },
};

void describe_counters(cJSON *object, const struct device *device)
{
	const struct device_status status = device_status(device);
	const struct {
		const char *name;
		uint64_t count;
	} all[] = {
		{ "bytes_sent", status.counters.bytes_sent },
		{ "bytes_received", status.counters.bytes_received },
		{ "frames", status.frames },
		{ "commands", status.counters.commands },
		{ "keys", status.presses },
		{ "timeouts", status.counters.timeouts },
		{ "flow_stops", status.counters.flow_stops },
		{ "connections", status.connections },
		{ "queued", status.jobs },
		{ "saves_left", status.saves_left },
	};
	cJSON *members = cJSON_AddObjectToObject(object, "counters");

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		cJSON_AddNumberToObject(members, all[i].name, (double)all[i].count);
}

const struct param probe_members[] = {
	{ "id", PARAM_STRING, .help = "Such as `28-0000075a3f1c`." },
	{ "name", PARAM_STRING, .help = "As configured, or else its id." },
	{ "celsius", PARAM_NUMBER, .nullable = true, .help = "Null if there is an `error`." },
	{ "error", PARAM_STRING, .nullable = true, .help = "Why it has no reading." },
	{ .help = "A thermometer.", .format = "probe" },
};

void describe_probe(cJSON *object, const struct device *device, const struct probe *probe)
{
	json_put_string(object, "id", probe->id);
	json_put_string(object, "name", device_probe_name(device, probe));
	json_put_number(object, "celsius", !probe->error, probe->celsius);
	json_put_string(object, "error", probe->error);
}

/* The size of the received item at `at`: one key, or a run of other bytes of one kind. */
static size_t received_size(const struct trace *trace, size_t at)
{
	const enum byte_kind kind = trace->kinds[at];
	size_t end = at + 1;

	while (kind != BYTE_KEY && end < trace->size && trace->kinds[end] == kind)
		end++;
	return end - at;
}

const struct param trace_members[] = {
	{ "time", PARAM_NUMBER, .help = "Seconds since 1970." },
	{ "direction", PARAM_STRING, .help = "`sent` or `received`." },
	{ "items", PARAM_LIST,
	  .members = TABLE({ "name", PARAM_STRING, .help = "The command, or the kind of byte." },
			   { "bytes", PARAM_LIST, .of = PARAM_LEVEL, .nullable = true,
			     .help = "Null for a .secret = true." }),
	  .help = "What passed, decoded." },
	{ 0 },
};

void describe_trace(cJSON *object, const struct device *device, const struct trace *trace)
{
	static const char *const kind_names[] = {
		[BYTE_NOISE] = "noise",
		[BYTE_KEY] = "key",
		[BYTE_NO_KEY] = "no_key",
		[BYTE_REPLY] = "reply",
		[BYTE_PACKET] = "packet",
		[BYTE_ALMOST_FULL] = "almost_full",
		[BYTE_ALMOST_EMPTY] = "almost_empty",
	};

	cJSON_AddNumberToObject(object, "time", usec_to_seconds(clock_wall()));
	json_put_string(object, "direction", trace->kinds ? "received" : "sent");

	cJSON *items = cJSON_AddArrayToObject(object, "items");

	for (size_t at = 0, size; at < trace->size; at += size) {
		const uint8_t *bytes = &trace->bytes[at];
		const char *name = trace->kinds ? kind_names[trace->kinds[at]] : NULL;
		cJSON *item = json_append_object(items);

		size = trace->kinds
			       ? received_size(trace, at)
			       : command_decode(&device->model, bytes, trace->size - at, &name);
		json_put_string(item, "name", name);
		/* A custom character can be a letter of the secret too. */
		if (trace->secret && (trace->kinds || bytes[0] != COMMAND_PREFIX ||
				      strcmp(name, commands[CMD_DEFINE_CHARACTER].name) == 0))
			cJSON_AddNullToObject(item, "bytes");
		else
			json_put_bytes(item, "bytes", bytes, size);
	}
}

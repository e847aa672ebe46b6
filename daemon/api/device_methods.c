/* The methods for a display's light, outputs, probes and simulated keys. */

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "daemon/api/call.h"
#include "daemon/api/describe_device.h"
#include "daemon/content/edit.h"
#include "daemon/link/sim.h"

#define DEFAULT_PRESS_TIME MSEC(100)

static bool run_sync(struct call *call)
{
	device_sync(&call->display->device, call_wait(call, NULL));
	return true;
}

static bool check_level(struct call *call, const char *name, enum setting level)
{
	return device_has_level(&call->display->device, level) || !params_get(call->params, name) ||
	       fail(&call->fault, FAULT_UNSUPPORTED, "the %s has no %s",
		    call->display->device.model.name, name);
}

static bool run_set(struct call *call)
{
	struct display *display = call->display;
	struct device *device = &display->device;
	const cJSON *params = call->params;

	if (!check_level(call, "brightness", SETTING_BRIGHTNESS) ||
	    !check_level(call, "contrast", SETTING_CONTRAST))
		return false;
	if (json_get_bool(params, "backlight", false))
		display_wake(display);
	if (params_get(params, "backlight"))
		device_set(device, SETTING_LIGHT, json_get_bool(params, "backlight", false));
	if (params_get(params, "brightness"))
		device_set(device, SETTING_BRIGHTNESS, params_byte(params, "brightness", 0));
	if (params_get(params, "contrast"))
		device_set(device, SETTING_CONTRAST, params_byte(params, "contrast", 0));
	if (params_get(params, "cursor"))
		device_set(device, SETTING_CURSOR,
			   (uint8_t)params_choice(params, "cursor", cursor_names, 0));
	if (params_get(params, "rotate"))
		display_set_rotate(display, json_get_bool(params, "rotate", false));
	return true;
}

/* Until the model is known, any output may exist, and may have to be switched off. */
static uint8_t output_count(const struct device *device)
{
	return device->model_known ? device->model.outputs : MAX_OUTPUTS;
}

static bool find_output_named(struct call *call, const char *name, uint8_t *index)
{
	const struct device *device = &call->display->device;
	struct buffer names = { 0 };
	size_t matches = 0;

	for (uint8_t i = 0; i < output_count(device); i++) {
		const char *its_name = device->config.outputs[i].name;

		if (its_name[0] == '\0')
			continue;
		buffer_printf(&names, "%s\"%s\"", names.size > 0 ? ", " : "; the names are ",
			      its_name);
		if (strcasecmp(its_name, name) == 0 && matches++ == 0)
			*index = i;
	}
	if (matches > 1)
		fault_set(&call->fault, FAULT_INVALID,
			  "name: %zu outputs are called \"%.40s\"; give the number", matches, name);
	else if (matches == 0)
		fault_set(&call->fault, FAULT_NOT_FOUND, "name: no output is called \"%.40s\"%s",
			  name,
			  names.size > 0 ? buffer_string(&names) : "; name one in a [gpo] section");
	buffer_finish(&names);
	return matches == 1;
}

static bool find_output(struct call *call, uint8_t *index)
{
	const struct device *device = &call->display->device;
	const cJSON *number = params_get(call->params, "number");
	const char *name = json_get_string(call->params, "name", NULL);

	if (output_count(device) == 0)
		return fail(&call->fault, FAULT_UNSUPPORTED, "the %s has no outputs",
			    device->model.name);
	if (!number == !name)
		return fail(&call->fault, FAULT_INVALID, "%s",
			    name ? "give number or name, not both" : "number is required, or name");
	if (name)
		return find_output_named(call, name, index);
	if (!params_check_int(number, 1, output_count(device), &call->fault))
		return false;
	*index = (uint8_t)(number->valuedouble - 1);
	return true;
}

static bool read_switching(struct call *call, struct switching *switching)
{
	const cJSON *state = params_get(call->params, "state");

	*switching = (struct switching){
		.to = cJSON_IsString(state)  ? SWITCH_TOGGLE
		      : cJSON_IsFalse(state) ? SWITCH_OFF
					     : SWITCH_ON,
		.pulse = params_time(call->params, "pulse", 0),
	};
	if (!find_output(call, &switching->index))
		return false;
	if (!state == (switching->pulse == 0))
		return fail(&call->fault, FAULT_INVALID, "either state or pulse is required%s",
			    state ? ", not both" : "");
	return !state || cJSON_IsBool(state) ||
	       (cJSON_IsString(state) && strcasecmp(state->valuestring, "toggle") == 0) ||
	       fail(&call->fault, FAULT_INVALID, "state must be true, false or \"toggle\"");
}

static bool finish_gpo(struct call *call, const struct answer *answer)
{
	cJSON_AddNumberToObject(call->result, "number", call->asked.output + 1);
	cJSON_AddBoolToObject(call->result, "state", answer->bytes[0]);
	return true;
}

static bool run_gpo(struct call *call)
{
	struct device *device = &call->display->device;
	struct switching switching;

	if (!read_switching(call, &switching))
		return false;
	call->asked.output = switching.index;
	if (call_may_queue(call))
		return device_switch_output(device, &switching, call_wait(call, finish_gpo),
					    &call->fault);
	/* What a toggle means depends on the requests that fill the queue. */
	if (switching.to == SWITCH_TOGGLE && device_is_online(device))
		return false;
	/* Only "off" passes without a place in the queue, and it is answered at once. */
	return device_switch_output(device, &switching, NULL, &call->fault) &&
	       finish_gpo(call, &(struct answer){ .bytes = &(const uint8_t){ false } });
}

static bool list_probes(struct call *call, UNUSED const struct answer *answer)
{
	const struct device *device = &call->display->device;
	const struct probes *found = device_probes(device);
	cJSON *probes = cJSON_AddArrayToObject(call->result, "probes");
	cJSON *others =
		found->other_count > 0 ? cJSON_AddArrayToObject(call->result, "others") : NULL;
	char id[ONEWIRE_ID_SIZE];

	for (size_t i = 0; i < device_probe_count(device); i++)
		describe_probe(json_append_object(probes), device, device_probe(device, i));
	for (size_t i = 0; i < found->other_count; i++) {
		onewire_format_id(&found->others[i], id);
		json_append_string(others, id);
	}
	return true;
}

static bool run_probes(struct call *call)
{
	struct device *device = &call->display->device;

	if (!json_get_bool(call->params, "fresh", false))
		return list_probes(call, NULL);
	if (!call_may_queue(call))
		return false;
	if (!device_has_probes(device))
		return list_probes(call, NULL);
	device_read_probes(device, call_wait(call, list_probes));
	return true;
}

static bool run_remove_probe(struct call *call)
{
	return device_remove_probe(&call->display->device, json_get_string(call->params, "id", ""),
				   &call->fault);
}

static bool run_press(struct call *call)
{
	const struct device *device = &call->display->device;
	struct link *simulator = device_simulator(device);
	const char *key = json_get_string(call->params, "key", "");
	const char letter = (char)toupper((unsigned char)key[0]);

	if (!simulator)
		return fail(&call->fault, FAULT_UNSUPPORTED,
			    "only a simulated display's keys can be pressed from here");
	if (strlen(key) != 1 || !strchr(device->model.keys, letter))
		return fail(&call->fault, FAULT_INVALID, "key must be one of the letters \"%s\"",
			    device->model.keys);
	sim_link_press(simulator, letter,
		       json_get_bool(call->params, "release", false)
			       ? 0
			       : params_time(call->params, "duration", DEFAULT_PRESS_TIME));
	return true;
}

/* Any thermometer's id will do, so that a configuration for real probes can be tried as it is. */
static bool run_simulate(struct call *call)
{
	struct device *device = &call->display->device;
	struct link *simulator = device_simulator(device);
	const char *name = json_get_string(call->params, "probe", "");
	const struct probe *probe = device_find_probe(device, name);
	const cJSON *celsius = params_get(call->params, "celsius");
	struct onewire_address address;

	if (!simulator || !device_has_probes(device))
		return fail(&call->fault, FAULT_UNSUPPORTED,
			    "only a simulated display with a 1-Wire bus has thermometers to set");
	if (!onewire_parse_id(probe ? probe->id : name, &address) ||
	    !onewire_is_thermometer(&address))
		return fail(&call->fault, FAULT_NOT_FOUND,
			    "there is no probe \"%.40s\"; `probes` lists them", name);
	sim_link_set_probe(simulator, &address, celsius ? &celsius->valuedouble : NULL);
	device_read_probes(device, call_wait(call, list_probes));
	return true;
}

static const struct param sync_params[] = {
	{ .help = "Replies once all that was accepted has left for the display. It does not "
		  "wait for what a data lock holds back, or for a brightness or contrast that "
		  "is [settling](displays.md#models)." },
};

static const struct param set_params[] = {
	{ "backlight", PARAM_BOOL, .help = "The light." },
	{ "brightness", PARAM_LEVEL, .help = "A VFD has four levels." },
	{ "contrast", PARAM_LEVEL, .help = "A VFD has none." },
	{ "cursor", PARAM_CHOICE, .choices = cursor_names, .help = "The cursor's look." },
	{ "rotate", PARAM_BOOL, .help = "Whether pages take turns." },
	{ .help = "Changes the light, contrast, cursor or rotation of pages." },
};

static const struct param gpo_params[] = {
	{ "number", PARAM_SCALAR, .help = "The output's number." },
	{ "name", PARAM_STRING, .format = "gpo",
	  .help = "In place of `number`: its name in a `[gpo]` section." },
	{ "state", PARAM_SCALAR, .help = "True, false or `\"toggle\"`." },
	{ "pulse", PARAM_SECONDS, .help = "In place of `state`: switches it on for this long." },
	{ .help = "Switches or pulses an output. It replies once the command has left. Off is "
		  "accepted even while the display is away. A "
		  "[driven](control.md#driven-outputs) output is `denied`, and on within "
		  "`min_off` is `busy`.",
	  .members = TABLE({ "number", PARAM_INT, .help = "The output's." },
			   { "state", PARAM_BOOL, .help = "Whether it is on now." }) },
};

static const struct param probes_result[] = {
	{ "probes", PARAM_LIST, .members = probe_members, .help = "All that have been found." },
	{ "others", PARAM_LIST, .of = PARAM_STRING, .occasional = true,
	  .help = "The ids of any 1-Wire devices that are not thermometers." },
	{ 0 },
};

static const struct param probes_params[] = {
	{ "fresh", PARAM_BOOL, .preset = "no", .help = "Searches and measures first." },
	{ .help = "Lists the thermometers and their readings.", .members = probes_result },
};

static const struct param remove_probe_params[] = {
	{ "id", PARAM_STRING, .required = true, .help = "As `probes` lists it." },
	{ .help = "Forgets a thermometer that has gone for good. Its topics and its Home "
		  "Assistant sensor go too. One that is still on the bus is found again, and "
		  "one with a `[probe]` section is `denied`." },
};

static const struct param press_params[] = {
	{ "key", PARAM_STRING, .required = true, .help = "Its letter." },
	{ "duration", PARAM_SECONDS, .preset = "0.1", .help = "How long it is held." },
	{ "release", PARAM_BOOL, .preset = "no",
	  .help = "Lets go of a key that an earlier call is holding, in place of pressing it." },
	{ .help = "Presses a key of a simulated display." },
};

static const struct param simulate_params[] = {
	{ "probe", PARAM_STRING, .required = true,
	  .help = "Its name or its id. A new id adds a thermometer." },
	{ "celsius", PARAM_NUMBER, .min = -55, .max = 125, .nullable = true,
	  .help = "What it measures, before any `offset`. Null, or none, unplugs it." },
	{ .help = "Sets a thermometer of a simulated display. It replies as `probes` does, once "
		  "the daemon has read them all.",
	  .members = probes_result },
};

const struct method device_methods[] = {
	{ "sync", run_sync, sync_params, QUEUES },
	{ "set", run_set, set_params, 0 },
	{ "gpo", run_gpo, gpo_params, 0 },
	{ "probes", run_probes, probes_params, 0 },
	{ "remove_probe", run_remove_probe, remove_probe_params, 0 },
	{ "press", run_press, press_params, QUEUES },
	{ "simulate", run_simulate, simulate_params, QUEUES },
	{ 0 },
};

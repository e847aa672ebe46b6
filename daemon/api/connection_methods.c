/* The methods whose effect lasts as long as the caller's connection to the socket. */

#include <ctype.h>
#include <string.h>

#include "daemon/api/call.h"
#include "daemon/api/describe.h"
#include "daemon/content/keys.h"
#include "lib/base/words.h"

static bool refuse_event(struct call *call)
{
	struct buffer names = { 0 };

	word_add_choices(&names, event_names);
	fault_set(&call->fault, FAULT_INVALID, "events must be a list of %s",
		  buffer_string(&names));
	buffer_finish(&names);
	return false;
}

static bool run_subscribe(struct call *call)
{
	const cJSON *list = params_get(call->params, "events");
	uint32_t events = list ? 0 : (1U << DISPLAY_EVENT_COUNT) - 1;

	if (!call_needs_socket(call, "subscribe", "subscribe to the topics"))
		return false;
	json_for_each (item, list) {
		const int32_t kind =
			cJSON_IsString(item) ? word_index(item->valuestring, event_names) : -1;

		if (kind < 0)
			return refuse_event(call);
		events |= 1U << kind;
	}
	call->caller->subscribe(call->caller, events,
				call->display ? call->display->device.config.name : NULL);
	return true;
}

static bool run_claim_keys(struct call *call)
{
	uint32_t mask = 0;

	if (!call_needs_socket(call, "claim_keys", "every subscriber gets the keys"))
		return false;
	json_for_each (item, json_get(call->params, "keys")) {
		const char *key = cJSON_IsString(item) ? item->valuestring : "";
		const int32_t index = toupper((unsigned char)key[0]) - 'A';

		if (strlen(key) != 1 || index < 0 || index >= KEY_COUNT)
			return fail(&call->fault, FAULT_INVALID,
				    "keys must be a list of letters from A to %c",
				    'A' + KEY_COUNT - 1);
		mask |= 1U << index;
	}
	return display_claim_keys(call->display, call->caller->owner, mask, &call->fault);
}

static bool run_drop_admin(struct call *call)
{
	if (!call_needs_socket(call, "drop_admin", "allow_admin in [mqtt] decides"))
		return false;
	call->caller->may_configure &= json_get_bool(call->params, "keep_configure", false);
	call->caller->may_administer = false;
	return true;
}

static bool run_lenient(struct call *call)
{
	if (!call_needs_socket(call, "lenient", "every caller is"))
		return false;
	call->caller->lenient = true;
	return true;
}

static const struct param subscribe_params[] = {
	{ "events", PARAM_LIST, .of = PARAM_CHOICE, .choices = event_names,
	  .help = "By default all that have a display." },
	{ .help = "Sends this client [events](methods.md#events), of one display or of all. "
		  "They replace any that it asked for before. Socket only." },
};

static const struct param claim_keys_params[] = {
	{ "keys", PARAM_LIST, .of = PARAM_STRING, .required = true, .help = "Their letters." },
	{ .help = "Sends these keys to this client alone, as `key` events. That lasts until the "
		  "connection closes or claims others, and needs no `subscribe`. The keys do "
		  "not do their configured action, but a menu or question still gets them "
		  "first. A key that another client has claimed is `denied`. Socket only." },
};

static const struct param drop_admin_params[] = {
	{ "keep_configure", PARAM_BOOL, .preset = "no",
	  .help = "Keeps the methods that the Set-up tab needs, such as `get_config` and "
		  "`set_config`." },
	{ .help = "Gives up this connection's right to admin methods, as a gateway does before "
		  "it passes requests on. Socket only." },
};

static const struct param lenient_params[] = {
	{ .help = "Lets this connection write numbers and booleans as strings, as over MQTT. "
		  "Socket only." },
};

const struct method connection_methods[] = {
	{ "subscribe", run_subscribe, subscribe_params, FOR_ANY },
	{ "claim_keys", run_claim_keys, claim_keys_params, 0 },
	{ "drop_admin", run_drop_admin, drop_admin_params, FOR_ALL },
	{ "lenient", run_lenient, lenient_params, FOR_ALL },
	{ 0 },
};

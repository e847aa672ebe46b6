#include "daemon/api/api.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/api/call.h"
#include "daemon/api/catalogue.h"
#include "daemon/api/lenient.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

static const struct method *find_method(const char *name, struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };
	const struct method *method = catalogue_find(name);

	if (method)
		return method;
	while ((method = catalogue_next(method)))
		suggestion_offer(&suggestion, method->name);
	fault_set(fault, FAULT_NO_METHOD, "there is no method \"%.40s\"%s%s", name,
		  suggestion.nearest ? "; the nearest is " : "",
		  suggestion.nearest ? suggestion.nearest : "");
	return NULL;
}

static bool refuse_display(struct call *call, const char *name)
{
	const struct display_list *displays = call->api->displays;
	struct buffer names = { 0 };

	for (size_t i = 0; i < displays->count; i++)
		buffer_printf(&names, "%s%s", i > 0 ? ", " : "",
			      displays->all[i]->device.config.name);
	if (name)
		fault_set(&call->fault, FAULT_NOT_FOUND,
			  "there is no display \"%.40s\"; display must be one of %s", name,
			  buffer_string(&names));
	else
		fault_set(&call->fault, FAULT_INVALID,
			  "say which display is meant: display must be one of %s",
			  buffer_string(&names));
	buffer_finish(&names);
	return false;
}

static bool find_display(struct call *call, const struct method *method)
{
	const struct display_list *displays = call->api->displays;
	const cJSON *item = params_get(call->params, "display");
	const char *name = cJSON_GetStringValue(item);

	if ((method->flags & FOR_ALL) || (!item && (method->flags & FOR_ANY)))
		return true;
	if (name)
		call->display = display_list_find(displays, name);
	else if (!item && displays->count == 1 && displays->config->display_count == 1)
		call->display = displays->all[0];
	return call->display || refuse_display(call, name);
}

static bool check_params(struct call *call, const struct method *method)
{
	const struct geometry size =
		call->display ? call->display->device.model.size : (struct geometry){ 0 };

	return params_check(call->params, method->params, catalogue_common_params(method), size,
			    &call->fault);
}

static bool check_right(struct call *call, const struct method *method)
{
	const struct caller *caller = call->caller;
	const bool configures = method->flags & CONFIGURES;

	if (!(method->flags & ADMIN) || caller->may_administer ||
	    (configures && caller->may_configure))
		return true;
	if (!caller->subscribe)
		return fail(&call->fault, FAULT_DENIED,
			    "%s is an admin method, which needs allow_admin in [mqtt]",
			    method->name);
	return fail(
		&call->fault, FAULT_DENIED,
		"%s is an admin method, which needs --allow-%s for orbitald-web, or a connection that has not called drop_admin",
		method->name, configures ? "configure" : "admin");
}

static bool run(struct call *call, const char *name, cJSON *lenient_params)
{
	const struct method *method = find_method(name, &call->fault);

	if (!method || !check_right(call, method))
		return false;
	if (call->params && !cJSON_IsObject(call->params))
		return fail(&call->fault, FAULT_INVALID,
			    "params must be an object: parameters are named");
	lenient_convert(lenient_params, method->params);
	return find_display(call, method) && check_params(call, method) &&
	       (!(method->flags & QUEUES) || call_may_queue(call)) && method->run(call);
}

void api_call(struct api *api, struct caller *caller, const char *method, cJSON *params,
	      struct outcome *outcome)
{
	struct call *call = xnew(struct call);

	call->api = api;
	call->caller = caller;
	call->params =
		cJSON_IsNull(params) || (cJSON_IsArray(params) && !params->child) ? NULL : params;
	call->result = cJSON_CreateObject();
	call->outcome = outcome;

	const bool accepted = run(call, method, caller->lenient && call->params ? params : NULL);

	call->params = NULL;
	if (accepted && call->waits)
		caller->pending++;
	else
		call_complete(call, accepted ? NULL : &call->fault);
}

void api_connect(struct api *api, struct caller *caller)
{
	caller->owner = ++api->last_owner;
}

void api_disconnect(struct api *api, struct caller *caller)
{
	const struct event event = { .kind = EVENT_DISCONNECTED, .owner = caller->owner };

	caller->owner = NO_OWNER;
	if (event.owner != NO_OWNER)
		events_emit(&api->displays->core->events, &event);
}

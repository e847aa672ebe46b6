#include "daemon/api/catalogue.h"

#include <string.h>

#include "daemon/api/call.h"
#include "daemon/api/describe.h"
#include "daemon/config/schema.h"

static bool run_discover(struct call *call)
{
	cJSON_Delete(call->result);
	call->result = catalogue_describe();
	return true;
}

static const struct param discover_params[] = {
	{ .help = "Returns this description, as an OpenRPC document." },
};

static const struct method own_methods[] = {
	{ "rpc.discover", run_discover, discover_params, FOR_ALL },
	{ 0 },
};

static const struct group {
	const char *title; /* of its chapter in docs/methods.md */
	const struct method *methods;
} groups[] = {
	{ "Content", content_methods },       { "Values", value_methods },
	{ "The keypad", menu_methods },       { "The display", status_methods },
	{ "The display", device_methods },    { "The display", connection_methods },
	{ "Administration", admin_methods },  { "Administration", config_methods },
	{ "Administration", broker_methods }, { "The description", own_methods },
};

const struct method *catalogue_next(const struct method *method)
{
	bool found = !method;

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		for (const struct method *each = groups[i].methods; each->name; each++) {
			if (found)
				return each;
			found = each == method;
		}
	}
	return NULL;
}

const struct method *catalogue_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		for (const struct method *method = groups[i].methods; method->name; method++)
			if (strcmp(method->name, name) == 0)
				return method;
	return NULL;
}

const struct param *catalogue_common_params(const struct method *method)
{
	static const struct param common[] = {
		{ "page", PARAM_PAGE, .preset = MAIN_PAGE,
		  .help = "The page, which is made if need be." },
		{ "display", PARAM_STRING, .format = "display",
		  .help = "Which display, if there are several." },
		{ 0 },
	};

	return method->flags & FOR_PAGE ? &common[0] : &common[1];
}

static void add_params(cJSON *list, const struct param *table, bool required, cJSON *named)
{
	for (const struct param *param = table; param->name; param++) {
		if (param->required != required)
			continue;

		cJSON *object = json_append_object(list);

		json_put_string(object, "name", param->name);
		cJSON_AddBoolToObject(object, "required", required);
		json_replace(object, "schema", schema_of_param(param, named));
	}
}

static void describe_method(cJSON *object, const struct method *method, const char *title,
			    cJSON *named)
{
	const struct param *whole = param_whole(method->params);

	json_put_string(object, "name", method->name);
	json_put_string(object, "description", whole->help);
	json_put_string(json_append_object(json_ensure_list(object, "tags")), "name", title);
	json_put_string(object, "paramStructure", "by-name");

	cJSON *params = json_ensure_list(object, "params");
	cJSON *result = json_ensure_object(object, "result");

	/* OpenRPC wants the required parameters first. */
	add_params(params, method->params, true, named);
	add_params(params, method->params, false, named);
	if (!(method->flags & FOR_ALL))
		add_params(params, catalogue_common_params(method), false, named);
	json_put_string(result, "name", "result");
	json_replace(result, "schema", schema_of_table(whole->members, true, named));
	cJSON_AddBoolToObject(object, "x-admin", method->flags & ADMIN);
}

cJSON *catalogue_describe(void)
{
	cJSON *document = cJSON_CreateObject();

	json_put_string(document, "openrpc", "1.2.6");

	cJSON *info = json_ensure_object(document, "info");
	cJSON *methods = json_ensure_list(document, "methods");
	cJSON *events = json_ensure_list(document, "x-events");
	cJSON *named = json_ensure_object(json_ensure_object(document, "components"), "schemas");

	json_put_string(info, "title", "orbitald");
	json_put_string(info, "version", ORBITALD_VERSION);
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		for (const struct method *method = groups[i].methods; method->name; method++)
			describe_method(json_append_object(methods), method, groups[i].title,
					named);
	for (const struct param *event = event_params; event->name; event++) {
		cJSON *object = json_append_object(events);

		json_put_string(object, "name", event->name);
		json_put_string(object, "description", event->help);
		json_replace(object, "params", schema_of_table(event->members, true, named));
	}
	return document;
}

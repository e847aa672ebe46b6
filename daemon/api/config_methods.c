/* The methods that concern the configuration. */

#include "daemon/api/call.h"
#include "daemon/config/schema.h"

static bool run_reload(struct call *call)
{
	return call->api->reload(call->api, NULL, &call->fault);
}

static bool run_schema(struct call *call)
{
	cJSON_Delete(call->result);
	call->result = schema_of_config();
	return true;
}

static const struct param reload_params[] = {
	{ .help = "Rereads the configuration. A bad file is refused with its mistakes, and the old one stays." },
};

static const struct param schema_params[] = {
	{ .help = "Returns the configuration's sections and keys, as JSON Schema. It is always allowed." },
};

const struct method config_methods[] = {
	{ "reload", run_reload, reload_params, ADMIN | FOR_ALL },
	{ "schema", run_schema, schema_params, FOR_ALL },
	{ 0 },
};
